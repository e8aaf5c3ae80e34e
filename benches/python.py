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
TURNS = 5
# One-key calls in a turn, and the keys given to the pure-Python peer, which is far slower.
CALLS = 400_000
SLOW_CALLS = 20_000
MAKERS: dict[str, Callable[[int], Any]] = {
    "maybeset": lambda count: maybeset.BlockedFilter(count, RATE),
    "abloom": lambda count: abloom.BloomFilter(count, RATE, serializable=True),
    "rbloom": lambda count: rbloom.Bloom(count, RATE),
    "fastbloom-rs": lambda count: fastbloom_rs.BloomFilter(count, RATE),
    "pybloom-live": lambda count: pybloom_live.BloomFilter(count + TURNS * CALLS, RATE),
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
    for turn in range(TURNS):
        present, mixed = (random.integers(top, size=CALLS).tolist() for top in (count, 2 * count))
        for name, make in MAKERS.items():
            calls = SLOW_CALLS if name == "pybloom-live" else CALLS
            if name in ("maybeset", "abloom") or (turn == 0 and calls == CALLS):
                filters[name] = make(count)
                times[name, "update"].append(per_key(update, filters[name], keys))
            # New objects each time, since a str remembers its hash.
            for call, work, numbers in (("add", add_each, present), ("in", ask_each, mixed)):
                fresh = [spell(number) for number in numbers[:calls]]
                times[name, call].append(per_key(work, filters[name], fresh))
        for label, column in columns.items():
            times["maybeset", label].append(per_key(update, MAKERS["maybeset"](count), column))

    absent = [spell(number) for number in range(count, count + CALLS)]
    for name, seen in filters.items():
        cells = [times[name, call] for call in ("add", "in", "update", "NumPy", "Arrow")]
        row = " | ".join(f"{statistics.median(cell):.1f}" if cell else "" for cell in cells)
        rate = f"{sum(key in seen for key in absent) / CALLS:.2%}" if cells[2] else ""
        print(f"| {count:.0e} {kind} | {name} | {row} | {rate} |".replace("e+0", "e"), flush=True)


if __name__ == "__main__":
    print("| ns per key | | `add` | `in` | `update(list)` | NumPy | Arrow | rate |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for size in (10**6, 10**7):
        race(size, "int", lambda number: number * 97 % 2**31)
        race(size, "str", lambda number: f"https://ex.com/users/{number}")
