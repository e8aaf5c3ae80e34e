"""Times the Python package beside its peers, and prints a Markdown table.

pip install . abloom rbloom fastbloom-rs pybloom-live pyarrow
"""

import statistics
import time
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import abloom
import fastbloom_rs
import maybeset
import numpy as np
import pyarrow as pa
import pybloom_live
import rbloom

RATE = 0.01
UPDATE_TURNS = 5
CALL_TURNS = 21
# One-key calls in a turn. The pure-Python peer is far slower, so it gets fewer, and is never filled.
CALLS = 100_000
SLOW_CALLS = 5_000
SLOW = "pybloom-live"
COLUMNS = ("add", "in", "update", "NumPy", "Arrow")
MAKERS: dict[str, Callable[[int], Any]] = {
    "maybeset": lambda count: maybeset.BlockedFilter(count, RATE),
    "abloom": lambda count: abloom.BloomFilter(count, RATE, serializable=True),
    "rbloom": lambda count: rbloom.Bloom(count, RATE),
    "fastbloom-rs": lambda count: fastbloom_rs.BloomFilter(count, RATE),
    SLOW: lambda count: pybloom_live.BloomFilter(count, RATE),
}


def add_each(seen: Any, keys: list[Any]) -> None:
    add = seen.add
    for key in keys:
        add(key)


def ask_each(seen: Any, keys: list[Any]) -> None:
    for key in keys:
        key in seen  # noqa: B015


def update(seen: Any, keys: Any) -> None:
    if isinstance(seen, fastbloom_rs.BloomFilter):
        (seen.add_int_batch if isinstance(keys[0], int) else seen.add_str_batch)(keys)
    else:
        seen.update(keys)


def per_key(work: Callable[[Any, Any], None], seen: Any, keys: Any) -> float:
    started = time.perf_counter_ns()
    work(seen, keys)
    return (time.perf_counter_ns() - started) / len(keys)


def race(count: int, kind: str, spell: Callable[[int], Any]) -> None:
    keys = [spell(number) for number in range(count)]
    columns: dict[str, Any] = {"Arrow": pa.array(keys)}
    if kind == "int":
        columns["NumPy"] = np.array(keys)
    random = np.random.default_rng(1)
    times: dict[tuple[str, str], list[float]] = defaultdict(list)
    filters = {name: make(count) for name, make in MAKERS.items()}
    for turn in range(UPDATE_TURNS):
        for name, make in MAKERS.items():
            if name in ("maybeset", "abloom") or (turn == 0 and name != SLOW):
                filters[name] = make(count)
                times[name, "update"].append(per_key(update, filters[name], keys))
        for label, column in columns.items():
            times["maybeset", label].append(per_key(update, MAKERS["maybeset"](count), column))
    for _ in range(CALL_TURNS):
        for call, work, top in (("add", add_each, count), ("in", ask_each, 2 * count)):
            for name in random.permutation(list(MAKERS)).tolist():
                # New objects each time, since a str remembers its hash.
                numbers = random.integers(top, size=SLOW_CALLS if name == SLOW else CALLS)
                fresh = [spell(number) for number in numbers.tolist()]
                times[name, call].append(per_key(work, filters[name], fresh))

    medians = {row: statistics.median(samples) for row, samples in times.items()}
    absent = [spell(number) for number in range(count, count + 4 * CALLS)]
    for name, seen in filters.items():
        row = " | ".join(cell(medians, name, call) for call in COLUMNS)
        rate = "" if name == SLOW else f"{sum(key in seen for key in absent) / len(absent):.2%}"
        print(f"| {count:.0e} {kind} | {name} | {row} | {rate} |".replace("e+0", "e"), flush=True)


def cell(medians: dict[tuple[str, str], float], name: str, call: str) -> str:
    """Our time, or a peer's over ours. No peer reads columns, so its list stands for them."""
    ours = medians.get(("maybeset", call))
    theirs = medians.get((name, call), medians.get((name, "update")))
    if ours is None or theirs is None:
        return ""
    return f"{ours:.1f} ns" if name == "maybeset" else f"{theirs / ours:.2f}"


if __name__ == "__main__":
    print("| Keys | | `add` | `in` | `update(list)` | NumPy | Arrow | rate |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for size in (10**6, 10**7):
        race(size, "int", lambda number: number * 97 % 2**31)
        race(size, "str", lambda number: f"https://ex.com/users/{number}")
