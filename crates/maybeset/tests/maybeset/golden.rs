//! The files in `tests/golden` were written once, and are never written
//! again. If one of these tests fails, the code is wrong.

use std::net::{Ipv4Addr, SocketAddr};
use std::path::Path;
use std::time::Duration;

use maybeset::prelude::*;
use maybeset::{EncodedKey, Key, Prehashed, SerdeKey};
use maybeset_conformance::forgery;

/// Calls `visit` with keys of every type. `tools/check_golden.py` has the same list.
fn for_each_key(mut visit: impl FnMut(EncodedKey<'_>)) {
    macro_rules! visit {
        ($($key:expr),+ $(,)?) => { $($key.encode(&mut visit);)+ };
    }
    visit!("", "apple", String::from("naïve ☃"), 'é', b"\x00\xff\x80", vec![7u8; 20]);
    visit!("m".repeat(130), "long ".repeat(300), true, 200u8, 60_000u16, 4_000_000_000u32);
    visit!(u64::MAX - 1, 1_000usize, -2i8, -300i16, -70_000i32, i64::MIN, -9isize);
    visit!(77u128, -77i128, u128::MAX / 3, i128::MIN, 1.5f32, -0.1f64, f64::NAN, f64::INFINITY);
    visit!(("ab", "c"), (1u8, ("x", -1i32), 2.5f64));
    visit!(SerdeKey::new(&(300u32, Some("serde"), [-1i16, 1])).unwrap());
    (0..100).for_each(|number| format!("key-{number}").encode(&mut visit));
}

/// The keys that files of format 2 hold as well.
fn for_each_later_key(mut visit: impl FnMut(EncodedKey<'_>)) {
    let socket: SocketAddr = "[::1]:443".parse().unwrap();
    None::<u8>.encode(&mut visit);
    Ipv4Addr::new(10, 0, 0, 7).encode(&mut visit);
    socket.encode(&mut visit);
    Prehashed(5).encode(&mut visit);
}

const HASHERS: [(&str, KeyHasher); 4] = [
    ("xxh3", KeyHasher::seeded(0)),
    ("xxh3-seeded", KeyHasher::seeded(0x0123_4567_89ab_cdef)),
    ("siphash13", KeyHasher::keyed(*b"golden test key!")),
    ("quick", KeyHasher::quick()),
];

/// Each name starts with the directory of its format.
fn cases() -> Vec<(String, AnyFilter)> {
    let sized = Config::new(150, 1e-4);
    let shapes = [
        ("classic", Kind::Classic, sized),
        ("classic-64-hashes", Kind::Classic, Config::with_shape(12_345, 64)),
        ("partitioned", Kind::Partitioned, sized),
        ("blocked", Kind::Blocked, sized),
        ("blocked-one-line", Kind::Blocked, Config::new(150, 0.01)),
        ("counting", Kind::Counting, sized),
        ("counting-8-bit", Kind::Counting, Config::with_budget(150, 1_500).counter_bits(8)),
        ("scalable", Kind::Scalable, Config::new(20, 1e-3).max_memory(1 << 20)),
        ("register", Kind::Register, sized),
        ("register-one-word", Kind::Register, Config::new(150, 0.01)),
        ("register-66-hashes", Kind::Register, Config::with_shape(30_000, 64)),
    ];
    let mut cases = Vec::new();
    for (hasher_name, hasher) in HASHERS {
        for (shape_name, kind, config) in shapes {
            let mut filter = config.hasher(hasher).build(kind).unwrap();
            for_each_key(|key| _ = filter.insert(key));
            filter.insert_batch(&["apple"; 20]);
            let has_format_1 = kind != Kind::Register && hasher != KeyHasher::quick();
            if has_format_1 {
                cases.push((format!("v1/{shape_name}.{hasher_name}"), filter.clone()));
            }
            let is_labelled = ["blocked", "counting", "scalable", "register"].contains(&shape_name);
            if is_labelled {
                for_each_later_key(|key| _ = filter.insert(key));
                filter.set_key_label(Some("text,fold-case")).unwrap();
            }
            if is_labelled || !has_format_1 {
                cases.push((format!("v2/{shape_name}.{hasher_name}"), filter));
            }
        }
        let ttl = Duration::from_secs(60);
        let config = |capacity| Config::new(capacity, 1e-3).hasher(hasher);
        let mut timed = WindowFilter::with_config_and_ttl(config(150), ttl).unwrap();
        timed.advance_to(Duration::new(1_700_000_000, 5));
        // It starts too small, and its second quarter renews every key of the first.
        let mut growing =
            WindowFilter::growing_with_config(config(40).max_memory(1 << 20), ttl).unwrap();
        growing.advance_to(Duration::new(1_700_000_000, 5));
        growing.extend(all_keys());
        growing.advance_to(Duration::from_secs(1_700_000_015));
        let later = [
            ("window", config(150).build(Kind::Window)),
            ("window-timed", Ok(timed.into())),
            ("growing-window", Ok(growing.into())),
            ("cuckoo", config(120).build(Kind::Cuckoo)),
            ("cuckoo-stuck", config(100).max_memory(400).build(Kind::Cuckoo)),
        ];
        for (shape_name, filter) in later {
            let mut filter = filter.unwrap();
            filter.extend(all_keys());
            cases.push((format!("v2/{shape_name}.{hasher_name}"), filter));
        }
        let elastic = [
            (16, Config::new(100, 0.01)),
            (21, Config::with_shape(1_000, 21)),
            (32, Config::new(100, 1e-6)),
            (64, Config::new(100, 1e-12)),
        ];
        for (width, config) in elastic {
            let filter = worn_elastic(config.hasher(hasher), width);
            cases.push((format!("v2/elastic-{width}.{hasher_name}"), filter.into()));
        }
    }
    cases
}

/// Besides the usual keys, it holds the integers below this.
fn elastic_integers(width: u64) -> u64 {
    1_200 * (64 / width)
}

/// It was short of memory until a slot was made void, and every segment has doubled since.
fn worn_elastic(config: Config, width: u64) -> ElasticFilter {
    let mut filter = ElasticFilter::with_config(config).unwrap();
    filter.extend(all_keys());
    filter.set_max_memory(Some(0));
    let mut integers = 0..elastic_integers(width);
    while filter.stats().current_fp_rate < 0.005 {
        filter.insert(integers.next().unwrap());
    }
    filter.set_max_memory((width == 32).then_some(1 << 20));
    filter.extend(integers);
    filter
}

#[test]
fn golden_elastic_files_have_void_slots_and_keys_in_the_overflow() {
    for (hasher_name, _) in HASHERS {
        for width in [16, 21, 32, 64] {
            let name = format!("v2/elastic-{width}.{hasher_name}");
            let bytes = golden(&name, "maybeset");
            let view = FilterView::from_bytes(&bytes).unwrap();
            assert_eq!(view.keep_absent(0..elastic_integers(width)).count(), 0, "{name}");
            let stats = view.stats();
            assert_eq!(u64::from(stats.hashes), width);
            // Only void slots could give such a rate.
            assert!(stats.current_fp_rate > 0.005, "{name}");

            let bucket_bytes = stats.bits / (64 / width) * 8;
            let overflows = bytes.len() - 4 - (stats.memory_bytes - bucket_bytes) as usize;
            let mut wiped = bytes.clone();
            wiped[overflows..].fill(0);
            let view = FilterView::from_bytes_unverified(&wiped).unwrap();
            assert!(view.keep_absent(0..elastic_integers(width)).count() > 0, "{name}");
        }
    }
}

/// A key's value is the length of its encoding.
fn static_cases() -> Vec<(String, StaticFilter, StaticMap)> {
    let case = |(name, hasher): (&str, KeyHasher)| {
        let pairs = all_keys().map(|key| (key.len() as u64, key)).map(|(len, key)| (key, len));
        let map = StaticMap::from_pairs_with_hasher(pairs, 0.01, hasher).unwrap();
        (name.into(), StaticFilter::from_keys_with_hasher(all_keys(), 1e-3, hasher).unwrap(), map)
    };
    HASHERS.map(case).into()
}

fn all_keys() -> impl Iterator<Item = Vec<u8>> {
    let mut keys = Vec::new();
    for_each_key(|key| keys.push(key.with_bytes(<[u8]>::to_vec)));
    keys.into_iter()
}

#[test]
fn golden_static_files_load_and_are_rebuilt_byte_for_byte() {
    for (name, filter, map) in static_cases() {
        let [of_filter, of_map] =
            ["static", "static-map"].map(|kind| golden(&format!("v2/{kind}.{name}"), "maybeset"));
        assert!(filter.to_bytes() == of_filter && map.to_bytes() == of_map, "{name}");
        let (filter, map) = (
            StaticFilter::from_bytes(&of_filter).unwrap(),
            StaticMap::from_bytes(&of_map).unwrap(),
        );
        assert!(
            all_keys().all(|key| filter.contains(&key) && map.get(&key) == Some(key.len() as u64))
        );
    }
}

fn golden(name: &str, extension: &str) -> Vec<u8> {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden");
    std::fs::read(directory.join(format!("{name}.{extension}"))).unwrap()
}

#[test]
fn golden_files_load_with_every_key() {
    for (name, expected) in cases() {
        let container = golden(&name, "maybeset");
        let from_postcard: AnyFilter = postcard::from_bytes(&golden(&name, "postcard")).unwrap();
        assert_eq!(AnyFilter::from_bytes(&container).unwrap(), expected, "{name}");
        assert_eq!(from_postcard, expected, "{name}");

        let view = FilterView::from_bytes(&container).unwrap();
        for_each_key(|key| assert!(view.contains(key) && from_postcard.contains(key), "{name}"));
    }
}

#[test]
fn golden_files_are_rebuilt_byte_for_byte() {
    for (name, filter) in cases() {
        assert!(filter.to_bytes() == golden(&name, "maybeset"), "{name}");
        assert!(postcard::to_allocvec(&filter).unwrap() == golden(&name, "postcard"), "{name}");
    }
}

#[test]
fn the_quick_hasher_is_never_in_format_1() {
    let bytes = golden("v2/classic.quick", "maybeset");
    assert_eq!(bytes[8..12], 2u32.to_le_bytes());

    // The same header in format 1, with both checksums right.
    let mut forged = golden("v1/classic.xxh3", "maybeset");
    let hasher_at = 16 + 1 + "classic".len();
    forged[hasher_at] = 2;
    forged[hasher_at + 1..60].rotate_left(1);
    forged[12] -= 1;
    let forged = forgery::reseal(&forged).unwrap();
    let errors = [
        AnyFilter::from_bytes(&forged).unwrap_err(),
        FilterView::from_bytes_unverified(&forged).unwrap_err(),
    ];
    for error in errors {
        assert!(error.to_string().contains("not of version 1"), "{error}");
    }
}

#[test]
fn the_json_form_is_fixed_too() {
    for (name, filter) in cases().into_iter().filter(|(name, _)| name.contains("scalable")) {
        let json = golden(&name, "json");
        assert_eq!(serde_json::from_slice::<AnyFilter>(&json).unwrap(), filter);
        assert!(serde_json::to_vec(&filter).unwrap() == json, "{name}");
    }
}

#[test]
fn the_format_page_shows_real_json() {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/format.md");
    let page = std::fs::read_to_string(page).unwrap();
    let json =
        |at| page.split("```json").nth(at).and_then(|rest| rest.split("```").next()).unwrap();
    let mut filter = ClassicFilter::with_shape(10, 3).unwrap();
    filter.insert("apple");
    assert_eq!(serde_json::from_str::<ClassicFilter>(json(1)).unwrap(), filter);
    filter.set_key_label(Some("text")).unwrap();
    assert_eq!(serde_json::from_str::<ClassicFilter>(json(2)).unwrap(), filter);
}
