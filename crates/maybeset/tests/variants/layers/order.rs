//! Holding the folders of a crate to an order.

use std::fs;
use std::path::{Path, PathBuf};

/// A source file of a layer.
pub struct Source {
    pub path: PathBuf,
    /// Without comments and unit tests.
    pub code: String,
    /// The modules between it and the crate's root.
    depth: usize,
}

fn source_folder(package: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(package).join("src")
}

/// The files of a layer, which is a folder or a single file.
pub fn sources(package: &str, layer: &str) -> Vec<Source> {
    sources_at(&source_folder(package).join(layer), 1)
}

fn sources_at(path: &Path, depth: usize) -> Vec<Source> {
    if let Ok(entries) = fs::read_dir(path) {
        let inside =
            |path: PathBuf| sources_at(&path, depth + usize::from(!path.ends_with("mod.rs")));
        return entries.flat_map(|entry| inside(entry.unwrap().path())).collect();
    }
    let path = path.with_extension("rs");
    let text = fs::read_to_string(&path).unwrap();
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    let code = Vec::from_iter(lines.filter(|line| !line.trim().starts_with("//"))).join("\n");
    vec![Source { path, code, depth }]
}

/// The first name of each path that follows `prefix`, as `a` and `b` in `prefix{a::c, b}`.
fn names_after<'a>(prefix: &str, code: &'a str) -> Vec<&'a str> {
    let first_name = |path: &'a str| {
        path.trim_start().split(|letter: char| !letter.is_alphanumeric() && letter != '_').next()
    };
    let mut names = Vec::new();
    // A macro's `$crate::` paths are followed in the crate that calls it.
    for (at, _) in code.match_indices(prefix).filter(|&(at, _)| !code[..at].ends_with([':', '$'])) {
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

/// Everything in `src` is one of `layers`, and imports only from itself and those before it.
pub fn assert_layered(package: &str, layers: &[&str]) {
    for entry in fs::read_dir(source_folder(package)).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(name == "lib" || layers.contains(&name), "{path:?} has no layer");
    }
    for (height, layer) in layers.iter().enumerate() {
        for Source { path, code, depth } in sources(package, layer) {
            for root in ["crate::", &"super::".repeat(depth)] {
                for name in names_after(root, &code) {
                    assert!(layers[..=height].contains(&name), "{path:?} imports {root}{name}");
                }
            }
        }
    }
}
