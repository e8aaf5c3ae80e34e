//! The order of this crate's folders.

mod order;

const LAYERS: [&str; 8] = ["error", "cpu", "key", "filter", "table", "format", "macros", "engine"];

#[test]
fn each_layer_imports_only_from_those_before_it() {
    order::assert_layered(&LAYERS);
}

#[test]
fn only_the_cpu_layer_is_unsafe() {
    for source in LAYERS.into_iter().filter(|&layer| layer != "cpu").flat_map(order::sources) {
        assert!(!source.code.contains("unsafe"), "{:?}", source.path);
    }
}
