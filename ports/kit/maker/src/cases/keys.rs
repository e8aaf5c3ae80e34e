//! The bytes of keys, and what labels make of them.

use super::golden;
use crate::forge::Parts;
use crate::notation::{bytes, float, text};
use crate::script::Script;

pub const LABELS: [&str; 9] =
    ["-", "text", "text,fold-case", "hex", "int64", "int32", "float", "double", "unknown"];

pub const INTEGERS: [i128; 13] = [
    0,
    1,
    -1,
    42,
    i32::MIN as i128,
    1 << 31,
    1 << 32,
    -(1 << 32) - 1,
    (1 << 53) - 1,
    1 - (1 << 53),
    (1 << 53) + 1,
    i64::MAX as i128,
    i64::MIN as i128,
];
const FLOATS: [f64; 14] = [
    0.0,
    -0.0,
    1.0,
    -7.0,
    1.5,
    0.1,
    16_777_217.0,
    9_007_199_254_740_991.0,
    9_007_199_254_740_992.0,
    -1e-50,
    5e-324,
    1e300,
    f64::NEG_INFINITY,
    f64::NAN,
];

fn encode_texts(script: &mut Script, labels: &[&str], texts: &[&str]) {
    for case in texts {
        script.comment(format_args!("\"{}\"", case.escape_default()));
        for label in labels {
            script.ask(format!("encode\t{label}\t{}", text(case)));
        }
    }
}

pub fn encodings(script: &mut Script) {
    let tuples = [
        "( )",
        "( t:31 )",
        "( t:3132 t:33 )",
        "( t:31 t:3233 )",
        "( t:4142 i:-1 b:3132 )",
        "( t: none i:1 )",
        "( i:1 ( ( none none ) t:3130 ) ( ) )",
    ];
    let plain = ["t:", "t:3432", "t:4162", "b:", "b:3432", "b:4162", "b:00ff80"];
    for label in LABELS {
        script.comment(format_args!("Each type of key under the label {label}"));
        let integers = INTEGERS.map(|integer| format!("i:{integer}"));
        for key in plain.into_iter().chain(tuples).chain(integers.iter().map(String::as_str)) {
            script.ask(format!("encode\t{label}\t{key}"));
        }
    }
    script.comment("Unsigned integers");
    for integer in [1 << 63, u64::MAX] {
        script.ask(format!("encode\t-\ti:{integer}"));
    }
    let edges_of_utf8 = "\0\u{7f}\u{80}\u{7ff}\u{800}\u{d7ff}\u{e000}\u{ffff}\u{10000}\u{10ffff}";
    encode_texts(script, &["-"], &[edges_of_utf8, "\u{feff}a", "\u{fffd}", " a\n", "e\u{301}"]);

    folding(script);
    hexadecimal(script);
    integer_texts(script);
    float_texts(script);

    for label in LABELS[1..].iter().chain(&["Text", "text,", "\u{feff}text", "constructor"]) {
        script.comment(format_args!("A filter whose label is {}", label.escape_default()));
        let filter = Parts::new("classic", 1, &[1, 256, 3]).labelled(label);
        script.ask("keys\tt:3432\ti:42\tb:3432\tb:42\tt:4142\tt:6162\tb:ab\t( t:3432 i:42 )");
        script.ask_each(&[&format!("open\t{}", bytes(&filter.file())), "add", "has", "save"]);
    }
}

fn folding(script: &mut Script) {
    let label = "text,fold-case";
    let texts =
        ["@AZ[`az{", "Straße", "ẞ", "ΟΔΟΣ", "οδος", "İIı", "ﬃ", "ΐ", "ǅ", "Kſµ", "ꭰᏸ", "𐐀𞤀"];
    encode_texts(script, &[label], &texts);
    script.comment("Bytes fold where they are UTF-8: cut short, overlong, a surrogate, too high");
    let damaged: [&[u8]; 7] = [
        b"A\xffB\xc3\x89",
        b"\xc3A\xe2\x84\xc3\x89\xf0\x90\x90",
        b"\xc1\x81\xe0\x83\x89\xf0\x80\x83\x89",
        b"\xed\xa0\x81\xed\xb0\x80Z",
        b"\xf4\x90\x80\x80\xf8\x90\x90\x80A",
        b"\x89\xc3\xc3\x89\x89",
        b"\xef\xbb\xbf\xef\xbf\xbdA",
    ];
    for key in damaged {
        script.ask(format!("encode\t{label}\t{}", bytes(key)));
    }
    script.comment("Every code point");
    let starts: Vec<u32> = (0..0x2_0000).step_by(0x1000).chain([0x2_0000, 0x11_0000]).collect();
    for range in starts.windows(2) {
        script.ask(format!("digest\tquick\t{label}\tchars:{}:{}", range[0], range[1]));
    }
}

