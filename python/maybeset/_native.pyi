from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from ipaddress import IPv4Address, IPv6Address
from os import PathLike
from typing import (
    Any,
    ClassVar,
    Literal,
    Protocol,
    Self,
    SupportsIndex,
    TypeAlias,
    TypedDict,
    Unpack,
    final,
)
from uuid import UUID

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Buffer, disjoint_base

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
    "_FileLock",
    "_restore",
    "from_bytes",
    "load",
    "plan",
]

_Path: TypeAlias = str | PathLike[str]
_Address: TypeAlias = IPv4Address | IPv6Address
_Instant: TypeAlias = date | np.datetime64
_Scalar: TypeAlias = (
    _Path | Buffer | SupportsIndex | float | UUID | _Address | _Instant | _ArrowScalar
)
_Key: TypeAlias = _Scalar | tuple[_Key | None, ...]
_KeyType: TypeAlias = Literal["text", "bytes", "utf16", "int32", "int64", "float", "double"]

class _ArrowScalar(Protocol):
    def as_py(self) -> Any: ...

class _ArrowArray(Protocol):
    def __arrow_c_array__(self) -> tuple[object, object]: ...

class _ArrowStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...

_Keys: TypeAlias = Iterable[_Key | None] | _ArrowArray | _ArrowStream

class _Hashing(TypedDict, total=False):
    hasher: Literal["quick", "xxh3"] | None
    seed: int | None
    secret: bytes | None
    key_label: str | None
    allow_floats: bool

class _Sizing(_Hashing, total=False):
    memory: int | None
    bits: int | None
    hashes: int | None
    max_memory: int | None

class _Counting(_Sizing, total=False):
    counter_bits: int

class _Scalable(_Sizing, total=False):
    growth: int
    tightening: float

class _Window(_Sizing, total=False):
    ttl: float | timedelta | None
    grow: bool

@final
class Stats:
    @property
    def variant(self) -> str: ...
    @property
    def capacity(self) -> int | None: ...
    @property
    def target_fp_rate(self) -> float | None: ...
    @property
    def bits(self) -> int: ...
    @property
    def hashes(self) -> int: ...
    @property
    def memory_bytes(self) -> int: ...
    @property
    def bits_set(self) -> int: ...
    @property
    def fill_ratio(self) -> float: ...
    @property
    def estimated_len(self) -> float: ...
    @property
    def len_is_lower_bound(self) -> bool: ...
    @property
    def load_factor(self) -> float | None: ...
    @property
    def current_fp_rate(self) -> float: ...
    @property
    def meets_target(self) -> bool: ...
    @property
    def hasher(self) -> str | None: ...
    @property
    def key_label(self) -> str | None: ...
    @property
    def layers(self) -> int | None: ...
    @property
    def counter_bits(self) -> int | None: ...
    @property
    def stuck_counters(self) -> int | None: ...
    @property
    def overflow_keys(self) -> int | None: ...
    @property
    def ttl(self) -> float | None: ...
    @property
    def time(self) -> float | None: ...
    @property
    def grows(self) -> bool | None: ...

@disjoint_base
class Filter:
    allow_floats: bool
    key_label: str | None
    __hash__: ClassVar[None]  # type: ignore[assignment]
    def __contains__(self, key: _Key, /) -> bool: ...
    def contains_many(self, keys: _Keys, /) -> NDArray[np.bool_]: ...
    def stats(self) -> Stats: ...
    def to_bytes(self) -> bytes: ...
    def save(self, path: _Path) -> None: ...
    def copy(self) -> Self: ...
    def __copy__(self) -> Self: ...
    def __deepcopy__(self, memo: object, /) -> Self: ...
    def __bool__(self) -> bool: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __le__(self, other: Self, /) -> bool: ...
    def __ge__(self, other: Self, /) -> bool: ...

class MutableFilter(Filter):
    def add(self, key: _Key, /) -> bool: ...
    def update(self, keys: _Keys, /) -> None: ...
    def add_many(self, keys: _Keys, /) -> NDArray[np.bool_]: ...
    def clear(self) -> None: ...
    def empty_like(self) -> Self: ...
    def estimated_overlap(self, other: Self, /) -> float: ...
    def __or__(self, other: Self, /) -> Self: ...
    def __ror__(self, other: Self, /) -> Self: ...
    def __ior__(self, other: Self, /) -> Self: ...
    def __and__(self, other: Self, /) -> Self: ...
    def __rand__(self, other: Self, /) -> Self: ...
    def __iand__(self, other: Self, /) -> Self: ...

@final
class BlockedFilter(MutableFilter):
    def __new__(
        cls, capacity: int | None = None, fp_rate: float | None = None, **options: Unpack[_Sizing]
    ) -> Self: ...
    def add(self, key: _Key, /) -> bool: ...

