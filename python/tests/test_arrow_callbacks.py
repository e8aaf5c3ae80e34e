"""A producer of Arrow data may wait for threads that need the GIL, so no callback runs with it."""

import contextlib
import ctypes
import errno
import pickle
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import maybeset as ms
import pyarrow as pa
import pytest
from pyarrow import dataset, parquet
from test_processes import run

SOURCES = {
    "scanner": "dataset.Scanner.from_batches(iter(batches), schema=table.schema).to_reader()",
    "fragment": "dataset.ParquetFileFormat().make_fragment(file).scanner().to_reader()",
}


@pytest.mark.parametrize("source", SOURCES)
def test_a_scanner_that_calls_python_from_its_own_threads(source):
    run(f"""
import io, maybeset, pyarrow
from pyarrow import dataset, parquet
table = pyarrow.table({{"a": range(20_000), "b": ["1"] * 10_000 + ["x"] * 10_000}})
batches, file = table.to_batches(500), io.BytesIO()
parquet.write_table(table, file, row_group_size=500)
seen = maybeset.BlockedFilter(20_000, 1e-9)
seen.update({SOURCES[source]})
assert seen.contains_many(table).all()
# An error releases the stream while its threads are still reading.
try:
    maybeset.BlockedFilter(20_000, key_label="int64").update({SOURCES[source]})
except ValueError as error:
    assert "column 'b'" in str(error)
else:
    raise AssertionError
""")


@pytest.fixture(scope="module")
def spy(tmp_path_factory):
    library = tmp_path_factory.mktemp("spy") / "arrow_spy.so"
    source = Path(__file__).with_name("arrow_spy.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)
    return ctypes.CDLL(library)


def spied_on(spy, keys):
    def watch(capsule, name, start):
        prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
        start(ctypes.c_void_p(prototype(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, name)))
        return capsule

    def array():
        schema, array = keys.__arrow_c_array__()
        watch(schema, b"arrow_schema", spy.spy_on_schema)
        return schema, watch(array, b"arrow_array", spy.spy_on_array)

    def stream():
        return watch(keys.__arrow_c_stream__(), b"arrow_array_stream", spy.spy_on_stream)

    if hasattr(keys, "__arrow_c_array__"):
        return SimpleNamespace(__arrow_c_array__=array)
    return SimpleNamespace(__arrow_c_stream__=stream)


def failing_reader(error=OSError):
    def batches():
        yield pa.record_batch({"a": [1], "b": [2]})
        raise error

    return pa.RecordBatchReader.from_batches(pa.schema({"a": "int64", "b": "int64"}), batches())


# The keys, and the callbacks that reading them takes.
PRODUCERS = {
    "array": (pa.array([1, None]), 2),
    "nulls": (pa.nulls(3), 2),
    "refused array": (pa.array([[1]]), 2),
    "null struct": (pa.array([{"a": 1, "b": 2}, None]), 2),
    "chunks": (pa.chunked_array([[1], [], [2]]), 10),
    "table": (pa.table({"a": [1], "b": ["x"]}), 6),
    "refused table": (pa.table({"a": [1]}), 3),
    "bad value": (pa.table({"a": [1], "b": [0.5]}), 5),
    "failure": (failing_reader(), 7),
}


@pytest.mark.skipif(sys.platform != "linux", reason="it builds a shared library")
@pytest.mark.parametrize("name", PRODUCERS)
def test_no_callback_runs_with_the_gil(spy, name):
    keys, expected_calls = PRODUCERS[name]
    calls, with_gil = (ctypes.c_int.in_dll(spy, it) for it in ("calls", "calls_with_gil"))
    calls.value = with_gil.value = 0
    with contextlib.suppress(TypeError, ValueError):
        ms.BlockedFilter(10).update(spied_on(spy, keys))
    assert (calls.value, with_gil.value) == (expected_calls, 0)


@pytest.mark.parametrize(
    ("raised", "expected"),
    [(KeyboardInterrupt, KeyboardInterrupt), (OSError, OSError), (KeyError, ValueError)],
)
def test_a_stream_fails_with_the_kind_of_its_cause(raised, expected):
    seen = ms.BlockedFilter(10)
    with pytest.raises(expected) as caught:
        seen.add_many(failing_reader(raised))
    assert isinstance(caught.value, OSError) == (raised is OSError)
    assert caught.value.answers.tolist() == [True] and (1, 2) in seen


def test_a_file_that_a_stream_misses_is_an_oserror(tmp_path):
    parquet.write_table(pa.table({"a": [1], "b": [2]}), tmp_path / "gone.parquet")
    files = dataset.dataset(tmp_path)
    (tmp_path / "gone.parquet").unlink()
    with pytest.raises(OSError, match="gone.parquet") as caught:
        ms.BlockedFilter(10).update(files.scanner().to_reader())
    assert pickle.loads(pickle.dumps(caught.value)).errno in (errno.ENOENT, errno.EIO)
