//! Finding a byte that is usually near. Most cells are so short that calling `memchr` would cost more
//! than the search.

use wide::u8x16;

const NEAR: usize = 64;

/// The first of up to three `needles`.
#[inline(always)]
pub fn find<const N: usize>(needles: [u8; N], bytes: &[u8]) -> Option<usize> {
    let (near, far) = bytes.split_at(bytes.len().min(NEAR));
    let (chunks, tail) = near.as_chunks::<16>();
    for (index, &chunk) in chunks.iter().enumerate() {
        let chunk = u8x16::from_array(chunk);
        let mut found = 0;
        for needle in needles {
            found |= chunk.simd_eq(u8x16::splat(needle)).to_bitmask();
        }
        if found != 0 {
            return Some(16 * index + found.trailing_zeros() as usize);
        }
    }
    if far.is_empty() {
        let is_needle = |byte: &u8| needles.iter().any(|needle| needle == byte);
        return tail.iter().position(is_needle).map(|at| near.len() - tail.len() + at);
    }
    let found = match needles[..] {
        [one] => memchr::memchr(one, far),
        [one, two] => memchr::memchr2(one, two, far),
        [one, two, three] => memchr::memchr3(one, two, three, far),
        _ => unreachable!("there are one to three needles"),
    };
    found.map(|at| NEAR + at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_needle_is_found_at_any_place_in_any_length() {
        for len in 0..100 {
            let mut bytes = vec![b'a'; len];
            assert_eq!(find(*b",;|", &bytes), None);
            for at in (0..len).rev() {
                bytes[at] = b',';
                let found = [find(*b",", &bytes), find(*b";,", &bytes), find(*b";|,", &bytes)];
                assert_eq!(found, [Some(at); 3]);
            }
        }
    }
}
