//! Files on both sides of each rule of the format.

use super::rules::Rules;
use super::{container, elastic, variants};
use crate::script::Script;

pub fn files(script: &mut Script) {
    script.ask("keys\tints:0:48");
    let mut rules = Rules(script);
    container::prefix(&mut rules);
    container::encoding(&mut rules);
    container::fields(&mut rules);
    container::order_of_faults(&mut rules);
    variants::fixed_size(&mut rules);
    variants::scalable(&mut rules);
    variants::windows(&mut rules);
    variants::growing_window(&mut rules);
    variants::cuckoo(&mut rules);
    variants::static_filters(&mut rules);
    elastic::header(&mut rules);
    elastic::contents(&mut rules);
}
