//! The order of the crate's layers.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 8] = ["error", "cpu", "key", "filter", "table", "format", "forward", "engine"];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

#[test]
fn each_layer_imports_only_from_those_below_and_only_one_is_unsafe() {
    for (height, layer) in LAYERS.into_iter().enumerate() {
        for path in sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer)) {
            // A macro's paths belong to the crate that calls it.
            let text = fs::read_to_string(&path).unwrap().replace("$crate", "");
            for line in text.lines().filter(|line| !line.trim().starts_with("//")) {
                assert!(layer == "cpu" || !line.contains("unsafe"), "{path:?}: {line}");
                for import in line.split("crate::").skip(1) {
                    let is_from = |lower: &&str| import.starts_with(&format!("{lower}::"));
                    assert!(LAYERS[..=height].iter().any(is_from), "{path:?}: {line}");
                }
            }
        }
    }
}
