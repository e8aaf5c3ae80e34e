//! Any policy, with a list of the filters that the database has read through it.

use std::sync::{Arc, Mutex};

use slatedb::filter_policy::{Filter, FilterBuilder, FilterPolicy};

pub struct Watched {
    policy: Arc<dyn FilterPolicy>,
    decoded: Mutex<Vec<Arc<dyn Filter>>>,
}

impl Watched {
    pub fn new(policy: Arc<dyn FilterPolicy>) -> Arc<Self> {
        Arc::new(Self { policy, decoded: Mutex::default() })
    }

    pub fn filters(&self) -> Vec<Arc<dyn Filter>> {
        self.decoded.lock().expect("nothing panics while it is held").clone()
    }
}

impl FilterPolicy for Watched {
    fn name(&self) -> &str {
        self.policy.name()
    }

    fn builder(&self) -> Box<dyn FilterBuilder> {
        self.policy.builder()
    }

    fn decode(&self, data: &[u8]) -> Arc<dyn Filter> {
        let filter = self.policy.decode(data);
        self.decoded.lock().expect("nothing panics while it is held").push(filter.clone());
        filter
    }

    fn estimate_size(&self, num_keys: usize) -> usize {
        self.policy.estimate_size(num_keys)
    }

    fn supports_prefix_queries(&self) -> bool {
        self.policy.supports_prefix_queries()
    }
}
