import copy
import datetime
import doctest
import pickle
import time

import maybeset as ms
import numpy as np
import pytest

MERGING = [ms.BlockedFilter, ms.ClassicFilter, ms.PartitionedFilter, ms.CountingFilter]
MERGING += [ms.RegisterFilter]
MUTABLE = [*MERGING, ms.ScalableFilter, ms.ElasticFilter, ms.WindowFilter, ms.CuckooFilter]


def holding(cls, keys, **options):
    made = cls(1_000, 1e-6, **options)
    made.update(keys)
    return made


def every_class():
    foreign = ms.ForeignFilter("spark-v2", "int32", 1_000, 1e-6, seed=-3, xxhash64=True)
    foreign.update(range(100))
    return [
        *(holding(cls, range(100), secret=bytes(16)) for cls in MUTABLE),
        ms.StaticFilter(range(100), 1e-6, seed=7),
        ms.StaticMap({key: key for key in range(100)}, 1e-6),
        foreign,
    ]


def test_the_package_docstring_runs():
    assert tuple(doctest.testmod(ms)) == (0, 3)


@pytest.mark.parametrize("cls", MUTABLE)
def test_adding_and_asking(cls):
    seen = cls(1_000, 1e-6)
    assert not seen and seen.add("a") and not seen.add(b"a") and "a" in seen and seen
    assert seen.add_many(["a", "b", None, "b"]).tolist() == [False, True, False, False]
    assert seen.stats().variant in cls.__name__.lower() and cls.__name__ in repr(seen)
    seen.clear()
    assert "a" not in seen and seen == seen.empty_like()


@pytest.mark.parametrize("original", every_class(), ids=lambda made: type(made).__name__)
def test_every_form_comes_back(original, tmp_path):
    foreign = isinstance(original, ms.ForeignFilter)
    keys = {"key_type": "int32", "xxhash64": True} if foreign else {}
    original.save(tmp_path / "f")
    for same in (
        original.copy(),
        copy.copy(original),
        copy.deepcopy(original),
        pickle.loads(pickle.dumps(original)),
        ms.from_bytes(bytearray(original.to_bytes()), **keys),
        ms.load(tmp_path / "f", **keys),
    ):
        assert type(same) is type(original) and same == original and same is not original
    if not foreign:
        view = pickle.loads(pickle.dumps(ms.load(tmp_path / "f", mmap=True)))
        assert view.contains_many(range(200)).tolist() == [True] * 100 + [False] * 100
        assert not hasattr(view, "add") and view.stats() == original.stats()


@pytest.mark.parametrize("cls", MERGING)
def test_set_operators(cls):
    left, right = holding(cls, [1, 2]), holding(cls, [2, 3], key_label="int64")
    assert (left | right).contains_many([1, 2, "3", 4]).tolist() == [True, True, True, False]
    assert (left & right).contains_many([1, 2, 3]).tolist() == [False, True, False]
    assert left <= left | right and left | right >= right and not left <= right
    assert round(left.estimated_overlap(right)) == 1
    same = left
    left |= right
    left &= right
    left &= left
    assert left is same and 1 not in left and 3 in left
    with pytest.raises(ValueError, match="hasher"):
        left | holding(cls, [], seed=1)
    with pytest.raises(TypeError):
        left | {1}


@pytest.mark.parametrize("cls", [ms.CountingFilter, ms.CuckooFilter])
def test_removing_and_counting(cls):
    live = holding(cls, ["a", "a", "b", "c"])
    assert live.count("a") == 2 and live.remove("a") and live.count("a") == 1
    assert live.remove_many(np.array(["b", "c", "d"])) == 2 and not live.remove("b")


@pytest.mark.parametrize("cls", [ms.ScalableFilter, ms.ElasticFilter])
def test_a_filter_that_grows_needs_no_capacity_and_keeps_its_rate(cls):
    seen, keys = cls(), np.arange(200_000)
    seen.update(keys)
    assert seen.contains_many(keys).all() and seen.contains_many(-1 - keys).mean() < 0.01
    stats = seen.stats()
    assert stats.meets_target and stats.estimated_len == pytest.approx(200_000, rel=0.03)


def test_the_three_ways_to_size():
    assert ms.BlockedFilter(1e6, 0.01).stats().capacity == 10**6
    assert 9_900 < ms.BlockedFilter(1_000, memory=10_000).stats().memory_bytes <= 10_000
    assert ms.ClassicFilter(bits=10, hashes=3).stats().bits == 10
    assert ms.CountingFilter(10, counter_bits=8).to_classic() == ms.ClassicFilter(10)
    assert ms.ScalableFilter().stats().target_fp_rate == 0.01
    assert ms.plan("static", 10**6)["memory_bytes"] < 950_000


