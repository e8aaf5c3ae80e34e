"""Times "which of these rows are new?" beside abloom and polars, and prints a Markdown table.

pip install . abloom pandas polars pyarrow

Peak memory is read from Linux, in a fresh process for each contender.
"""

import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import abloom
import maybeset
import numpy as np
import polars as pl

ROWS = 10**7
RATE = 0.01
TURNS = 5


def make_table() -> pl.DataFrame:
    """About 63% of the rows are distinct."""
    numbers = pl.Series(np.random.default_rng(1).integers(ROWS, size=ROWS))
    return pl.select(id=numbers // 4, page="https://ex.com/" + (numbers % 1009).cast(pl.String))


def ours(table: Any) -> Any:
    return maybeset.BlockedFilter(ROWS, RATE).add_many(table)


def zipped(columns: Any) -> None:
    # Its stable mode takes no tuples. `update` does not even say which rows were new.
    abloom.BloomFilter(ROWS, RATE).update(zip(*columns, strict=False))


def exact(table: pl.DataFrame) -> Any:
    return table.select(pl.struct(pl.all()).is_first_distinct())


def as_lists(table: pl.DataFrame) -> list[list[Any]]:
    return [column.to_list() for column in table]


# How each one's input is prepared, which is not measured, and its work, which is.
CONTENDERS: dict[str, tuple[Callable[[pl.DataFrame], Any], Callable[[Any], Any]]] = {
    "maybeset, polars table": (pl.DataFrame.clone, ours),
    "maybeset, pandas table": (pl.DataFrame.to_pandas, ours),
    "maybeset, Arrow table": (pl.DataFrame.to_arrow, ours),
    "abloom, `zip` of polars columns": (pl.DataFrame.get_columns, zipped),
    "abloom, `zip` of ready lists": (as_lists, zipped),
    "polars' `is_first_distinct`, exact": (pl.DataFrame.clone, exact),
}


def megabytes(name: str) -> float:
    status = Path("/proc/self/status").read_text()
    return int(re.findall(name + r":\s*(\d+)", status)[0]) * 1024 / 1e6


def print_peak(name: str) -> None:
    """The most memory that the work adds to what its input takes."""
    prepare, work = CONTENDERS[name]
    table = make_table()
    prepared = prepare(table)
    # Allocators return freed memory after a delay, which would hide some of the work's own.
    time.sleep(1.5)
    Path("/proc/self/clear_refs").write_text("5")
    before = megabytes("VmRSS")
    work(prepared)
    print(megabytes("VmHWM") - before)


def median_times() -> dict[str, float]:
    table = make_table()
    inputs = {name: prepare(table) for name, (prepare, _) in CONTENDERS.items()}
    times: dict[str, list[float]] = {name: [] for name in CONTENDERS}
    order = np.random.default_rng(2)
    for _ in range(TURNS):
        for name in order.permutation(list(CONTENDERS)).tolist():
            _, work = CONTENDERS[name]
            started = time.perf_counter_ns()
            work(inputs[name])
            times[name].append((time.perf_counter_ns() - started) / ROWS)
    return {name: statistics.median(samples) for name, samples in times.items()}


def print_table() -> None:
    times = median_times()
    first = next(iter(times.values()))
    print("| | ns a row | time over the first | peak MB |\n|---|--:|--:|--:|")
    for name, taken in times.items():
        peak = float(subprocess.check_output([sys.executable, __file__, name]))
        print(f"| {name} | {taken:.1f} | {taken / first:.1f} | {peak:.0f} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print_peak(sys.argv[1])
    else:
        print_table()
