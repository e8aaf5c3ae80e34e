"""Timed filters. Their rules are tested in Rust on a simulated clock; here, the way to them."""

import subprocess
import time
import zlib

import maybeset as ms
import numpy as np
import pytest
from test_same_bytes import COMMAND

pytestmark = pytest.mark.filterwarnings("error")


def test_only_a_filter_that_grows_keeps_its_rate():
    keys, others = np.arange(50_000), np.arange(50_000, 100_000)
    growing, bounded = (ms.WindowFilter(100, ttl=3_600, grow=grow) for grow in (True, False))
    growing.update(keys)
    with pytest.warns(UserWarning, match="grow=True"):
        bounded.update(keys)
    for seen in (growing, bounded):
        assert seen.contains_many(keys).all()
    assert growing.contains_many(others).mean() < 0.01 < bounded.contains_many(others).mean()
    stats = ms.from_bytes(growing.to_bytes()).stats()
    assert stats.grows and stats.meets_target and not stats.len_is_lower_bound
    assert bounded.stats().grows is False and bounded.stats().len_is_lower_bound


def test_memory_comes_back_after_a_burst():
    seen = ms.WindowFilter(ttl=0.02, grow=True)
    small = seen.stats().memory_bytes
    seen.update(np.arange(200_000))
    time.sleep(0.04)
    assert not seen and seen.stats().memory_bytes <= small


def test_the_ttl_and_the_time_can_be_read():
    seen = ms.WindowFilter(10, ttl=90)
    for source in (seen, seen.stats()):
        assert source.ttl == 90 and source.time == pytest.approx(time.time(), abs=30)
    before = seen.time
    time.sleep(0.01)
    assert seen.time > before
    by_count = ms.WindowFilter(10)
    assert by_count.time is by_count.stats().ttl is by_count.stats().grows is None


@pytest.mark.parametrize(
    "add",
    [lambda seen, **how: seen.add("a", **how), lambda seen, **how: seen.add_many(["a"], **how)[0]],
)
def test_a_key_that_is_not_renewed_becomes_new_again(add):
    # A filter by count stands in for the clock: each round ages its keys by one insert or two.
    for how, least, most in [({}, 1, 1), ({"renew": False}, 8, 11)]:
        seen, times_new = ms.WindowFilter(100, 1e-9), 0
        for number in range(1_000):
            times_new += int(add(seen, **how))
            seen.add(number)
        assert least <= times_new <= most
    timed = ms.WindowFilter(ttl=60, grow=True)
    assert timed.add_many(["a", None, "a"], renew=False).tolist() == [True, False, False]


def test_the_commands_state_is_ours(tmp_path):
    dedup = [COMMAND, "dedup", "--ttl=1h", "--state", tmp_path / "state"]
    subprocess.check_output(dedup, input=b"a\n")
    with ms.updating(tmp_path / "state") as seen:
        assert seen.ttl == 3_600 and seen.stats().grows and "a" in seen and seen.add("b")
    assert subprocess.check_output(dedup, input=b"a\nb\nc\n") == b"c\n"


def test_a_filter_from_the_future_warns_once_and_keeps_its_keys():
    seen = ms.WindowFilter(10, ttl=60)
    seen.add("a")
    with pytest.warns(UserWarning, match="ahead of the system's clock") as heard:
        ahead = ms.from_bytes(shifted(seen.to_bytes(), 86_400))
    assert len(heard) == 1 and "a" in ahead and "a" in ahead.copy()
    assert ahead.time > time.time() + 86_000


def test_a_clock_that_is_far_ahead_has_a_way_back():
    seen = ms.WindowFilter(10, ttl=60)
    seen.add("a")
    with pytest.warns(UserWarning, match=r"reset_clock\(\)"):
        ahead = ms.from_bytes(shifted(seen.to_bytes(), 10**9))
    ahead.reset_clock()
    again = ms.from_bytes(ahead.to_bytes())
    assert "a" in again and again.time == pytest.approx(time.time(), abs=45)


def test_a_filter_from_another_clock_says_that_its_keys_are_gone(tmp_path):
    def update(path):
        with ms.updating(path) as seen:
            return seen

    # Thirty years back, a time still takes five bytes.
    seen, back, path = ms.WindowFilter(10, ttl=60), -30 * 365 * 86_400, tmp_path / "old"
    assert not ms.from_bytes(shifted(seen.to_bytes(), back))
    seen.add("a")
    path.write_bytes(shifted(seen.to_bytes(), back))
    for opened in (ms.load, lambda path: ms.from_bytes(path.read_bytes()), update):
        with pytest.warns(UserWarning, match="30 years behind the system's clock") as heard:
            old = opened(path)
        assert len(heard) == 1 and "a" not in old


def shifted(stored, seconds):
    """The stored filter with its time moved, and both of its checksums made right again."""

    def varint(seconds):
        return bytes(seconds >> 7 * at & 0x7F | (0x80 if at < 4 else 0) for at in range(5))

    def checksum(data):
        return zlib.crc32(data).to_bytes(4, "little")

    end = next(at for at in range(60, 999, 64) if checksum(stored[:at]) == stored[at : at + 4])
    head, arrays = stored[:end], stored[end + 4 : -4]
    then = next(it for it in range(int(time.time()), 0, -1) if varint(it) in head)
    head = head.replace(varint(then), varint(then + seconds))
    return head + checksum(head) + arrays + checksum(head + arrays)


@pytest.mark.parametrize(
    ("error", "cause", "options"),
    [
        (ValueError, "ttl", {"ttl": 0, "grow": True}),
        (ValueError, "ttl", {"ttl": float("nan"), "grow": True}),
        (TypeError, "ttl", {"ttl": "1h", "grow": True}),
        (TypeError, "grow needs a ttl", {"grow": True}),
        (ValueError, "grow", {"capacity": 10, "memory": 10_000, "ttl": 1, "grow": True}),
        (MemoryError, "limit", {"ttl": 1, "grow": True, "max_memory": 10}),
    ],
)
def test_bad_options_name_the_cause(error, cause, options):
    with pytest.raises(error, match=cause):
        ms.WindowFilter(**options)
