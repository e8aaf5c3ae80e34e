"""A filter that loses its rate says so once, and one within its capacity says nothing."""

import maybeset as ms
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error")

FIXED = [ms.BlockedFilter, ms.RegisterFilter, ms.ClassicFilter, ms.PartitionedFilter]
FIXED += [ms.CountingFilter]
WAYS = {
    "add": lambda seen, keys: [seen.add(key) for key in keys.tolist()],
    "add_many": lambda seen, keys: seen.add_many(keys),
    "update, and then add": lambda seen, keys: (seen.update(keys), seen.add(0)),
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


def test_update_is_quiet_since_it_calls_no_key_old():
    seen = ms.BlockedFilter(1_000)
    seen.update(np.arange(20_000))
    assert not seen.stats().meets_target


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