fn hexadecimal(script: &mut Script) {
    let texts = [
        "00fF",
        "0xAb",
        "0XAB",
        "0x",
        " \t\r\n\x0cab ",
        "ab-cd-ef",
        "123e4567-e89b-12d3-a456-426614174000",
        "a",
        "abc",
        "0xa",
        "ag",
        "-ab",
        "ab-",
        "ab--cd",
        "a-b",
        "0x-ab",
        "0x0xab",
        "ab cd",
        "+1",
        "-",
        "\x0bab",
        "\u{a0}ab",
        "ａｂ",
        "0x ab",
    ];
    encode_texts(script, &["hex"], &texts);
}

fn integer_texts(script: &mut Script) {
    let zeros = format!("{}1", "0".repeat(50));
    let texts = [
        "0",
        "-0",
        "+7",
        "010",
        &zeros,
        " \t\r\n\x0c-5 ",
        "2147483648",
        "-2147483648",
        "-2147483649",
        "4294967295",
        "4294967296",
        "9007199254740993",
        "9223372036854775808",
        "-9223372036854775808",
        "-9223372036854775809",
        "18446744073709551615",
        "+18446744073709551615",
        "18446744073709551616",
        "340282366920938463463374607431768211457",
        " ",
        "-",
        "+",
        "+-1",
        "- 1",
        "1.0",
        "1e3",
        "0x10",
        "1_000",
        "1n",
        "1L",
        "\x0b1",
        "\u{a0}1",
        "\u{feff}1",
        "1\0",
        "٤٢",
    ];
    encode_texts(script, &["int64", "int32"], &texts);
}

fn float_texts(script: &mut Script) {
    let texts = [
        "1",
        "-0",
        "-0.0",
        "+1.5",
        "0.1",
        "1.",
        ".5",
        "1.e2",
        "1E+2",
        "1e-2",
        "007",
        " \t\r\n\x0c2.5 ",
        "inf",
        "-INF",
        "+Infinity",
        "nan",
        "-NaN",
        "+nan",
        "1e39",
        "1e400",
        "-1e-50",
        "-1e-400",
        "1e-45",
        "5e-324",
        "1e99999999999999999999",
        "0e99999999999999999999",
        "9007199254740993",
        ".",
        "e1",
        ".e1",
        "1e",
        "1e+",
        "-",
        "infinit",
        "ınf",
        "0x10",
        "0x1p3",
        "1_0",
        "1f",
        "1d",
        "1,5",
        "\x0b1",
        "\u{a0}1",
        "1\0",
        "１",
    ];
    encode_texts(script, &["float", "double"], &texts);
    // Each is at, or a hair from, the point halfway between two singles, which is a double.
    let halfway = [
        "16777217",
        "16777217.0000000001",
        "-16777217.0000000001",
        "16777219",
        "16777218.9999999999",
        "1.00000005960464477539062500000001",
        "0.000100000005960464477539062499999999e4",
        "340282356779733661637539395458142568447",
        "340282356779733661637539395458142568448",
        "7.00649232162408535461864791644958065e-46",
        "7.00649232162408535461864791644958066e-46",
    ];
    encode_texts(script, &["float"], &halfway);

    script.comment("Numbers under the labels for floats");
    for label in ["float", "double"] {
        encode_floats(script, label);
        // By way of a double, this is halfway between two singles.
        script.ask(format!("encode\t{label}\ti:{}", (1u64 << 60) + (1 << 36) + 1));
    }
}

fn encode_floats(script: &mut Script, label: &str) {
    let other_nan = f64::from_bits(0xfff8_0000_0000_0001);
    for value in FLOATS.into_iter().chain([other_nan]) {
        script.ask(format!("encode\t{label}\t{}", float(value)));
    }
    script.ask(format!("encode\t{label}\t( {} i:2 )", float(2.0)));
}

pub fn floats(script: &mut Script) {
    for label in LABELS.into_iter().filter(|label| !["float", "double"].contains(label)) {
        encode_floats(script, label);
    }
    golden::floats(script);
}

pub fn wide_integers(script: &mut Script) {
    let signed = [1 << 64, -(1 << 63) - 1, -(1 << 64), i128::MAX, i128::MIN].map(|n| n.to_string());
    let unsigned = [1 << 127, u128::MAX / 3, u128::MAX].map(|n| n.to_string());
    for integer in signed.iter().chain(&unsigned) {
        for label in ["-", "int64", "double"] {
            script.ask(format!("encode\t{label}\ti:{integer}"));
        }
        script.ask(format!("encode\t-\t( i:{integer} i:1 )"));
    }
}
