//! However a file was saved, it gives the keys of a clean one.

use std::io::Write;

use maybeset::prelude::*;

use crate::shell::Shell;

const CLEAN: &str = "apple\n  naïve pear\n漢字\n😀\n";

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    zstd::encode_all(bytes.as_ref(), 1).unwrap()
}

/// From a file and from a pipe, it builds the clean text's filter and prints the clean text.
#[track_caller]
fn assert_reads_as(clean: &str, options: &str, saved: impl AsRef<[u8]>) {
    let shell = Shell::new();
    shell.write("saved", &saved);
    shell.ok("build -o clean", clean);
    shell.ok(&format!("build {options} -o from-file saved"), "");
    shell.ok(&format!("build {options} -o from-pipe"), &saved);
    assert!(
        shell.read("from-file") == shell.read("clean")
            && shell.read("from-pipe") == shell.read("clean")
    );
    assert!(shell.ok(&format!("check {options} clean saved"), "") == clean);
    assert!(shell.ok(&format!("dedup {options}"), &saved) == clean);
}

macro_rules! forms {
    ($($name:ident: $saved:expr;)+) => {$(
        #[test]
        fn $name() {
            assert_reads_as(CLEAN, "", $saved);
        }
    )+};
}

forms! {
    utf8_with_a_mark: format!("\u{feff}{CLEAN}");
    marked_files_joined_by_cat: format!("\u{feff}{}", CLEAN.replacen('\n', "\n\u{feff}", 1));
    utf16_little_endian: utf16(&format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")), u16::to_le_bytes);
    utf16_big_endian: utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes);
    crlf: CLEAN.replace('\n', "\r\n");
    cr: CLEAN.replace('\n', "\r");
    mixed_line_ends: CLEAN.replacen('\n', "\r\n", 1);
    no_final_newline: CLEAN.trim_end();
    blank_lines: format!("\n \t\n{}", CLEAN.replace('\n', "\n\n"));
    gzipped: gzip(CLEAN);
    gzipped_in_two_parts: [gzip(&CLEAN[..3]), gzip(&CLEAN[3..])].concat();
    gzipped_and_padded: [gzip(CLEAN), vec![0; 300_000]].concat();
    zstd_in_two_frames: [zstd(&CLEAN[..3]), zstd(&CLEAN[3..])].concat();
    zstd_after_a_skippable_frame: [b"\x50\x2a\x4d\x18\x04\0\0\0size".to_vec(), zstd(CLEAN)].concat();
    gzipped_utf16: gzip(utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes));
}

#[test]
fn a_named_encoding_is_read_unless_a_mark_overrides_it() {
    assert_reads_as(CLEAN, "--encoding utf-16be", utf16(CLEAN, u16::to_be_bytes));
    assert_reads_as("naïve\n", "--encoding latin1", b"na\xefve\n");
    assert_reads_as(CLEAN, "--encoding latin1", format!("\u{feff}{CLEAN}"));
}

#[test]
fn long_utf16_crosses_many_reads() {
    let clean: String = (0..60_000).map(|number| format!("😀{number}\n")).collect();
    assert_reads_as(&clean, "", utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes));
}

#[test]
fn invalid_utf8_is_kept_with_one_warning() {
    let shell = Shell::new();
    let input = [&b"a\n\nna\xefve\n"[..], &b"caf\xe9\n".repeat(200_000)].concat();
    let run = shell.run("build -o f", &input);
    assert_eq!((run.status, run.stderr.lines().count()), (Some(0), 1), "{}", run.stderr);
    assert!(run.stderr.contains("line 3") && run.stderr.contains("--encoding"));
    assert!(AnyFilter::load(shell.path("f")).unwrap().contains(b"na\xefve"));
    assert_eq!(shell.run("dedup", &input).stdout, b"a\nna\xefve\ncaf\xe9\n");
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let shell = Shell::new();
    let marked = utf16("\u{feff}a\nb\nc", u16::to_le_bytes);
    for (input, words) in [
        (utf16(CLEAN, u16::to_le_bytes), "UTF-16"),
        (utf16("漢字\n", u16::to_le_bytes), "UTF-16"),
        (utf16(CLEAN, u16::to_be_bytes), "UTF-16"),
        (marked[..marked.len() - 1].to_vec(), "line 3: not valid UTF-16LE"),
        (b"\xff\xfe\0\0a\0\0\0".to_vec(), "UTF-32"),
        (gzip(CLEAN)[..20].to_vec(), "gzip"),
        (gzip(gzip(CLEAN)), "gzipped twice"),
        (b"\x28\xb5\x2f\xfd\x04\x58".to_vec(), "zstd"),
        (b"\x04\x22\x4d\x18\x64\x40".to_vec(), "lz4"),
        ([gzip(CLEAN), b"more".to_vec()].concat(), "gzip"),
        (b"./a\0./b\0".to_vec(), "-z"),
        (b"BZh11AY&SY\x93\x41".to_vec(), "bzip2"),
    ] {
        shell.write("saved", &input);
        shell.fails("build -o f saved", "", &["saved: ", words]);
        shell.fails("build -o f", &input, &["standard input: ", words]);
        assert!(!shell.path("f").exists());
    }
    assert_eq!(shell.ok("dedup --encoding utf-8", "a\0b\n"), "a\0b\n");
}

#[test]
fn raw_takes_exactly_the_bytes_between_line_feeds() {
    let shell = Shell::new();
    let keys: [&[u8]; 5] = [b"\xef\xbb\xbfa \r", b"", b"\xff\0", b" ", b"x\ry"];
    let input = keys.join(&b'\n');
    shell.ok("build --raw -o f", &input);
    assert!(shell.read("f") == BlockedFilter::from_keys(keys, 0.01).unwrap().to_bytes());
    assert_eq!(shell.run("check --raw f", &input).stdout, [&input[..], b"\n"].concat());
}