@pytest.mark.parametrize("cls", [*MUTABLE, ms.StaticFilter, ms.StaticMap])
def test_every_class_takes_every_hasher(cls):
    def hasher(**options):
        made = holding(cls, [1], **options) if cls in MUTABLE else cls({1: 1}, **options)
        loaded = ms.from_bytes(made.to_bytes())
        assert 1 in loaded
        return loaded.stats().hasher

    quick, xxh3 = hasher(hasher="quick"), hasher(hasher="xxh3")
    assert quick == "quick" and xxh3 == hasher(seed=0) != hasher(hasher="xxh3", seed=1)
    assert hasher() == (quick if cls is ms.RegisterFilter else xxh3)


def test_a_failed_add_many_says_what_it_added():
    def interrupted():
        yield from ["a", None, "c"]
        raise KeyboardInterrupt

    seen = ms.BlockedFilter(10_000, 1e-9)
    for error, keys, answers in [
        (TypeError, ["a", "b", 1.5], [True, True]),
        (KeyboardInterrupt, interrupted(), [False, False, True]),
        (ValueError, np.array([*map(str, range(5_000)), "\ud800"]), [True] * 5_000),
        (TypeError, 5, []),
    ]:
        with pytest.raises(error) as caught:
            seen.add_many(keys)
        assert caught.value.answers.tolist() == answers


def test_a_ttl_goes_by_the_clock():
    brief, long = ms.WindowFilter(10, ttl=0.02), ms.WindowFilter(10, ttl=datetime.timedelta(days=1))
    assert brief.add("a") and long.add("a") and long.ttl == 86_400
    time.sleep(0.03)
    assert "a" not in brief and "a" in ms.from_bytes(long.to_bytes())


def test_a_static_map_gives_values(tmp_path):
    file_of = ms.StaticMap([("ann", 3), ("bob", 2**64 - 1)], 1e-6)
    assert file_of.get_many(["ann", None, "eve", "bob"]).tolist() == [3, None, None, 2**64 - 1]
    file_of.save(tmp_path / "map")
    assert ms.load(tmp_path / "map", mmap=True).get("ann") == 3 and file_of.get("eve") is None


@pytest.mark.parametrize(
    ("error", "cause", "call"),
    [
        (ValueError, "capacity", lambda: ms.BlockedFilter(0)),
        (ValueError, "capacity", lambda: ms.BlockedFilter(-1)),
        (ValueError, "fp_rate", lambda: ms.BlockedFilter(1, 2)),
        (ValueError, "16 bytes", lambda: ms.BlockedFilter(1, secret=b"short")),
        (ValueError, "'quick' or 'xxh3'", lambda: ms.BlockedFilter(1, hasher="md5")),
        (ValueError, "no seed", lambda: ms.RegisterFilter(1, hasher="quick", seed=1)),
        (ValueError, "secret", lambda: ms.BlockedFilter(1, hasher="xxh3", secret=bytes(16))),
        (TypeError, "capacity", lambda: ms.BlockedFilter("many")),
        (TypeError, "growth", lambda: ms.BlockedFilter(1, growth=2)),
        (TypeError, "bits and hashes", lambda: ms.BlockedFilter(bits=8)),
        (TypeError, "grow=True", lambda: ms.WindowFilter(fp_rate=0.01, ttl=60)),
        (ValueError, "text,fold-case", lambda: "" in ms.BlockedFilter(1, key_label="lower")),
        (ValueError, "text,fold-case", lambda: ms.StaticFilter(["a"], key_label="ignore-case")),
        (ValueError, "ttl", lambda: ms.WindowFilter(1, ttl=-1)),
        (MemoryError, "allocate", lambda: ms.BlockedFilter(2**52)),
        (MemoryError, "limit", lambda: ms.BlockedFilter(10**6, max_memory=10)),
        (FileNotFoundError, "no-such", lambda: ms.load("no-such")),
        (OSError, "no-such", lambda: ms.BlockedFilter(1).save("no-such/f")),
        (ValueError, "truncated", lambda: ms.from_bytes(ms.BlockedFilter(1).to_bytes()[:-1])),
        (ValueError, "key_type", lambda: ms.from_bytes(b"\x01\x07\0\0\0\x01" + bytes(8))),
        (ValueError, "merged", lambda: ms.ScalableFilter() | ms.ScalableFilter()),
        (ValueError, "merged", lambda: ms.ElasticFilter() | ms.ElasticFilter()),
        (TypeError, "growth", lambda: ms.ElasticFilter(growth=2)),
        (ValueError, "two values", lambda: ms.StaticMap([("a", 1), ("a", 2)])),
        (ValueError, "out of range", lambda: ms.StaticMap({"a": -1})),
        (TypeError, "unhashable", lambda: hash(ms.BlockedFilter(1))),
    ],
)
def test_errors_are_pythons_own_and_name_the_cause(error, cause, call):
    with pytest.raises(error, match=cause):
        call()
