//! When the detector of other spellings speaks, and when it must not.

use std::cell::Cell;
use std::ops::Range;

use maybeset::prelude::*;
use maybeset::{Key, KeyHasher};
use maybeset_frontend::{Candidate, Detector, Form, KeyList, KeyValue, Sample};

fn holding<K: Key>(keys: impl IntoIterator<Item = K>, capacity: u64, rate: f64) -> BlockedFilter {
    let mut filter = BlockedFilter::new(capacity, rate).unwrap();
    filter.extend(keys);
    filter
}

/// Its rate is 1% with a thousand keys.
fn text_filter(numbers: impl IntoIterator<Item = i64>) -> BlockedFilter {
    holding(numbers.into_iter().map(|number| number.to_string()), 1_000, 0.01)
}

#[derive(Default)]
struct Asker {
    detector: Detector,
    samples: Cell<usize>,
}

impl Asker {
    /// The verdicts from asking for these keys, `batch` at a time.
    fn ask<K: Key>(
        &self,
        filter: &BlockedFilter,
        keys: impl IntoIterator<Item = K>,
        batch: usize,
    ) -> Vec<Candidate> {
        let mut list = KeyList::default();
        keys.into_iter().for_each(|key| list.push(key));
        let observe = |keys: &[KeyValue<'_>]| {
            self.detector.observe(filter, keys.len(), |index| {
                self.samples.set(self.samples.get() + 1);
                Some(Sample::new(keys[index]))
            })
        };
        Vec::from_iter(list.keys()).chunks(batch).filter_map(observe).collect()
    }
}

/// The forms of each verdict.
fn verdicts<K: Key>(
    filter: &BlockedFilter,
    keys: impl IntoIterator<Item = K>,
    batch: usize,
) -> Vec<Vec<Option<Form>>> {
    Asker::default().ask(filter, keys, batch).into_iter().map(|found| found.forms).collect()
}

const AS_TEXT: [[Option<Form>; 1]; 1] = [[Some(Form::Text)]];

#[test]
fn another_spelling_is_reported_once() {
    let filter = text_filter(0..1_000);
    for batch in [1, 7, 10_000] {
        assert_eq!(verdicts(&filter, 0..5_000, batch), AS_TEXT);
        assert_eq!(verdicts(&filter, 0..6, batch), AS_TEXT, "a few keys are enough");
        assert_eq!(verdicts(&filter, 900..5_000, batch), AS_TEXT, "so is a tenth of them");
    }
    assert_eq!(verdicts(&filter, 900..100_000, 100_000), AS_TEXT, "strangers do not bury them");
}

#[track_caller]
fn assert_found<H: Key, A: Key>(
    held: impl Fn(u32) -> H,
    asked: impl Fn(u32) -> A,
    forms: &[Option<Form>],
) {
    let filter = holding((1..200).map(&held), 200, 0.01);
    assert_eq!(verdicts(&filter, (1..400).map(asked), 400), [forms]);
    assert!(verdicts(&filter, (1..5_000).map(held), 400).is_empty(), "its right use");
}

