use wide::u8x16;

/// The positions of the bytes from NUL to CR. It scans 64 bytes at a time, since on short lines a
/// call to `memchr` for each costs more than hashing them.
pub struct ControlBytes<'a> {
    bytes: &'a [u8],
    scanned: usize,
    /// A bit for each unreported one among the last 64 bytes scanned.
    found: u64,
}

impl<'a> ControlBytes<'a> {
    pub fn new(bytes: &'a [u8], start: usize) -> Self {
        Self { bytes, scanned: start, found: 0 }
    }
}

impl Iterator for ControlBytes<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.found == 0 {
            let rest = self.bytes.get(self.scanned..)?;
            self.found = match rest.first_chunk::<64>() {
                Some(bytes) => bytes.as_chunks().0.iter().rev().fold(0, |found, &sixteen| {
                    let sixteen = u8x16::from_array(sixteen);
                    found << 16
                        | u64::from(sixteen.min(u8x16::splat(b'\r')).simd_eq(sixteen).to_bitmask())
                }),
                None => {
                    rest.iter().rev().fold(0, |found, &byte| found << 1 | u64::from(byte <= b'\r'))
                }
            };
            self.scanned += 64;
        }
        let position = self.scanned - 64 + self.found.trailing_zeros() as usize;
        self.found &= self.found - 1;
        Some(position)
    }
}
