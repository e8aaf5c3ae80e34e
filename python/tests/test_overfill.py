"""A filter that loses its rate says so once, and one within its capacity says nothing."""

import warnings

import maybeset as ms
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error")

FIXED = [ms.BlockedFilter, ms.RegisterFilter, ms.ClassicFilter, ms.PartitionedFilter]
FIXED += [ms.CountingFilter]
WAYS = {
    "add": lambda seen, keys: [seen.add(key) for key in keys.tolist()],
    "add_many": lambda seen, keys: seen.add_many(keys),
    "update": lambda seen, keys: seen.update(keys),
    "generator": lambda seen, keys: seen.add_many(iter(keys.tolist())),
}


def assert_warns_once(insert, hint="capacity of 1000 keys.*larger capacity"):
    with pytest.warns(UserWarning, match=hint) as heard:
        insert()
    insert()
    assert len(heard) == 1 and heard[0].filename == __file__


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("cls", FIXED)
def test_only_keys_past_the_capacity_warn(cls, way):
    seen = cls(1_000)
    for _ in range(5):
        WAYS[way](seen, np.arange(1_000))
    assert_warns_once(lambda: WAYS[way](seen, np.arange(20_000)))
    assert seen.contains_many(np.arange(20_000)).all()


def test_update_warns_of_new_keys_that_follow_many_repeats():
    seen = ms.BlockedFilter(1_000)
    for _ in range(50):
        seen.update(np.arange(1_000))
    assert_warns_once(lambda: seen.update(np.arange(1_500)))


@pytest.mark.parametrize("insert", ["add_many", "update"])
@pytest.mark.parametrize("cls", [ms.ElasticFilter, ms.ScalableFilter, ms.CuckooFilter])
def test_a_capped_filter_warns_before_ten_times_its_rate(cls, insert):
    seen = cls(5_000, 1e-6, max_memory=200_000)
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        for start in range(0, 100_000, 500):
            getattr(seen, insert)(np.arange(start, start + 500))
            if heard or seen.stats().current_fp_rate >= 1e-5:
                break
    assert len(heard) == 1 and "max_memory" in str(heard[0].message)
    assert seen.stats().room == 0


def test_the_room_can_be_used_in_silence():
    for seen in (ms.BlockedFilter(5_000), ms.ScalableFilter(1_000, max_memory=20_000)):
        seen.update(np.arange(-1_000, 0))
        room = seen.stats().room
        assert room > 3_500
        seen.update(np.arange(room - 200))
        assert seen.stats().meets_target and seen.stats().room < room // 10
    assert (
        ms.ElasticFilter().stats().room is ms.ClassicFilter(bits=9, hashes=1).stats().room is None
    )


def test_a_cleared_filter_can_warn_again():
    seen = ms.BlockedFilter(1_000)
    for _ in range(2):
        assert_warns_once(lambda: seen.update(np.arange(5_000)))
        seen.clear()


def test_the_warning_comes_soon_after_the_capacity():
    seen = ms.BlockedFilter(10_000)
    with pytest.raises(UserWarning):
        for key in range(13_000):
            seen.add(key)


def test_keys_that_came_by_a_load_a_copy_or_a_merge_count():
    parts = [ms.BlockedFilter(1_000) for _ in range(3)]
    merged = ms.BlockedFilter(1_000)
    for number, part in enumerate(parts):
        part.update(np.arange(1_000) + 1_000 * number)
        merged |= part
    for seen in (ms.from_bytes(merged.to_bytes()), merged.copy(), merged):
        assert_warns_once(lambda seen=seen: seen.add("one more"))
    again = merged.empty_like()
    again.add_many(np.arange(1_000))
    assert_warns_once(lambda: again.add_many(np.arange(5_000)))


def test_a_filter_that_keeps_its_rate_or_promises_none_is_quiet():
    for seen in (
        ms.ScalableFilter(100),
        ms.ElasticFilter(100),
        ms.CuckooFilter(100),
        ms.WindowFilter(100),
        ms.WindowFilter(100, ttl=3_600, grow=True),
        ms.ClassicFilter(bits=64, hashes=1),
    ):
        assert seen.add_many(np.arange(20_000)).any()


@pytest.mark.parametrize(
    ("hint", "make"),
    [
        ("max_memory", lambda: ms.ScalableFilter(100, max_memory=4_000)),
        ("max_memory", lambda: ms.ElasticFilter(100, max_memory=20_000)),
        ("grow=True", lambda: ms.WindowFilter(100, ttl=3_600)),
    ],
)
def test_the_hint_suits_the_filter(hint, make):
    seen = make()
    assert_warns_once(lambda: seen.add_many(np.arange(50_000)), hint)


@pytest.mark.parametrize("cls", [cls for cls in FIXED if cls is not ms.CountingFilter])
def test_a_shrunk_filter_keeps_its_keys_and_warns_at_its_new_capacity(cls):
    seen = cls(100_000)
    seen.update(np.arange(2_000))
    seen.shrink_to_fit()
    assert seen.stats().memory_bytes < 1.2 * cls(2_000).stats().memory_bytes
    assert seen.contains_many(np.arange(2_000)).all() and seen.stats().meets_target
    assert_warns_once(lambda: seen.update(np.arange(10_000)), "larger capacity")


def test_a_filter_that_cannot_shrink_says_why():
    for seen in (ms.CountingFilter(1_000), ms.BlockedFilter(bits=1 << 16, hashes=8)):
        with pytest.raises(ValueError, match="shrink"):
            seen.shrink_to_fit()
    with pytest.raises(TypeError, match="foreign"):
        ms.ForeignFilter("guava", "text", 1_000).shrink_to_fit()
