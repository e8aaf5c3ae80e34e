"""A table's rows are the keys of their tuples, in every library and in the command."""

import datetime
import os
import subprocess
import sys
import threading
import tracemalloc
import uuid

import duckdb
import law
import maybeset as ms
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest
from test_same_bytes import COMMAND

ROWS = [("ann", 1), ("ann", None), (None, None), ("", 2), (None, 2), ("ann", 1)]
USERS, DAYS = (list(column) for column in zip(*ROWS, strict=True))
ARROW = pa.table({"user": USERS, "day": DAYS})


class Stream:
    """A library that we know nothing of. Each export starts again."""

    def __init__(self, make):
        self.make = make

    def __arrow_c_stream__(self, requested_schema=None):
        return self.make().__arrow_c_stream__()


TABLES = {
    "pandas": pd.DataFrame({"user": USERS, "day": pd.array(DAYS)}, index=list("uvwxyz")),
    "pandas objects": pd.DataFrame(ROWS, columns=["same", "same"], dtype=object),
    "polars": pl.from_arrow(ARROW),
    "polars struct": pl.from_arrow(ARROW).to_struct(),
    "arrow": ARROW,
    "record batch": ARROW.to_batches()[0],
    "reader": Stream(lambda: ARROW.to_reader(max_chunksize=4)),
    "duckdb": Stream(lambda: duckdb.from_arrow(ARROW)),
    "tuples": ROWS,
    "tuples with NA": [tuple(pd.NA if it is None else it for it in row) for row in ROWS],
}


def frames(**columns):
    table = pa.table(columns)
    return [table, table.to_pandas(), pl.from_arrow(table)]


@pytest.mark.parametrize("name", TABLES)
def test_a_row_is_its_tuple(name):
    seen = ms.BlockedFilter(10, 1e-9)
    assert seen.add_many(TABLES[name]).tolist() == [True, True, False, True, True, False]
    assert ("ann", None) in seen and ("ann", "") not in seen and (None, 1) not in seen
    law.check(TABLES[name], ROWS)


def test_the_index_that_pandas_saves_is_in_no_librarys_rows(tmp_path):
    table = pd.DataFrame({"user": ["ann", "bob", "eve", "joe"], "day": [1, 2, 3, 4]})
    table[table.day != 2].to_parquet(path := tmp_path / "filtered.parquet")
    by_polars = pl.read_parquet(path)
    assert by_polars.columns == ["user", "day", "__index_level_0__"]
    for same in (
        pd.read_parquet(path),
        pyarrow.parquet.read_table(path),
        Stream(lambda: duckdb.read_parquet(str(path))),
        by_polars,
        by_polars.to_struct(),
        by_polars.to_pandas(),
        by_polars.to_numpy(structured=True),
    ):
        law.check(same, [("ann", 1), ("eve", 3), ("joe", 4)])
    with pytest.raises(TypeError, match="pass the column itself"):
        ms.BlockedFilter(9).update(by_polars.drop("day"))


def test_a_null_part_is_rusts_none():
    def framed(*parts):
        return b"".join(len(part).to_bytes(8, "little") + part for part in parts)

    none = b"\xffnone"
    assert framed(b"a", none) in ms.StaticFilter([("a", None)], 1e-9)
    assert framed(framed(none, none), none) in ms.StaticFilter([((None, None), None)], 1e-9)
    with pytest.raises(TypeError, match="all None"):
        ms.BlockedFilter(1).add((None, None))


def test_a_null_struct_is_a_null_whatever_lies_under_it():
    mask = pa.array([False, False, True, False])
    structs = pa.StructArray.from_arrays([[0, 1, 2, 3], list("abcd")], ["n", "t"], mask=mask)
    law.check(structs[1:], [(1, "b"), None, (3, "d")])


@pytest.mark.parametrize(
    ("flags", "label"), [([], None), (["-i"], "text,fold-case"), (["--key-type=int64"], "int64")]
)
def test_the_command_gives_a_row_the_same_key(flags, label, tmp_path):
    path = tmp_path / "people.csv"
    rows = "1,,3\n1,2,3\n,,\n,2,\n" if label == "int64" else "Al,,Ray\nAl,B,Ray\n,,\n,B,\n"
    path.write_text("first,mid,last\n" + rows)
    build = [COMMAND, "build", path, "-f", "first,mid,last", "--capacity=9", "-o-", *flags]
    built = subprocess.check_output(build)
    for table in (
        pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""]),
        pl.read_csv(path),
    ):
        seen = ms.BlockedFilter(9, key_label=label)
        assert seen.add_many(table).tolist() == [True, True, False, True]
        assert seen.to_bytes() == built


