//! The types that a record's fields may have had when a filter was built, judging by their looks.

use maybeset_frontend::{KeyList, Spelled, Spelling, frame, parse_hex};

use crate::input::keys::options::type_list;
use crate::input::keys::parser::{KeyParser, empty_is_none};
use crate::input::records::cells::KeyTexts;

/// The mixes of types that are tried. It covers text or integer in each of four fields.
const MOST_MIXES: usize = 32;
/// A field is judged by this many values, from no more than this many records.
const MOST_VALUES: usize = 64;
const MOST_RECORDS: usize = 1_000;
/// Shorter hexadecimal can spell a real text key by chance, as `31` spells `1`.
const FEWEST_BYTES: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Guess {
    As(Spelling),
    /// `true` or `false`, which the library takes for 1 and 0. No `--key-type` reads them.
    Bool,
}

impl Guess {
    fn spelling(self) -> Spelling {
        match self {
            Self::As(spelling) => spelling,
            Self::Bool => Spelling::Int64,
        }
    }

    fn key<'a>(self, text: &'a [u8], buffer: &'a mut Vec<u8>) -> Option<Spelled<'a>> {
        match self {
            Self::As(spelling) => spelling.key(text, buffer).ok(),
            Self::Bool if text.eq_ignore_ascii_case(b"true") => Some(Spelled::Signed(1)),
            Self::Bool if text.eq_ignore_ascii_case(b"false") => Some(Spelled::Signed(0)),
            Self::Bool => None,
        }
    }

    fn fits(self, text: &[u8], buffer: &mut Vec<u8>) -> bool {
        match self {
            Self::As(Spelling::Hex) => {
                parse_hex(text, buffer).is_some_and(|bytes| bytes.len() >= FEWEST_BYTES)
            }
            _ => self.key(text, buffer).is_some(),
        }
    }
}

/// Another way to make a key of the same fields.
pub struct Retyping {
    /// For each part of the key, its field's place among those chosen, and its type.
    parts: Vec<(usize, Guess)>,
}

impl Retyping {
    /// The likeliest for these records. `text` is how the filter spells text.
    pub fn likeliest(texts: KeyTexts<'_>, text: Spelling) -> Vec<Self> {
        let fields: Vec<_> = (0..texts.width()).map(|part| guesses(texts, part, text)).collect();
        let mut all = likeliest_mixes(&fields);
        let all_text: Vec<_> = (0..fields.len()).map(|part| (part, Guess::As(text))).collect();
        if all.iter().all(|mix| mix.parts != all_text) {
            all.push(Self { parts: all_text });
        }
        // Two fields that look alike, such as the ends of a link, may rightly come in both orders.
        if matches!(&fields[..], [first, second] if first[0] != second[0]) {
            let swapped = |mix: &Self| Self { parts: vec![mix.parts[1], mix.parts[0]] };
            all.extend(all.iter().map(swapped).collect::<Vec<_>>());
        }
        all
    }

    pub fn is_same_as(&self, parser: &KeyParser) -> bool {
        let asked = |part| Some((part, Guess::As(parser.spelling(part)?)));
        self.parts.iter().enumerate().all(|(part, &guess)| asked(part) == Some(guess))
    }

    /// Adds the record's key, unless a field is not of its type.
    pub fn push(
        &self,
        texts: KeyTexts<'_>,
        index: usize,
        list: &mut KeyList,
        [buffer, tuple]: &mut [Vec<u8>; 2],
    ) -> Option<()> {
        if let [(part, guess)] = self.parts[..] {
            list.push(guess.key(texts.part(index, part), buffer)?);
            return Some(());
        }
        tuple.clear();
        for &(part, guess) in &self.parts {
            let text = texts.part(index, part);
            match text.is_empty() && empty_is_none(guess.spelling(), texts, index, part) {
                true => frame(None::<u8>, tuple),
                false => frame(guess.key(text, buffer)?, tuple),
            }
        }
        list.push(&*tuple);
        Some(())
    }

    /// What a filter that has such keys holds, and how to ask it.
    pub fn cure(&self, fields: &[String]) -> String {
        let held = match self.parts[..] {
            [(_, Guess::As(Spelling::Text | Spelling::FoldedText))] => "as text",
            [(_, Guess::As(Spelling::Hex))] => "as bytes or UUIDs",
            [(_, Guess::As(Spelling::Float | Spelling::Double))] => "as floats",
            [_] => "as integers",
            [(1, _), _] => "with their fields in the other order",
            _ => "with other types",
        };
        let order = match (&self.parts[..], fields) {
            ([(1, _), _], [first, second]) => format!("--field {second},{first} "),
            _ => String::new(),
        };
        let has_bool = self.parts.iter().any(|&(_, guess)| guess == Guess::Bool);
        let rewrite = if has_bool { "write true and false as 1 and 0, and " } else { "" };
        let types = type_list(self.parts.iter().map(|(_, guess)| guess.spelling()));
        format!("them {held}; {rewrite}pass {order}--key-type {types}")
    }
}

/// The types that at least half of a field's values could have, the likeliest first.
fn guesses(texts: KeyTexts<'_>, part: usize, text: Spelling) -> Vec<Guess> {
    use Guess::{As, Bool};
    use Spelling::{Double, Float, Hex, Int64};

    let values = (0..texts.len().min(MOST_RECORDS)).map(|index| texts.part(index, part));
    let values: Vec<_> = values.filter(|value| !value.is_empty()).take(MOST_VALUES).collect();
    if values.is_empty() {
        return vec![As(text), As(Int64)];
    }
    let (mut guesses, mut buffer) =
        (vec![As(Int64), Bool, As(Double), As(Hex), As(Float)], Vec::new());
    guesses.retain(|guess| {
        2 * values.iter().filter(|value| guess.fits(value, &mut buffer)).count() >= values.len()
    });
    guesses.insert(guesses.len().min(1), As(text));
    guesses
}

/// One guess for each field. Several second guesses count as likelier than one third guess.
fn likeliest_mixes(fields: &[Vec<Guess>]) -> Vec<Retyping> {
    let mut mixes = vec![(0, Vec::new())];
    for (part, guesses) in fields.iter().enumerate() {
        let mut longer = Vec::new();
        for (doubt, parts) in &mixes {
            for (rank, &guess) in guesses.iter().enumerate() {
                longer.push((doubt + rank * rank, [&parts[..], &[(part, guess)]].concat()));
            }
        }
        longer.sort_by_key(|&(doubt, _)| doubt);
        longer.truncate(MOST_MIXES);
        mixes = longer;
    }
    mixes.into_iter().map(|(_, parts)| Retyping { parts }).collect()
}
