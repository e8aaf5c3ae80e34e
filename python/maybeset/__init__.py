"""Fast Bloom filters: compact sets that may wrongly say "present", and never "absent".

>>> seen = BlockedFilter(1_000_000, 0.01)
>>> seen.add("apple")
True
>>> "apple" in seen
True
"""

from ._native import (
    BlockedFilter,
    ClassicFilter,
    CountingFilter,
    CuckooFilter,
    ElasticFilter,
    Filter,
    ForeignFilter,
    MappedFilter,
    MutableFilter,
    PartitionedFilter,
    RegisterFilter,
    ScalableFilter,
    StaticFilter,
    StaticMap,
    Stats,
    WindowFilter,
    from_bytes,
    load,
    plan,
)
from ._updating import updating

__all__ = [
    "BlockedFilter",
    "ClassicFilter",
    "CountingFilter",
    "CuckooFilter",
    "ElasticFilter",
    "Filter",
    "ForeignFilter",
    "MappedFilter",
    "MutableFilter",
    "PartitionedFilter",
    "RegisterFilter",
    "ScalableFilter",
    "StaticFilter",
    "StaticMap",
    "Stats",
    "WindowFilter",
    "from_bytes",
    "load",
    "plan",
    "updating",
]
