//! Neither where reads end nor the number of workers changes what an input gives.

use std::io::{self, Read};

use clap::Parser;
use fastrand::Rng;

use super::format::{InputFormat, ReadSettings};
use super::options::InputOptions;
use super::records::csv::syntax::{Dialect, EndSearch, ReadAs, RecordEnd, SplitRecord};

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
    let settings = ReadSettings { keeps_padding: false, keeps_rows_whole: true, workers };
    let format = InputFormat::resolve(&options, name).unwrap();
    let mut seen = Vec::new();
    let mut read_all = |text| {
        let mut records = format.records(text, &options, settings)?;
        let mut skipped = 0;
        while let Some(findings) = records.advance()? {
            skipped += findings.skipped.count;
            let texts = records.texts();
            for at in 0..texts.len() {
                let key = (0..texts.width()).map(|part| texts.part(at, part).escape_ascii());
                let key = Vec::from_iter(key.map(|part| part.to_string()));
                let whole = texts.records.whole(at).escape_ascii();
                seen.push(format!("{}: {whole} {key:?}", texts.records.line(at)));
            }
        }
        Ok(format!("skipped {skipped}"))
    };
    let end = read_all(options.decode(reader).unwrap().utf8);
    seen.push(end.unwrap_or_else(|error| error));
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
        ("t.csv", "", &rows),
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
    let json = String::from_iter((0..7_000).map(line));
    let row = |at| if at % 3_000 == 2_999 { "1,2,3\n".into() } else { format!("{at},\"x\ny\"\n") };
    let csv = format!("a,b\n{}", String::from_iter((0..7_000).map(row)));
    for (flags, text, sound, end) in [
        ("t.jsonl -f a", &json, 2_999, "line 3000: not JSON"),
        ("t.jsonl -f a --skip-malformed", &json, 6_998, "skipped 2"),
        ("t.csv -f b", &csv, 2_999, "line 6000: it has more fields"),
        ("t.csv -f b --skip-malformed", &csv, 6_998, "skipped 2"),
    ] {
        let alone = read(flags, text, 5_000, 1);
        assert!(alone.len() == sound + 1 && alone[sound].contains(end), "{:?}", alone.last());
        for workers in [3, 8] {
            assert!(read(flags, text, 5_000, workers) == alone, "{workers} workers");
        }
    }
}

/// csv-core is the oracle. It takes text after a closing quote as we do, without the error.
#[test]
fn a_csv_record_has_the_end_and_the_cells_that_another_parser_gives() {
    let mut random = Rng::with_seed(1);
    let dialect = Dialect::with_delimiter(b',');
    let mut oracle = csv_core::ReaderBuilder::new();
    let mut oracle = oracle.terminator(csv_core::Terminator::Any(b'\n')).build();
    let mut record = SplitRecord::default();
    for _ in 0..20_000 {
        let pieces = (0..random.usize(..14)).map(|_| b"a \"\"\",,\n\r"[random.usize(..9)]);
        let text = Vec::from_iter(b"a,".iter().copied().chain(pieces).chain([b'\n']));
        let mut bytes = [0; 20];
        let mut ends = [0; 20];
        oracle.reset();
        let (outcome, read, _, width) = oracle.read_record(&text, &mut bytes, &mut ends);

        let end = EndSearch::default().record_end(&text, ReadAs::Rows(dialect), true);
        let RecordEnd::After { len, .. } = end else {
            assert_eq!((end, outcome), (RecordEnd::Never, csv_core::ReadRecordResult::InputEmpty));
            continue;
        };
        _ = record.split(&text[..len], dialect);
        assert_eq!((len + 1, record.width()), (read, width), "{}", text.escape_ascii());
        for place in 1..width {
            assert_eq!(record.padded(place), &bytes[ends[place - 1]..ends[place]]);
        }
    }
}
