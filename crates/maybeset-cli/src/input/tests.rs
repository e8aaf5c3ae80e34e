//! Neither where reads end nor the number of workers changes what an input gives.

use std::io::{self, Read};
use std::ops::ControlFlow;

use clap::Parser;
use fastrand::Rng;

use super::options::{InputOptions, Needs};
use crate::report::Failure;

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    input: InputOptions,
}

/// Gives its bytes in reads of random lengths, up to the longest.
struct Chunked {
    bytes: io::Cursor<Vec<u8>>,
    random: Rng,
    longest: usize,
}

impl Read for Chunked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.random.usize(1..=self.longest).min(buffer.len());
        self.bytes.read(&mut buffer[..len])
    }
}

/// The line, the bytes and the key of each record, and then how the reading ended.
fn read(flags: &str, text: &str, longest: usize, workers: usize) -> Vec<String> {
    let options = Flags::parse_from(format!("maybeset {flags}").split(' ')).input;
    let name = options.paths[0].to_str().unwrap();
    let bytes = io::Cursor::new(text.into());
    let reader = Box::new(Chunked { bytes, random: Rng::with_seed(text.len() as u64), longest });
    let needs = Needs { keeps_padding: false, keeps_rows_whole: true, workers };
    let (mut seen, mut skipped) = (Vec::new(), 0);
    let end = options.records(name, options.decode(reader).unwrap().0, needs).and_then(|records| {
        records.walk(name, |texts, notices| {
            skipped += notices.skipped;
            for at in 0..texts.len() {
                let key = (0..texts.width()).map(|part| texts.part(at, part).escape_ascii());
                let key = Vec::from_iter(key.map(|part| part.to_string()));
                let (line, whole) = (texts.records.line(at), texts.records.whole(at));
                seen.push(format!("{line}: {} {key:?}", whole.escape_ascii()));
            }
            Ok(ControlFlow::Continue(()))
        })
    });
    seen.push(match end {
        Err(Failure::Error(message)) => message,
        _ => format!("skipped {skipped}"),
    });
    seen
}

#[test]
fn any_chunking_gives_the_same_keys() {
    let lines = ["a", "é", " ", "\u{3000}", "\u{feff}", "#", ",", "\"", "\"", "\n", "\r", "\r\n"];
    let rows =
        ["id,tags\n", "1,a|b|c\n", "2,d|e|f\r\n", "4\n", "x;y\n", "5,\"a\r\nb\"\n", "\"", "\n"];
    let json = ["{\"a\":1}\n", "{\"a\":\"é\\n\",\"b\":[2]}\r\n", "\u{feff}", "{\"a\"", "\r", "\n"];
    let mut random = Rng::with_seed(1);
    for (flags, start, pieces) in [
        ("t", "", &lines[..]),
        ("t --raw", "", &lines),
        ("t -f 2 --comment #", "", &lines),
        ("t.csv --comment #", "", &lines),
        ("t.csv -f 1 --no-header --skip-malformed --comment #", "", &lines),
        ("t.csv -f 1", "id,tags\n1,a|b|c\n2,d|e|f\n", &rows),
        ("t --csv --skip-malformed", "", &rows),
        ("t.jsonl -f a,b", "", &json),
        ("t --jsonl --skip-malformed", "", &json),
    ] {
        let mut records = 0;
        for _ in 0..60 {
            let rest = (0..random.usize(..25)).map(|_| pieces[random.usize(..pieces.len())]);
            let text = String::from_iter([start].into_iter().chain(rest));
            let at_once = read(flags, &text, usize::MAX, 1);
            records += at_once.len() - 1;
            for longest in [1, 4, 30] {
                assert_eq!(read(flags, &text, longest, 2), at_once, "{flags} {text:?}");
            }
        }
        assert!(records > 20, "{flags} read only {records} records");
    }
}

#[test]
fn a_row_of_too_many_fields_is_skipped_however_it_arrives() {
    let text = format!("a,b\n1,2\n{}\n3,4\n", ",".repeat(100_000));
    let seen = read("t.csv -f a --skip-malformed", &text, 1_000, 1);
    assert_eq!(seen[..2], ["2: 1,2 [\"1\"]", "4: 3,4 [\"3\"]"]);
}

/// The parser is the oracle. It reads a string that has too many short ones before it to be lifted.
#[test]
fn a_long_string_gives_the_key_that_the_parser_gives() {
    let sound = ["a", "some plain words, [and] {more} of them", "é😀", r#"\n\"\\\/\t\r\b\f"#];
    let sound = [&sound[..], &[r"\u00e9", r"\u0000", r"\uD83D\ude00"]].concat();
    let odd = [r"\ud83d", r"\ude00", r"\ud83d\u0041", r"\u+0e9", r"\x", "\t", "\"", "\": \"", "\\"];
    let (mut random, mut strings) = (Rng::with_seed(1), Vec::new());
    for _ in 0..400 {
        let mut piece = || match random.u8(..60) {
            0 => odd[random.usize(..odd.len())],
            _ => sound[random.usize(..sound.len())],
        };
        strings.push(String::from_iter((0..30).map(|_| piece())));
    }
    let keys = |before: &str| {
        let record = |text| format!("{{\"x\":[{before}],\"a\":{{\"b\":\"{text}\",\"n\":NaN}}}}\n");
        let text = String::from_iter(strings.iter().map(record));
        let seen = read("t.jsonl -f a.b,a,a.n --skip-malformed", &text, usize::MAX, 1);
        Vec::from_iter(seen.iter().map(|it| it.split("NaN}} ").last().unwrap().to_owned()))
    };
    let by_parser = keys(&["\"\""; 100].join(","));
    assert!((200..390).contains(&by_parser.len()));
    assert_eq!(keys(""), by_parser);
}

#[test]
fn any_number_of_workers_gives_the_same_records() {
    let record = |at: usize| format!("{{\"a\":{at},\"b\":\"{}\"}}", "x".repeat(at % 300));
    let line = |at| if at % 3_000 == 2_999 { "{\n".into() } else { record(at) + "\n" };
    let text = String::from_iter((0..7_000).map(line));
    for (flags, sound, end) in [
        ("t.jsonl -f a", 2_999, "line 3000: not JSON"),
        ("t.jsonl -f a --skip-malformed", 6_998, "skipped 2"),
    ] {
        let alone = read(flags, &text, 5_000, 1);
        assert!(alone.len() == sound + 1 && alone[sound].contains(end), "{:?}", alone.last());
        for workers in [3, 8] {
            assert!(read(flags, &text, 5_000, workers) == alone, "{workers} workers");
        }
    }
}
