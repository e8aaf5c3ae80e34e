//! The segments together, and how they are made.

use alloc::{boxed::Box, vec::Vec};
use core::fmt;

use maybeset_core::engine::{AlignedBytes, Label, Target, settings};
use maybeset_core::{Build, Config, Error, Kernel, KeyHasher, Plan};

use crate::bucket::Width;
use crate::segment::{SEGMENTS, Segment};
use crate::sizing::Start;

pub const NAME: &str = "elastic";

/// What all the segments have in common. No insert changes it.
#[derive(Clone, Copy)]
pub struct Setup {
    pub width: Width,
    pub hasher: KeyHasher,
    pub kernel: Kernel,
    pub target: Option<Target>,
    pub max_memory: Option<u64>,
    pub label: Label,
}

/// Every kernel gives the same filter, so the kernel is left out.
impl PartialEq for Setup {
    fn eq(&self, other: &Self) -> bool {
        (self.width, self.hasher, self.label) == (other.width, other.hasher, other.label)
            && (self.target, self.max_memory) == (other.target, other.max_memory)
    }
}

/// An elastic filter over arrays of type `B`.
#[derive(Clone, PartialEq)]
pub struct ElasticTable<B = AlignedBytes> {
    pub(crate) setup: Setup,
    /// Boxed, since every `AnyFilter` and view is as large as the largest variant.
    pub(crate) segments: Box<[Segment<B>; SEGMENTS]>,
}

/// # Panics
/// If there are not eight.
pub fn boxed<B>(segments: Vec<Segment<B>>) -> Box<[Segment<B>; SEGMENTS]> {
    segments.try_into().ok().expect("there are eight segments")
}

impl ElasticTable {
    pub(crate) fn zeroed(setup: Setup, buckets: [u64; SEGMENTS]) -> Result<Self, Error> {
        let segments = buckets.into_iter().map(|buckets| Segment::zeroed(setup.width, buckets));
        Ok(Self { setup, segments: boxed(segments.collect::<Result<_, _>>()?) })
    }
}

impl Build for ElasticTable {
    fn with_config(config: Config) -> Result<Self, Error> {
        let settings = settings(config);
        let (start, target) = Start::resolve(&settings)?;
        let setup = Setup {
            width: start.width,
            hasher: settings.hasher,
            kernel: settings.kernel,
            target,
            max_memory: settings.max_memory,
            label: Label::NONE,
        };
        Self::zeroed(setup, start.segment_buckets())
    }

    fn plan(config: Config) -> Result<Plan, Error> {
        Start::resolve(&settings(config)).map(|(start, target)| start.plan(target))
    }

    fn empty_like(&self) -> Result<Self, Error> {
        Self::zeroed(self.setup, self.segments.each_ref().map(Segment::starting_buckets))
    }
}

impl<B> fmt::Debug for ElasticTable<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entry(&"width", &self.setup.width.bits)
            .entry(&"doublings", &self.segments.each_ref().map(|segment| segment.doublings))
            .entry(&"target", &self.setup.target)
            .entry(&"hasher", &self.setup.hasher)
            .finish()
    }
}
