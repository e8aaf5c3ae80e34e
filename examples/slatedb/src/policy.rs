//! The adapter: SlateDB's `FilterPolicy`, with a blocked filter for each table.

use std::sync::Arc;

use maybeset::prelude::{BlockedFilter, FilterExt, Persist};
use maybeset::{Builder, SharedView, Sizing};
use slatedb::RowEntry;
use slatedb::bytes::BufMut;
use slatedb::filter_policy::{Filter, FilterBuilder, FilterPolicy, FilterQuery, FilterTarget};

pub struct MaybesetPolicy(Sizing);

impl MaybesetPolicy {
    /// Refuses a bad size now, since the traits below cannot fail.
    pub fn new(sizing: Sizing) -> Result<Self, maybeset::Error> {
        BlockedFilter::builder().estimated_bytes(sizing)?;
        Ok(Self(sizing))
    }
}

impl FilterPolicy for MaybesetPolicy {
    /// The stored bytes say their own variant, size and hasher, so one name serves them all.
    fn name(&self) -> &str {
        "maybeset"
    }

    fn builder(&self) -> Box<dyn FilterBuilder> {
        Box::new(TableKeys { keys: BlockedFilter::builder(), sizing: self.0 })
    }

    fn decode(&self, data: &[u8]) -> Arc<dyn Filter> {
        Arc::new(TableFilter(SharedView::new(data.to_vec()).ok()))
    }

    fn estimate_size(&self, num_keys: usize) -> usize {
        BlockedFilter::builder().estimated_bytes_for(num_keys as u64, self.0).unwrap_or(0) as usize
    }

    fn supports_prefix_queries(&self) -> bool {
        false
    }
}

struct TableKeys {
    keys: Builder<BlockedFilter>,
    sizing: Sizing,
}

impl FilterBuilder for TableKeys {
    fn add_entry(&mut self, entry: &RowEntry) {
        self.keys.push(&entry.key[..]);
    }

    fn build(&mut self) -> Arc<dyn Filter> {
        let filter = std::mem::take(&mut self.keys).build(self.sizing);
        Arc::new(TableFilter(filter.and_then(|filter| SharedView::new(filter.to_bytes())).ok()))
    }
}

/// `None` if it could not be built or read. It then rules nothing out, which costs only time.
#[derive(Clone)]
struct TableFilter(Option<SharedView>);

impl TableFilter {
    fn bytes(&self) -> &[u8] {
        self.0.as_ref().map_or(&[], SharedView::as_bytes)
    }
}

impl Filter for TableFilter {
    fn might_match(&self, query: &FilterQuery) -> bool {
        match (&self.0, &query.target) {
            (Some(view), FilterTarget::Point(key)) => view.contains(&key[..]),
            _ => true,
        }
    }

    fn encode(&self, writer: &mut dyn BufMut) {
        writer.put_slice(self.bytes());
    }

    fn size(&self) -> usize {
        self.bytes().len()
    }

    /// It owns no spare bytes, so a clone will do.
    fn clamp_allocated_size(&self) -> Arc<dyn Filter> {
        Arc::new(self.clone())
    }
}
