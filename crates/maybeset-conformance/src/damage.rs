//! Damaged and hostile bytes get a typed error, quickly and in little memory.

use crate::persist::Storable;
use crate::{Subject, decoding};

/// Small, and of two layers if it grows. The label takes the second to format 2.
fn samples<F: Storable>(subject: &Subject<F>) -> [F; 2] {
    let (plain, mut labelled) = (subject.holding(20, 0..30), subject.holding(20, 0..30));
    labelled.set_key_label(Some("int64")).expect("it is short");
    [plain, labelled]
}

/// No proper prefix of a stored filter loads.
pub fn every_truncation_fails<F: Storable>(subject: &Subject<F>) {
    samples(subject).into_iter().for_each(decoding::every_truncation_fails);
}

/// No flip of one bit loads from the container or from postcard. In JSON, one that changes only the
/// spelling may load, as the same filter.
pub fn every_bit_flip_fails<F: Storable>(subject: &Subject<F>) {
    samples(subject).into_iter().for_each(decoding::every_bit_flip_fails);
}

/// Other files, later versions, spare bytes and edited values each get their own error.
pub fn causes_are_told_apart<F: Storable>(subject: &Subject<F>) {
    samples(subject).into_iter().for_each(decoding::causes_are_told_apart);
}

/// A correct checksum over a filter that cannot exist does not get it loaded.
pub fn sealed_nonsense_is_inconsistent<F: Storable>(subject: &Subject<F>) {
    samples(subject).into_iter().for_each(decoding::sealed_nonsense_is_inconsistent);
}

/// A length of about 2^40 on a short input is an error that allocates almost nothing.
pub fn false_lengths_cost_little<F: Storable>(subject: &Subject<F>) {
    samples(subject).into_iter().for_each(decoding::false_lengths_cost_little);
}

/// A reader takes a filter of exactly its limit, and refuses one a byte over.
pub fn readers_keep_their_limit<F: Storable>(subject: &Subject<F>) {
    samples(subject).into_iter().for_each(decoding::readers_keep_their_limit);
}