def test_long_and_wide_tables_cross_batches_and_chunks():
    texts = [None if number % 7 == 0 else f"{number:0400}" for number in range(9_000)]
    long = pl.DataFrame({"text": texts}).with_columns(
        number=pl.concat([pl.Series(range(5)), pl.Series(range(5, 9_000))], rechunk=False)
    )
    wide = pl.DataFrame(np.arange(60_000).reshape(200, 300))
    for table in (long, wide):
        for label in (None, "text,fold-case"):
            expected = ms.StaticFilter(table.rows(), 1e-9, key_label=label)
            for same in (table, table.to_arrow(), table.to_pandas().astype(object)):
                assert ms.StaticFilter(same, 1e-9, key_label=label) == expected


def test_null_rows_keep_their_places_across_batches():
    gaps = [None if number % 7 == 0 else number for number in range(9_000)]
    found = ms.BlockedFilter(9_000, 1e-9).add_many(pa.table({"a": gaps, "b": gaps}))
    assert found.tolist() == [gap is not None for gap in gaps]


def test_zip_over_a_null_names_the_null():
    table = pd.DataFrame({"user": ["ann", None], "day": [1, 2]})
    with pytest.raises(TypeError, match="item 1: .* marks a null. Pass the pandas table"):
        ms.BlockedFilter(10).update(zip(table.user, table.day, strict=True))


def test_a_bad_value_is_named_and_the_rows_before_it_are_kept():
    texts = [str(number) for number in range(5_000)] + ["x", "1"]
    for table in frames(day=range(5_002), user=texts):
        seen = ms.BlockedFilter(10_000, 1e-9, key_label="int64")
        with pytest.raises(ValueError, match="column 'user', row 5000: .* not a 64-bit") as caught:
            seen.add_many(table)
        assert caught.value.answers.tolist() == [True] * 5_000
        assert (4_999, 4_999) in seen and (5_001, 1) not in seen


def test_what_is_no_table_of_keys_is_refused_by_name():
    for table in frames(user=["ann"], day=[datetime.timedelta(1)]):
        with pytest.raises(TypeError, match="column 'day'.*durations"):
            ms.BlockedFilter(1).update(table)
    for table in frames(user=["ann"], place=[{"x": 1, "y": 2}]):
        with pytest.raises(TypeError, match="column 'place'.*cannot be a key"):
            ms.BlockedFilter(1).update(table)
    for table in frames(user=["ann"]):
        with pytest.raises(TypeError, match="pass the column itself"):
            ms.BlockedFilter(1).update(table)
    with pytest.raises(TypeError, match="collect"):
        ms.BlockedFilter(1).update(pl.LazyFrame({"a": [1], "b": [2]}))


def test_rows_make_no_python_objects():
    for table in frames(day=range(100_000), user=pa.array(range(100_000)).cast(pa.string())):
        seen = ms.BlockedFilter(100_000)
        seen.update(table[:9])
        tracemalloc.start()
        seen.update(table)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        # Objects would be held 32,768 at a time, and take over a megabyte.
        assert peak < 50_000


def test_other_threads_run_while_rows_are_read():
    seen, count = ms.BlockedFilter(400_000, 1e-9), 400_000
    table = pa.table({"a": np.arange(count), "b": np.arange(count)})
    # Python then never takes the GIL from a thread, so the watcher runs only if it is given up.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)
    try:
        adding = threading.Thread(target=seen.update, args=(table,))
        adding.start()
        was_unfinished = (count - 1, count - 1) not in seen
        adding.join()
    finally:
        sys.setswitchinterval(interval)
    assert was_unfinished and (count - 1, count - 1) in seen


@pytest.mark.skipif(not os.path.exists("/proc/self/clear_refs"), reason="it needs Linux's counts")
def test_memory_does_not_grow_with_the_rows():
    script = """
import maybeset, numpy, pandas, re
def kilobytes(name):
    return int(re.search(name + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
numbers = numpy.arange(1_100_000)
table = pandas.DataFrame({"a": numbers, "b": pandas.array(numbers, "Int64"), "c": numbers})
seen = maybeset.BlockedFilter(1000)
seen.update(table[:9])
open("/proc/self/clear_refs", "w").write("5")
before = kilobytes("VmRSS")
seen.update(table)
print(kilobytes("VmHWM") - before)
"""
    # The rows' keys come to 53 MB.
    assert int(subprocess.check_output([sys.executable, "-c", script])) < 10_000


def test_a_schema_may_have_binary_metadata():
    binary = {b"\xff\x00": b"\x80", b"note": b"\xfe"}
    ids = pa.array([uuid.UUID(int=7).bytes], pa.uuid())
    schema = pa.schema([pa.field("id", ids.type, metadata=binary), ("n", pa.int64())], binary)
    table = pa.table([ids, [1]], schema=schema)
    for keys in (table, table.to_batches()[0]):
        # The label would refuse the UUID's bytes, had the extension's name been missed.
        seen = ms.BlockedFilter(10, 1e-9, key_label="int64")
        seen.update(keys)
        assert (uuid.UUID(int=7), 1) in seen
