//! The stages of `input/` import only from those before them, and nothing from the commands.

use std::fs;
use std::path::{Path, PathBuf};

/// In the order that a record flows.
const STAGES: [&str; 4] = ["bytes", "records", "keys", "warnings"];

fn files_in(path: PathBuf) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(&path) else { return vec![path] };
    entries.flat_map(|entry| files_in(entry.unwrap().path())).collect()
}

/// The name after each `prefix`. A group in braces gives an empty name, which no stage may import.
fn names_after<'a>(prefix: &'a str, code: &'a str) -> impl Iterator<Item = &'a str> {
    let ends_name = |letter: char| !letter.is_alphanumeric() && letter != '_';
    code.split(prefix).skip(1).filter_map(move |rest| rest.split(ends_name).next())
}

#[test]
fn each_stage_of_the_input_imports_only_from_those_before_it() {
    let input = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/input");
    for (height, stage) in STAGES.iter().enumerate() {
        for path in files_in(input.join(stage)) {
            let code = fs::read_to_string(&path).unwrap();
            assert!(!code.contains("super::super"), "{path:?} hides where it imports from");
            for name in names_after("crate::", &code) {
                assert!(["input", "report"].contains(&name), "{path:?} imports {name:?}");
            }
            for name in names_after("crate::input::", &code) {
                let is_before = name == "threads" || STAGES[..=height].contains(&name);
                assert!(is_before, "{path:?} imports {name:?}");
            }
        }
    }
}