#[test]
fn each_form_is_found_alone_and_in_a_row() {
    #[track_caller]
    fn both<H: Key, A: Key>(held: impl Fn(u32) -> H, asked: impl Fn(u32) -> A, form: Form) {
        assert_found(&held, &asked, &[Some(form)]);
        assert_found(|n| ("ann", held(n), 7), |n| ("ann", asked(n), 7), &[None, Some(form), None]);
    }
    let uuid_text = |n| format!("cfcd2084-95d5-65ef-66e7-dff9{n:08x}");
    let uuid = |n| (0xcfcd_2084_95d5_65ef_66e7_dff9_0000_0000 + u128::from(n)).to_be_bytes();
    both(|n| n.to_string(), |n| n, Form::Text);
    both(uuid_text, uuid, Form::Text);
    both(uuid, uuid_text, Form::Bytes);
    both(|n| n, |n| n.to_string(), Form::Integer);
    both(|n| n, f64::from, Form::Integer);
    both(f64::from, |n| n, Form::Double);
    both(|n| (f64::from(n) + 0.1) as f32, |n| format!("{n}.1"), Form::Float);
    both(|n| format!("{n}.0"), |n| n.to_string(), Form::WithFraction);
    both(|n| n.to_string(), |n| format!("{n}.0"), Form::WithoutFraction);
    both(|n| format!("u{n}@x.org"), |n| format!("U{n}@x.org"), Form::LowerCase);
    both(|n| format!("AB{n:X}"), |n| format!("ab{n:x}"), Form::UpperCase);
    both(|n| format!("u{n}\n"), |n| format!("u{n}"), Form::WithNewline);
    both(|n| format!("u{n}"), |n| format!("u{n}\r\n"), Form::WithoutNewline);
}

/// The key of an hour in January, and that hour with the separator and the ending of a writer.
fn hour(number: u32, separator: &str, ending: &str) -> (String, String) {
    let date = format!("{}-01-{:02}", 2000 + number / 600, 1 + number / 24 % 25);
    let time = format!("{:02}:00:00", number % 24);
    let key = if number.is_multiple_of(24) { date.clone() } else { format!("{date} {time}") };
    (key, format!("{date}{separator}{time}{ending}"))
}

#[test]
fn instants_are_found_as_keys_and_as_writers_print_them() {
    // In the first style only the midnights differ from their keys.
    for (separator, ending) in [(" ", ""), (" ", "+00"), (" ", ".000000Z"), ("T", ".000+0000")] {
        let (keys, texts): (Vec<_>, Vec<_>) =
            (0..2_400).map(|number| hour(number, separator, ending)).unzip();
        for (held, asked) in [(&keys, &texts), (&texts, &keys)] {
            let filter = holding(held, 2_400, 0.01);
            let [found] = &Asker::default().ask(&filter, asked, 100)[..] else {
                panic!("no verdict for {separator:?} and {ending:?}")
            };
            assert_eq!(found.forms, [Some(Form::Instant)]);
            assert_eq!(found.timestamp_style.is_some(), held == &texts);
            assert!(verdicts(&filter, held, 100).is_empty(), "its right use");

            let rows = holding(held.iter().map(|at| ("ann", at)), 2_400, 0.01);
            let found = verdicts(&rows, asked.iter().map(|at| ("ann", at)), 100);
            assert_eq!(found, [[None, Some(Form::Instant)]]);
        }
    }
}

#[test]
fn keys_of_instants_are_not_taken_for_the_style_that_they_match() {
    let hours = || (1..200).filter(|number| number % 24 != 0).map(|number| hour(number, "T", "Z"));
    let filter = holding(hours().map(|(key, _)| key), 200, 0.01);
    let found = Asker::default().ask(&filter, hours().map(|(_, text)| text), 200);
    assert_eq!(found[0].timestamp_style, None);
}

#[test]
fn a_wide_row_is_respelled_as_a_whole() {
    let row = |n: u32, as_text: bool| {
        let mut row = Vec::new();
        for part in n..n + 40 {
            let text = part.to_string();
            let key = if as_text {
                KeyValue::Bytes(text.as_bytes())
            } else {
                KeyValue::Signed(part.into())
            };
            maybeset_frontend::frame(key, &mut row);
        }
        row
    };
    assert_found(|n| row(n, true), |n| row(n, false), &[Some(Form::Text); 40]);
}

#[test]
fn keys_that_a_form_leaves_alone_do_not_hide_it() {
    let address = |n| format!("{}{n}@x.org", if n % 20 == 0 { "U" } else { "u" });
    let filter = holding((0..2_000).map(|n| address(n).to_lowercase()), 2_000, 0.01);
    assert_eq!(verdicts(&filter, (0..2_000).map(address), 1), [[Some(Form::LowerCase)]]);
}

