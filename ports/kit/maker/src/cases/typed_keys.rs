//! Keys that a language has a type for: times, booleans, UUIDs and addresses.

use super::keys::LABELS;
use crate::notation::text;
use crate::script::Script;
use crate::value::SECONDS_PER_DAY;

/// 2026-01-31, in days from 1970.
const A_DAY: i64 = 20_484;
/// The first day of the year -262143, and the last of 262142.
const FIRST_DAY: i64 = -96_465_292;
const LAST_DAY: i64 = 95_026_236;
const MILLISECOND: u32 = 1_000_000;

fn time(day: i64, second: i64, nanos: u32) -> String {
    format!("time:{}:{nanos}", day * SECONDS_PER_DAY + second)
}

fn expect_text(script: &mut Script, key: &str, expected: &str) {
    script.comment(expected);
    script.expect(format!("encode\t-\t{key}"), &text(expected).replace("t:", "b:"));
}

fn under_each_label(script: &mut Script, key: &str) {
    for label in LABELS.into_iter().chain(["timestamp"]) {
        script.ask(format!("encode\t{label}\t{key}"));
    }
}

pub fn times(script: &mut Script) {
    let dates = [
        (0, "1970-01-01"),
        (-1, "1969-12-31"),
        (A_DAY, "2026-01-31"),
        (11_016, "2000-02-29"),
        (-141_428, "1582-10-14"),
        (-719_162, "0001-01-01"),
        (-719_163, "0000-12-31"),
        (-735_525, "-0044-03-15"),
        (2_932_897, "10000-01-01"),
        (FIRST_DAY, "-262143-01-01"),
        (LAST_DAY, "262142-12-31"),
    ];
    for (day, expected) in dates {
        expect_text(script, &format!("date:{day}"), expected);
        script.ask(format!("encode\ttimestamp\t{}", time(day, 0, 0)));
    }
    let instants = [
        (time(A_DAY, 1, 0), "2026-01-31 00:00:01"),
        (time(A_DAY, 36_000, 0), "2026-01-31 10:00:00"),
        (time(A_DAY, 0, 250 * MILLISECOND), "2026-01-31 00:00:00.25"),
        (time(A_DAY, 34_210, MILLISECOND), "2026-01-31 09:30:10.001"),
        (time(0, -1, 999 * MILLISECOND), "1969-12-31 23:59:59.999"),
        (time(-735_525, 43_200, 100 * MILLISECOND), "-0044-03-15 12:00:00.1"),
        (time(LAST_DAY, 86_399, 999 * MILLISECOND), "262142-12-31 23:59:59.999"),
    ];
    for (key, expected) in instants {
        expect_text(script, &key, expected);
    }

    script.comment("Outside the years that have keys");
    for key in [time(FIRST_DAY, -1, 0), time(LAST_DAY + 1, 0, 0), format!("date:{}", LAST_DAY + 1)]
    {
        script.expect(format!("encode\t-\t{key}"), "InvalidKey");
    }

    script.comment("A label reads a time's text as any other, and a boolean as an integer");
    let date = format!("date:{A_DAY}");
    let instant = time(A_DAY, 34_200, 0);
    for key in [&date, &instant, &format!("( {instant} none {date} i:1 )"), "bool:0", "bool:1"] {
        under_each_label(script, key);
    }
}

pub fn fine_instants(script: &mut Script) {
    let instants = [
        (time(A_DAY, 0, 1), "2026-01-31 00:00:00.000000001"),
        (time(A_DAY, 60, 123_456_000), "2026-01-31 00:01:00.123456"),
        (time(A_DAY, 60, 10_203_040), "2026-01-31 00:01:00.01020304"),
        (time(0, -1, 999_999_999), "1969-12-31 23:59:59.999999999"),
        (time(LAST_DAY, 86_399, 999_999_999), "262142-12-31 23:59:59.999999999"),
    ];
    for (key, expected) in instants {
        expect_text(script, &key, expected);
        script.ask(format!("encode\ttimestamp\t{key}"));
    }
}

pub fn uuids(script: &mut Script) {
    script.comment("No label changes a UUID, even one whose bytes are capitals or digits");
    for key in [
        "uuid:f81d4fae7dec11d0a76500a0c91e6bf6",
        "uuid:4142434445464748494a4b4c4d4e4f50",
        "uuid:31313131313131313131313131313131",
        "( uuid:00000000000000000000000000000001 i:1 )",
    ] {
        under_each_label(script, key);
    }
}

pub fn addresses(script: &mut Script) {
    script.comment("No label changes an address, and one that is IPv4-mapped is its 4 octets");
    for key in [
        "ip:c0000201",
        "ip:41424344",
        "ip:00000000000000000000ffffc0000201",
        "ip:000000000000000000000000c0000201",
        "ip:20010db8000000000000000000000001",
        "( ip:31323334 i:443 )",
    ] {
        under_each_label(script, key);
    }
}
