//! One face for every filter in the race.

/// A filter in use. The loops are inside, so that each is compiled for its own filter.
pub trait Contender<K> {
    fn insert_all(&mut self, keys: &[K]);
    /// Called once all the keys have come, and timed with them.
    fn finish(&mut self) {}
    /// Writes one answer per key, as a batch call does.
    fn contains_all(&self, keys: &[K], found: &mut [bool]);
    fn bytes(&self) -> u64;
}

/// A row of the table.
pub struct Entry<K> {
    pub name: String,
    /// A slow filter is built only once at 1e7 keys.
    pub slow: bool,
    /// The power of ten above which it is left out.
    pub largest: u32,
    pub build: Box<dyn Fn(u64) -> Box<dyn Contender<K>>>,
}

impl<K> Entry<K> {
    pub fn new<C: Contender<K> + 'static>(name: &str, build: impl Fn(u64) -> C + 'static) -> Self {
        let build = Box::new(move |keys| Box::new(build(keys)) as _);
        Self { name: name.into(), slow: false, largest: u32::MAX, build }
    }

    /// An entry that takes one key per call.
    pub fn per_key<F: 'static>(
        name: &str,
        build: impl Fn(u64) -> F + 'static,
        insert: impl Fn(&mut F, &K) + Copy + 'static,
        contains: impl Fn(&F, &K) -> bool + Copy + 'static,
        bytes: fn(&F) -> usize,
    ) -> Self {
        Self::new(name, move |keys| PerKey { filter: build(keys), insert, contains, bytes })
    }

    pub fn slow(self) -> Self {
        Self { slow: true, ..self.up_to(7) }
    }

    pub fn up_to(self, largest: u32) -> Self {
        Self { largest, ..self }
    }
}

struct PerKey<F, Insert, Contains> {
    filter: F,
    insert: Insert,
    contains: Contains,
    bytes: fn(&F) -> usize,
}

impl<K, F, Insert, Contains> Contender<K> for PerKey<F, Insert, Contains>
where
    Insert: Fn(&mut F, &K),
    Contains: Fn(&F, &K) -> bool,
{
    fn insert_all(&mut self, keys: &[K]) {
        for key in keys {
            (self.insert)(&mut self.filter, key);
        }
    }

    fn contains_all(&self, keys: &[K], found: &mut [bool]) {
        for (key, found) in keys.iter().zip(found) {
            *found = (self.contains)(&self.filter, key);
        }
    }

    fn bytes(&self) -> u64 {
        (self.bytes)(&self.filter) as u64
    }
}
