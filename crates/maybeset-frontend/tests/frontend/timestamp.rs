//! The key that the label `timestamp` makes of a text.

use maybeset_frontend::{KeyType, KeyValue};

fn key_of(text: &str) -> Option<String> {
    match KeyType::Timestamp.key(text.as_bytes(), &mut Vec::new()).ok()? {
        KeyValue::Bytes(key) => Some(String::from_utf8(key.to_vec()).unwrap()),
        _ => panic!("an instant's key is text"),
    }
}

#[test]
fn an_instant_has_one_key_however_it_is_written() {
    for (text, key) in [
        ("2026-01-31", "2026-01-31"),
        (" 2026-01-31T00:00:00.000Z\r\n", "2026-01-31"),
        ("2026-01-30 19:00:00-05:00", "2026-01-31"),
        ("2026-01-31 09:30", "2026-01-31 09:30:00"),
        ("2026-01-31t09:30z", "2026-01-31 09:30:00"),
        ("2026-01-31 09:30:00 UTC", "2026-01-31 09:30:00"),
        ("2026-01-31 10:30:00+01", "2026-01-31 09:30:00"),
        ("2026-01-31 15:15:00 +0545", "2026-01-31 09:30:00"),
        ("2026-01-31 09:00:00-00:30", "2026-01-31 09:30:00"),
        ("1880-01-01 00:00:00-04:56:02", "1880-01-01 04:56:02"),
        ("2024-03-01T00:00:10.250000+0100", "2024-02-29 23:00:10.25"),
        ("2026-01-31 00:00:00.000000000000000001", "2026-01-31 00:00:00.000000000000000001"),
        ("0000-01-01 00:00+01", "-0001-12-31 23:00:00"),
        ("+012026-01-31T00:00:00.000Z", "12026-01-31"),
        ("-262143-01-01", "-262143-01-01"),
        ("262142-12-31 23:59:59.9", "262142-12-31 23:59:59.9"),
    ] {
        assert_eq!(key_of(text).as_deref(), Some(key), "{text}");
        assert_eq!(key_of(key).as_deref(), Some(key), "a key is its own key");
    }
}

#[test]
fn anything_else_is_malformed() {
    let dates = ["", "01/02/2026", "20260131", "1769851800", "26-01-31", "2026-1-31", "2026-01"];
    let impossible = ["2026-02-29", "2026-13-01", "262143-01-01", "262142-12-31 23:30-01"];
    for text in dates.into_iter().chain(impossible) {
        assert_eq!(key_of(text), None, "{text}");
    }
    let times = ["T", "Z", "+01", " 09", " 9:30", "  09:30", " 24:00", " 23:59:60", " 09:30 PM"];
    let fractions = [" 09:30.5", " 09:30:00.", " 09:30:00,5", " 09:30:00.0000000000000000001"];
    for time in times.into_iter().chain(fractions) {
        assert_eq!(key_of(&format!("2026-01-31{time}")), None, "{time}");
    }
    for zone in ["+1", "+01:", "+010", "+24", "+01:60", "+010000", "+0100:00", " CET", "Z+01"] {
        assert_eq!(key_of(&format!("2026-01-31 09:30:00{zone}")), None, "{zone}");
    }
}