@final
class RegisterFilter(MutableFilter):
    def __new__(
        cls, capacity: int | None = None, fp_rate: float | None = None, **options: Unpack[_Sizing]
    ) -> Self: ...
    def add(self, key: _Key, /) -> bool: ...

@final
class ClassicFilter(MutableFilter):
    def __new__(
        cls, capacity: int | None = None, fp_rate: float | None = None, **options: Unpack[_Sizing]
    ) -> Self: ...
    def add(self, key: _Key, /) -> bool: ...

@final
class PartitionedFilter(MutableFilter):
    def __new__(
        cls, capacity: int | None = None, fp_rate: float | None = None, **options: Unpack[_Sizing]
    ) -> Self: ...
    def add(self, key: _Key, /) -> bool: ...

@final
class CountingFilter(MutableFilter):
    def __new__(
        cls, capacity: int | None = None, fp_rate: float | None = None, **options: Unpack[_Counting]
    ) -> Self: ...
    def add(self, key: _Key, /) -> bool: ...
    def remove(self, key: _Key, /) -> bool: ...
    def remove_many(self, keys: _Keys, /) -> int: ...
    def count(self, key: _Key, /) -> int: ...
    def to_classic(self) -> ClassicFilter: ...

@final
class CuckooFilter(MutableFilter):
    def __new__(
        cls, capacity: int | None = None, fp_rate: float | None = None, **options: Unpack[_Sizing]
    ) -> Self: ...
    def add(self, key: _Key, /) -> bool: ...
    def remove(self, key: _Key, /) -> bool: ...
    def remove_many(self, keys: _Keys, /) -> int: ...
    def count(self, key: _Key, /) -> int: ...

@final
class ScalableFilter(MutableFilter):
    def __new__(
        cls, capacity: int | None = None, fp_rate: float | None = None, **options: Unpack[_Scalable]
    ) -> Self: ...
    def add(self, key: _Key, /) -> bool: ...

@final
class ElasticFilter(MutableFilter):
    def __new__(
        cls, capacity: int | None = None, fp_rate: float | None = None, **options: Unpack[_Sizing]
    ) -> Self: ...
    def add(self, key: _Key, /) -> bool: ...

@final
class WindowFilter(MutableFilter):
    def __new__(
        cls, capacity: int | None = None, fp_rate: float | None = None, **options: Unpack[_Window]
    ) -> Self: ...
    def add(self, key: _Key, /, *, renew: bool = True) -> bool: ...
    def add_many(self, keys: _Keys, /, *, renew: bool = True) -> NDArray[np.bool_]: ...
    @property
    def ttl(self) -> float | None: ...
    @property
    def time(self) -> float | None: ...

@final
class StaticFilter(Filter):
    def __new__(cls, keys: _Keys, fp_rate: float = 0.01, **options: Unpack[_Hashing]) -> Self: ...

@final
class StaticMap(Filter):
    def __new__(
        cls,
        pairs: Mapping[Any, int] | Iterable[tuple[_Key, int]],
        fp_rate: float = 0.01,
        **options: Unpack[_Hashing],
    ) -> Self: ...
    def get(self, key: _Key, /) -> int | None: ...
    def get_many(self, keys: _Keys, /) -> np.ma.MaskedArray[Any, np.dtype[np.uint64]]: ...

@final
class MappedFilter(Filter):
    def get(self, key: _Key, /) -> int | None: ...

@final
class ForeignFilter(MutableFilter):
    def __new__(
        cls,
        format: Literal["parquet", "guava", "guava-legacy", "spark", "spark-v1", "spark-v2"],
        key_type: _KeyType,
        capacity: int | None = None,
        fp_rate: float = 0.01,
        *,
        bits: int | None = None,
        hashes: int | None = None,
        seed: int | None = None,
        xxhash64: bool = False,
    ) -> Self: ...
    def add(self, key: _Key, /) -> bool: ...

@final
class _FileLock:
    def __new__(cls, path: _Path) -> Self: ...
    @property
    def is_held(self) -> bool: ...
    def release(self) -> None: ...

def load(
    path: _Path,
    *,
    mmap: bool = False,
    verify: bool = True,
    key_type: _KeyType | None = None,
    xxhash64: bool = False,
) -> Any: ...
def from_bytes(
    data: Buffer, *, key_type: _KeyType | None = None, xxhash64: bool = False
) -> Any: ...
def plan(
    kind: str, capacity: int | None = None, fp_rate: float | None = None, **options: Any
) -> dict[str, Any]: ...
def _restore(
    source: Any,
    key_type: str | None,
    xxhash64: bool,
    allow_floats: bool,
    fingerprint: tuple[int, int] | None = None,
) -> Any: ...
