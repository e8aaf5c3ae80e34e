//! Filters that the real systems wrote, with the answers that they gave.

use std::fs;
use std::path::Path;

use maybeset_core::{EncodedKey, FilterExt, Key};
use maybeset_interop::{ForeignFilter, ForeignView, KeyEncoding, KeyType};

pub fn unhex(text: &str) -> Vec<u8> {
    let pairs = (0..text.len()).step_by(2);
    pairs.map(|at| u8::from_str_radix(&text[at..at + 2], 16).unwrap()).collect()
}

/// The rows of a file of tab-separated values, without its heading.
pub fn rows(path: &Path) -> Vec<Vec<String>> {
    let text = fs::read_to_string(path).unwrap();
    text.lines().skip(1).map(|row| row.split('\t').map(String::from).collect()).collect()
}

struct Line<'a>(&'a str, KeyType);

impl Key for Line<'_> {
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        match self.1 {
            KeyType::Bytes => unhex(self.0).encode(then),
            KeyType::Int32 | KeyType::Int64 => self.0.parse::<i64>().unwrap().encode(then),
            KeyType::Float | KeyType::Double => self.0.parse::<f64>().unwrap().encode(then),
            _ => self.0.encode(then),
        }
    }
}

/// The filter gives the recorded answers, and its keys rebuild it byte for byte.
pub fn check_case(directory: &Path, case: &str, key_type: KeyType, encoding: KeyEncoding) {
    let read = |extension| fs::read(directory.join(format!("{case}.{extension}"))).unwrap();
    let text = |extension| String::from_utf8(read(extension)).unwrap();
    let (bytes, keys, probes) = (read("bin"), text("keys.txt"), text("probes.tsv"));
    let keys: Vec<Line> = keys.split_terminator('\n').map(|key| Line(key, key_type)).collect();
    let (probes, answers): (Vec<Line>, Vec<bool>) = (probes.split_terminator('\n'))
        .map(|row| row.rsplit_once('\t').unwrap())
        .map(|(key, answer)| (Line(key, key_type), answer == "true"))
        .unzip();

    let filter = ForeignFilter::from_bytes(&bytes, encoding).unwrap();
    assert_eq!(ForeignFilter::read_from(&bytes[..], encoding).unwrap(), filter);
    assert!(keys.iter().all(|key| filter.contains(key)), "{case}");
    assert!(probes.iter().map(|key| filter.contains(key)).eq(answers.iter().copied()), "{case}");
    let mut found = vec![false; probes.len()];
    ForeignView::from_bytes(&bytes, encoding).unwrap().contains_batch(&probes, &mut found);
    assert!(found == answers, "{case}");

    let mut rebuilt = filter.empty_like().unwrap();
    rebuilt.extend(&keys);
    assert!(rebuilt.to_bytes() == bytes, "{case}");
}

/// Checks every case in a directory's manifest, and returns how many there were.
pub fn check_manifest(directory: &Path) -> usize {
    let cases = rows(&directory.join("manifest.tsv"));
    for case in &cases {
        let key_type = match case[1].as_str() {
            "string" => KeyType::Text,
            "bytes" => KeyType::Bytes,
            "utf16" => KeyType::Utf16,
            "int" => KeyType::Int32,
            "long" => KeyType::Int64,
            "float" => KeyType::Float,
            "double" => KeyType::Double,
            other => panic!("unknown key type {other}"),
        };
        let encoding = if case[2] == "xxhash64" { key_type.xxhash64() } else { key_type.into() };
        check_case(directory, &case[0], key_type, encoding);
    }
    cases.len()
}

#[test]
fn the_bundled_fixtures_match() {
    assert_eq!(check_manifest(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures")), 7);
}