#[test]
fn lines_work_up_to_the_limit_and_no_further() {
    assert_reads_as(
        &format!("a\n{}\nb\n", "x".repeat(5 << 20)),
        "",
        format!("a\r\n{}\r\nb", "x".repeat(5 << 20)),
    );
    let shell = Shell::new();
    let longest = "x".repeat(64 << 20);
    shell.ok("build --capacity 1 -o f", format!("{longest}\r\n"));
    assert!(AnyFilter::load(shell.path("f")).unwrap().contains(&longest));
    shell.fails("check f", format!("a\n{longest}x\n"), &["line 2", "64 MiB"]);
    #[cfg(unix)]
    shell.fails("build --raw -o f /dev/zero", "", &["/dev/zero", "64 MiB"]);
}

#[test]
fn a_line_is_printed_with_the_white_space_that_its_key_loses() {
    let shell = Shell::new();
    let rows = "1\tann\t\t\r\n2\tbob\tx\t\u{a0}\u{b}\n2\tbob\tx\n";
    assert_eq!(shell.ok("dedup", rows), "1\tann\t\t\n2\tbob\tx\t\u{a0}\u{b}\n");
    shell.ok("build -o f", rows);
    assert_eq!(shell.ok("check f", "1\tann\n"), "1\tann\n");
}

#[test]
fn a_cr_alone_among_line_feeds_warns_once_and_stays_inside_a_field() {
    let (shell, rows) = (Shell::new(), "yes\rplease\toui\nyes\rthanks\tmerci\n");
    let run = shell.run("dedup", rows);
    assert!(run.stderr.contains("--raw") && run.stderr.lines().count() == 1, "{}", run.stderr);
    assert_eq!(run.stdout, b"yes\nplease\toui\nthanks\tmerci\n");
    shell.write("rows.tsv", rows);
    for options in ["--raw", r"-d \t -f 1", "-f 2 --no-header rows.tsv"] {
        assert_eq!(shell.ok(&format!("dedup {options}"), rows), rows);
    }
}

#[test]
fn text_appended_to_utf16_is_pointed_out() {
    let shell = Shell::new();
    let start = utf16("\u{feff}alpha\r\n", u16::to_le_bytes);
    for more in ["beta\r\ngammas\r\n", "beta\ngammas\n", "odd\r\n"] {
        let said = shell.run("dedup", [&start, more.as_bytes()].concat()).stderr;
        assert!(
            said.contains("line 2") && said.contains("UTF-16") && said.contains("encoding"),
            "{said}"
        );
    }
    let real = "上海\nਪੰਜਾਬੀ\nഊര്\n";
    assert_eq!(shell.ok("dedup", utf16(&format!("\u{feff}{real}"), u16::to_le_bytes)), real);
}

#[test]
fn raw_input_is_decompressed_too() {
    for saved in [gzip("a \nb\r\n"), zstd("a \nb\r\n")] {
        assert_eq!(Shell::new().ok("dedup --raw", saved), "a \nb\r\n");
    }
}

#[test]
fn records_can_end_in_nul() {
    let shell = Shell::new();
    assert_eq!(shell.ok("dedup -z", "a\nb\0a \0a\0a\nb\0last"), "a\nb\0a \0a\0last\0");
    assert_eq!(shell.ok("dedup -z -d / -f 2", "./a\0x/a\0"), "./a\0");
}

#[test]
fn a_decompression_bomb_is_refused() {
    let bomb = zstd(vec![b'x'; 1 << 20]).repeat(100_000);
    for options in ["", "--csv -f 1", "--jsonl -f a", "-f 1"] {
        Shell::new().fails(&format!("dedup {options}"), &bomb, &["line 1", "64 MiB"]);
    }
}

#[test]
fn a_filter_can_be_compressed_or_piped_and_another_tools_is_named() {
    let shell = Shell::new();
    shell.ok("build -o f", "a\n");
    shell.write("f.gz", gzip(shell.read("f")));
    assert_eq!(shell.ok("info f.gz", ""), shell.ok("info f", ""));
    assert_eq!(shell.ok("info -", zstd(shell.read("f"))), shell.ok("info f", ""));
    assert_eq!(shell.ok("check f.gz", "a\nb\n"), "a\n");
    shell.fails("add f.gz", "b\n", &["decompress it first"]);
    shell.fails("check -", shell.read("f"), &["both come from standard input"]);
    shell.write("dcso", [1u64, 100, 0.001f64.to_bits(), 10].map(u64::to_le_bytes).concat());
    shell.fails("info dcso", "", &["unsupported", "DCSO"]);
}

#[test]
fn encodings_may_have_the_names_that_python_gives_them() {
    for (name, bytes, key) in [
        ("latin-1", &b"caf\xe9 \x80"[..], "café €"),
        ("ISO_8859_15", b"\xa4", "€"),
        ("utf-8-sig", b"\xef\xbb\xbfa", "a"),
        ("utf_16_le", b"a\0", "a"),
        ("cp932", b"\x82\xa0", "あ"),
    ] {
        crate::fields::assert_keys(&format!("--encoding {name}"), bytes, &[key]);
    }
    Shell::new().fails("dedup --encoding cp37", "", &["expected an encoding"]);
}

#[test]
fn an_output_that_is_named_as_if_compressed_is_pointed_out() {
    let shell = Shell::new();
    shell.warns("build -o x.filter.zst", "a\n", &["not be compressed", "-o - | zstd"]);
    shell.warns("merge -o y.GZ x.filter.zst", "", &["-o - | gzip"]);
}
