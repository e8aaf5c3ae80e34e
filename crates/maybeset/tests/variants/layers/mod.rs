//! The order of the folders in core, and in the window crate.

mod order;

const CORE: [&str; 8] = ["error", "cpu", "key", "filter", "table", "format", "macros", "engine"];

#[test]
fn each_layer_of_core_imports_only_from_those_before_it() {
    order::assert_layered("maybeset-core", &CORE);
}

#[test]
fn only_the_cpu_layer_is_unsafe() {
    for layer in CORE.into_iter().filter(|&layer| layer != "cpu") {
        for source in order::sources("maybeset-core", layer) {
            assert!(!source.code.contains("unsafe"), "{:?}", source.path);
        }
    }
}

#[test]
fn each_layer_of_the_window_imports_only_from_those_before_it() {
    order::assert_layered("maybeset-window", &["layers", "clock", "policy", "ring"]);
}
