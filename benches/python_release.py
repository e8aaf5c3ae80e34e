"""Times the installed package beside an earlier build of it, and prints a Markdown table.

pip install . pandas polars pyarrow
pip install --no-deps --target old git+file://$PWD@COMMIT
python benches/python_release.py old
"""

import importlib.util
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import maybeset
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

KEYS = 10**6
CALLS = 10**5
TURNS = 31


def load_earlier(directory: str) -> Any:
    """Its native module, under another name, so that the two can take turns in one process."""
    (library,) = Path(directory, "maybeset").glob("_native*.so")
    spec = importlib.util.spec_from_file_location("earlier._native", library)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def add_each(seen: Any, keys: Any) -> None:
    add = seen.add
    for key in keys:
        add(key)


def ask_each(seen: Any, keys: Any) -> None:
    for key in keys:
        key in seen  # noqa: B015


def method(name: str) -> Callable[[Any, Any], Any]:
    return lambda seen, keys: getattr(seen, name)(keys)


def speed_ratio(earlier: Any, work: Callable[[Any, Any], Any], keys: Any) -> float:
    ratios = []
    for turn in range(TURNS):
        times = {}
        for package in (earlier, maybeset) if turn % 2 else (maybeset, earlier):
            seen = package.BlockedFilter(KEYS)
            # The first questions to a filter are slower, since they are checked for a mismatch.
            work(seen, keys[:10_000])
            started = time.perf_counter_ns()
            work(seen, keys)
            times[package] = time.perf_counter_ns() - started
        ratios.append(times[earlier] / times[maybeset])
    return statistics.median(ratios)


def main(earlier: Any) -> None:
    ints = [number * 97 for number in range(KEYS)]
    texts = [f"https://ex.com/users/{number}" for number in range(KEYS)]
    gaps = [None if number % 10 == 0 else number for number in range(KEYS)]
    columns = {
        "list of int": ints,
        "list of str": texts,
        "NumPy int": np.array(ints),
        "Arrow int": pa.array(ints),
        "Arrow int with nulls": pa.array(gaps),
        "Arrow text": pa.array(texts),
        "polars text": pl.Series(texts),
        "pandas text": pd.Series(texts),
        "pandas Int64": pd.Series(ints, dtype="Int64"),
        "pandas Int64 with nulls": pd.Series(gaps, dtype="Int64"),
        "pandas category": pd.Series(texts[:1_000] * 1_000, dtype="category"),
    }
    print("| Speed over the earlier build | adding | asking |\n|---|--:|--:|")
    rows: list[Any] = [("one int", ints[:CALLS], add_each, ask_each)]
    rows += [("one str", texts[:CALLS], add_each, ask_each)]
    rows += [(*column, method("update"), method("contains_many")) for column in columns.items()]
    for name, keys, add, ask in rows:
        adding, asking = (speed_ratio(earlier, work, keys) for work in (add, ask))
        print(f"| {name} | {adding:.2f} | {asking:.2f} |", flush=True)


if __name__ == "__main__":
    main(load_earlier(sys.argv[1]))
