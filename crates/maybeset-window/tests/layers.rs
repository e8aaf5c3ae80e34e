//! The order of this crate's folders.

#[path = "../../maybeset-core/tests/order/mod.rs"]
mod order;

#[test]
fn each_layer_imports_only_from_those_before_it() {
    order::assert_layered(&["layers", "clock", "policy", "ring"]);
}
