//! The order of the layers in this crate and in the front ends. Each imports only from those before it.

use std::fs;
use std::path::{Path, PathBuf};

fn source_folder(package: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(package).join("src")
}

/// A file, or all those in a folder, each with the number of modules between it and `path`'s parent.
fn sources(path: &Path, depth: usize) -> Vec<(PathBuf, usize)> {
    let Ok(entries) = fs::read_dir(path) else { return vec![(path.with_extension("rs"), depth)] };
    let inside = |path: PathBuf| sources(&path, depth + usize::from(!path.ends_with("mod.rs")));
    entries.flat_map(|entry| inside(entry.unwrap().path())).collect()
}

/// Without comments and unit tests. A macro's paths belong to the crate that calls it, and an
/// indented `pub use super` to a module that a macro writes.
fn code(path: &Path) -> String {
    let text =
        fs::read_to_string(path).unwrap().replace("$crate", "").replace(" pub use super::", "");
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    Vec::from_iter(lines.filter(|line| !line.trim().starts_with("//"))).join("\n")
}

/// The first name of each path that follows `prefix`, as `a` and `b` in `prefix{a::c, b}`.
fn names_after<'a>(prefix: &str, code: &'a str) -> Vec<&'a str> {
    let first_name = |path: &'a str| {
        path.trim_start().split(|letter: char| !letter.is_alphanumeric() && letter != '_').next()
    };
    let mut names = Vec::new();
    for (at, _) in code.match_indices(prefix).filter(|&(at, _)| !code[..at].ends_with("::")) {
        let rest = &code[at + prefix.len()..];
        match rest.strip_prefix('{') {
            Some(group) => {
                let group = group[..group.find("};").unwrap()].trim_end().trim_end_matches(',');
                names.extend(group.split(',').filter_map(first_name));
            }
            None => names.extend(first_name(rest)),
        }
    }
    names
}

/// Holds the modules inside `module` of a crate to the order of `layers`, and returns their code.
fn assert_layered(package: &str, module: &str, layers: &str) -> Vec<(PathBuf, String)> {
    let folder = source_folder(package).join(module);
    let layers = Vec::from_iter(layers.split_whitespace());
    for entry in fs::read_dir(&folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(layers.contains(&name) || ["lib", "mod"].contains(&name), "{path:?} has no layer");
    }

    let from_root = format!("crate/{module}").trim_end_matches('/').replace('/', "::") + "::";
    let mut files = Vec::new();
    for (height, layer) in layers.iter().enumerate() {
        for (path, depth) in sources(&folder.join(layer), 1) {
            let code = code(&path);
            for prefix in [&from_root, &"super::".repeat(depth)] {
                // What lies further out is held by the order of the module around this one.
                for name in names_after(prefix, &code).into_iter().filter(|&name| name != "super") {
                    assert!(layers[..=height].contains(&name), "{path:?} imports {prefix}{name}");
                }
            }
            files.push((path, code));
        }
    }
    files
}

fn assert_unsafe_only_in(layer: &str, files: &[(PathBuf, String)]) {
    for (path, code) in files {
        let mut within_crate = path.iter().rev().take_while(|&part| part != "src");
        assert!(within_crate.any(|part| part == layer) || !code.contains("unsafe"), "{path:?}");
    }
}

#[test]
fn core_is_layered_and_only_one_layer_is_unsafe() {
    let layers = "error cpu key filter table format forward engine";
    assert_unsafe_only_in("cpu", &assert_layered("maybeset-core", "", layers));
}

#[test]
fn the_input_of_the_command_is_layered() {
    let bytes = "background signature decompress decode progress source buffer";
    let records = "place records cells controls lines json fields csv layout";
    let keys = "keys options speller batch doubts gaps retyping spelling_watch inputs";
    for (path, code) in assert_layered("maybeset-cli", "input", &[bytes, records, keys].join(" ")) {
        let is_below = |name: &&str| ["input", "report"].contains(name);
        assert!(names_after("crate::", &code).iter().all(is_below), "{path:?}");
    }
    let csv = "wanted record columns head delimiter looks guesses top reader";
    assert_layered("maybeset-cli", "input/csv", csv);
    assert_layered("maybeset-cli", "input/json", "scan parts path spell choose");
}

#[test]
fn the_python_crate_is_layered_and_only_its_columns_are_unsafe() {
    let layers = "errors keys columns batches held classes";
    assert_unsafe_only_in("columns", &assert_layered("maybeset-python", "", layers));
    let classes = "stats options base mutable variants fixed foreign files";
    assert_layered("maybeset-python", "classes", classes);
}

#[test]
fn the_front_ends_stay_out_of_the_engine() {
    for package in ["maybeset-cli", "maybeset-python"] {
        for (path, _) in sources(&source_folder(package), 0) {
            assert!(!code(&path).contains("engine::"), "{path:?}");
        }
    }
}
