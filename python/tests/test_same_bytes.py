"""Python, Rust and the command make the same filters. MAYBESET names the command."""

import os
import subprocess
from pathlib import Path

import maybeset as ms
import pytest

ROOT = Path(__file__).parents[2]
COMMAND = os.environ.get("MAYBESET", ROOT / "target/debug/maybeset")
# The keys of Rust's golden files.
KEYS = [
    *("", "apple", "naïve ☃", "é", b"\x00\xff\x80", b"\x07" * 20, "m" * 130, "long " * 300),
    *(True, 200, 60_000, 4_000_000_000, 2**64 - 2, 1_000, -2, -300, -70_000, -(2**63), -9),
    *(77, -77, (2**128 - 1) // 3, -(2**127), 1.5, -0.1, float("nan"), float("inf")),
    *(("ab", "c"), (1, ("x", -1), 2.5), b"\xac\x02\x01\x05serde\x01\x02"),
    *(f"key-{number}" for number in range(100)),
]


@pytest.mark.parametrize(
    ("hasher", "options"),
    [
        ("xxh3", {}),
        ("xxh3-seeded", {"seed": 0x0123456789ABCDEF}),
        ("siphash13", {"secret": b"golden test key!"}),
    ],
)
def test_rusts_golden_files_are_rebuilt(hasher, options):
    for name, made, repeats in [
        ("v1/classic", ms.ClassicFilter(150, 1e-4, **options), 20),
        ("v1/partitioned", ms.PartitionedFilter(150, 1e-4, **options), 20),
        ("v1/blocked", ms.BlockedFilter(150, 1e-4, **options), 20),
        ("v1/counting-8-bit", ms.CountingFilter(150, memory=1500, counter_bits=8, **options), 20),
        ("v1/scalable", ms.ScalableFilter(20, 1e-3, max_memory=1 << 20, **options), 20),
        ("v2/window", ms.WindowFilter(150, 1e-3, **options), 0),
        ("v2/cuckoo", ms.CuckooFilter(120, 1e-3, **options), 0),
    ]:
        made.allow_floats = True
        for key in KEYS + ["apple"] * repeats:
            made.add(key)
        golden = ROOT / f"crates/maybeset/tests/golden/{name}.{hasher}.maybeset"
        assert made.to_bytes() == golden.read_bytes(), name


def test_rusts_golden_register_filter_is_rebuilt():
    made = ms.RegisterFilter(150, 0.01, allow_floats=True)
    for key in KEYS + ["apple"] * 20:
        made.add(key)
    golden = ROOT / "crates/maybeset/tests/golden/v2/register-one-word.quick.maybeset"
    assert made.to_bytes() == golden.read_bytes()


@pytest.mark.parametrize(
    ("options", "text", "made", "keys"),
    [
        ("", "a\né\n", ms.BlockedFilter(2), ["a", "é"]),
        ("--key-type int64", "-1\n2\n", ms.BlockedFilter(2, key_label="int64"), [-1, 2]),
        ("--key-type hex", "00ff\n", ms.BlockedFilter(1, key_label="hex"), [b"\0\xff"]),
        ("-i", "Maße\n", ms.BlockedFilter(1, key_label="text,fold-case"), ["MASSE"]),
        ("-f 2,1", "a b\n", ms.BlockedFilter(1), [("b", "a")]),
        ("--kind register", "a\n", ms.RegisterFilter(1), ["a"]),
        ("--kind elastic --capacity 9", "a\n", ms.ElasticFilter(9), ["a"]),
        ("--hasher quick", "8 bytes!\n", ms.BlockedFilter(1, hasher="quick"), ["8 bytes!"]),
        ("--kind static", "a\nb\n", ms.StaticFilter(["b", "a"]), None),
        ("--format guava --key-type int32", "5\n", ms.ForeignFilter("guava", "int32", 1), [5]),
    ],
)
def test_the_command_builds_the_same_bytes_and_reads_ours(options, text, made, keys, tmp_path):
    def run(*arguments):
        return subprocess.check_output([COMMAND, *arguments], input=text.encode())

    if keys:
        made.update(keys)
    assert run("build", *options.split(), "-o", "-") == made.to_bytes()
    made.save(tmp_path / "f")
    # Only what no label records is given again.
    flags = options.split()[-2:] if options.startswith(("-f", "--format")) else []
    assert run("check", *flags, tmp_path / "f") == text.encode()
