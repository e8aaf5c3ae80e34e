"""Prints the README's ratios: the median and the range of five whole runs of side-by-side.

Usage: python benches/headline.py target/release/side-by-side [SIZES]
"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

RUNS = 5
BOOST_ONE_KEY = ["Boost.Bloom, one key"]
BOOST = [*BOOST_ONE_KEY, "Boost.Bloom, range"]
# Our row, the column of its time, and the peer's rows, of which the fastest counts.
# The AVX2 rows are there only on a CPU that has a better kernel.
COMPARISONS = [
    ("register, one key", "mixed", BOOST_ONE_KEY),
    ("register, one key", "insert", BOOST_ONE_KEY),
    ("blocked, batch", "mixed", ["sbbf-rs, XXH3"]),
    ("blocked, batch", "mixed", BOOST),
    ("blocked, batch", "insert", BOOST),
    ("blocked, one key", "mixed", BOOST_ONE_KEY),
    ("blocked with AVX2, batch", "mixed", ["sbbf-rs, XXH3"]),
    ("blocked with AVX2, batch", "mixed", BOOST),
    ("blocked with AVX2, batch", "insert", BOOST),
    ("blocked with AVX2, one key", "mixed", BOOST_ONE_KEY),
]

Run = dict[tuple[str, str], dict[str, str]]


def run_once(program: str, sizes: str) -> Run:
    names = {name for ours, _, peers in COMPARISONS for name in [f"*{ours}*", *peers]}
    with tempfile.TemporaryDirectory() as directory:
        data = Path(directory, "speed.csv")
        options = ["--parts", "u64", "--sizes", sizes, "--only", ";".join(names)]
        subprocess.run([program, *options, "--data", data], check=True, stdout=subprocess.DEVNULL)
        with data.open() as lines:
            return {(row["size"], row["name"]): row for row in csv.DictReader(lines)}


def ratio(run: Run, size: str, ours: str, column: str, peers: list[str]) -> float:
    return min(float(run[size, peer][column]) for peer in peers) / float(run[size, ours][column])


def main() -> None:
    exponents = sys.argv[2] if len(sys.argv) > 2 else "5,7,8"
    sizes = [f"1e{exponent}" for exponent in exponents.split(",")]
    runs = [run_once(sys.argv[1], exponents) for _ in range(RUNS)]
    print(f"| Ours | Job | Peer | {' | '.join(sizes)} |\n|---|---|---|{'--:|' * len(sizes)}")
    for ours, column, peers in COMPARISONS:
        if (sizes[0], ours) not in runs[0]:
            continue
        peer = "Boost.Bloom" if peers == BOOST else peers[0]
        cells = [ours, "lookup" if column == "mixed" else column, peer]
        for size in sizes:
            ratios = [ratio(run, size, ours, column, peers) for run in runs]
            cells.append(f"{median(ratios):.2f} ({min(ratios):.2f}–{max(ratios):.2f})")
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