/// Other numbers for each seed.
fn numbers(seed: i64, count: i64) -> Range<i64> {
    seed << 32..(seed << 32) + count
}

#[test]
fn one_member_in_a_hundred_shows_among_as_many_false_positives() {
    let is_noticed = |&seed: &i64| {
        let asked = numbers(seed, 100_000);
        let is_member = |number: &i64| KeyHasher::default().hash(number).is_multiple_of(100);
        verdicts(&text_filter(asked.clone().filter(is_member)), asked, 4_096) == AS_TEXT
    };
    let noticed = (0..40).filter(is_noticed).count();
    assert!(noticed >= 38, "{noticed} of 40");
}

#[test]
fn members_show_after_many_strangers() {
    for seed in 0..10 {
        for (strangers, members) in [(5_000, 1_000), (20_000, 5_000), (200_000, 100_000)] {
            let asked = numbers(seed, strangers + members);
            let held = (asked.start + strangers..asked.end).map(|number| number.to_string());
            assert_eq!(verdicts(&holding(held, members as u64, 0.01), asked, 4_096), AS_TEXT);
        }
    }
}

#[test]
fn strangers_raise_no_alarm_and_are_sampled_thinly_however_full_the_filter() {
    for keys in [0, 300, 1_000, 3_000, 6_000, 20_000] {
        let filter = text_filter(-keys..0);
        for seed in 0..5 {
            assert!(verdicts(&filter, numbers(seed, 20_000), 10).is_empty());
        }
        let asker = Asker::default();
        assert!(asker.ask(&filter, numbers(5, 500_000), 4_096).is_empty());
        // Keys that are found shorten the first round, and an overfull filter finds most.
        assert!(asker.samples.take() >= if keys <= 1_000 { 1_000 } else { 400 });
        assert!(asker.ask(&filter, numbers(6, 1_000_000), 4_096).is_empty());
        assert!((20..300).contains(&asker.samples.get()), "{:?}", asker.samples);
    }
}

#[test]
fn a_filter_that_fills_and_empties_raises_no_alarm() {
    let filters = [0, 6_000, 500, 20_000].map(|keys| text_filter(-keys..0));
    for seed in 0..100 {
        let asker = Asker::default();
        for turn in 0..12 {
            let filter = &filters[(seed + turn) as usize % 4];
            assert!(asker.ask(filter, numbers(seed * 12 + turn, 1 + seed), 10).is_empty());
        }
    }
}

#[test]
fn a_repeated_false_positive_counts_once() {
    let filter = text_filter(-1_000..0);
    let unlucky = (0i64..).find(|n| filter.contains(n.to_string()) && !filter.contains(n)).unwrap();
    assert!(verdicts(&filter, vec![unlucky; 50_000], 1).is_empty());

    // Many records can share one field.
    let field = unlucky.to_string();
    let record = |number: usize| {
        let mut sample = Sample::new(KeyValue::Unsigned(number as u64));
        sample.add_candidate("a field".into(), KeyValue::Bytes(field.as_bytes()));
        Some(sample)
    };
    assert_eq!(Detector::default().observe(&filter, 500, record), None);
}

#[test]
fn a_filter_may_hold_both_spellings() {
    let mut filter = text_filter(0..500);
    filter.insert_batch(&Vec::from_iter(500..1_000));
    assert!(verdicts(&filter, 0..1_000, 1_000).is_empty());
    assert!(verdicts(&filter, (0..1_000).rev(), 1).is_empty());
}

#[test]
fn a_stream_that_is_inserted_may_have_both_cases() {
    let (mut filter, asker) = (BlockedFilter::new(1_000, 1e-6).unwrap(), Asker::default());
    for word in (0..500).flat_map(|n| [format!("word{n}"), format!("Word{n}")]) {
        assert!(asker.ask(&filter, [&word], 1).is_empty());
        filter.insert(word);
    }
}
