import array
import datetime
import ipaddress
import pathlib
import uuid

import maybeset as ms
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

INTS = [5, -7, 0, 100]
TEXTS = ["apple", "naïve ☃", "", "a long text that does not fit in a view"]
BYTES = [text.encode() for text in TEXTS]
GAPS = ["a", None, "b", None, None]
MANY = [None if number % 7 == 0 else f"{number:0400}" for number in range(9_000)]

COLUMNS = [
    *((np.array(INTS, dtype), INTS) for dtype in ["i1", "i2", "i4", "i8", ">i2", ">i8", "O"]),
    (np.array([2**64 - 1, 3], "u8"), [2**64 - 1, 3]),
    (np.array([200], "u1"), [200]),
    (np.array([True, False]), [1, 0]),
    (np.arange(20_000)[::-3], list(range(20_000))[::-3]),
    (np.arange(6).reshape(3, 2)[:, 1], [1, 3, 5]),
    (np.ma.masked_array([1, 2, 3], [0, 1, 0]), [1, None, 3]),
    (array.array("h", INTS), INTS),
    *((np.array(TEXTS, dtype), TEXTS) for dtype in ["U", ">U40", np.dtypes.StringDType(), "O"]),
    (np.array(BYTES), BYTES),
    (np.array(MANY[1:7] * 1_500), MANY[1:7] * 1_500),
    *((pa.array(INTS, kind), INTS) for kind in [pa.int8(), pa.int32(), pa.int64()]),
    *((pa.array(TEXTS, it), TEXTS) for it in [pa.string(), pa.large_string(), pa.string_view()]),
    *((pa.array(BYTES, it), BYTES) for it in [pa.binary(), pa.large_binary(), pa.binary_view()]),
    (pa.array([b"ab", b"cd"], pa.binary(2))[1:], [b"cd"]),
    (pa.array([9, None, *INTS])[1:-1], [None, *INTS[:-1]]),
    (pa.array(GAPS)[1:], GAPS[1:]),
    (pa.array(GAPS).dictionary_encode()[1:], GAPS[1:]),
    (pa.array(MANY), MANY),
    (pa.array([None, None]), [None, None]),
    (pa.array([True, None, False])[1:], [None, 0]),
    (pa.chunked_array([INTS, [], [None, 8]])[2:], [*INTS[2:], None, 8]),
    (pl.Series(INTS)[1:], INTS[1:]),
    (pl.Series(TEXTS)[1:], TEXTS[1:]),
    (pl.Series([None, None]), [None, None]),
    (pl.Series(GAPS, dtype=pl.Categorical), GAPS),
    (pd.Series(INTS).iloc[::2], INTS[::2]),
    (pd.Series([1, None], dtype="Int64"), [1, None]),
    (pd.Series(GAPS), GAPS),
    (pd.Series(GAPS, dtype="category"), GAPS),
    (pd.Series(["a", 1, np.nan, pd.NA], dtype=object), ["a", 1, None, None]),
    (pd.Index(TEXTS), TEXTS),
    ([1, None, -2, "a", 3], [1, None, -2, "a", 3]),
]


@pytest.mark.parametrize("label", [None, "text,fold-case"])
@pytest.mark.parametrize(("column", "values"), COLUMNS, ids=lambda it: type(it).__name__)
def test_a_column_has_the_keys_of_its_list(column, values, label):
    expected, by_column = (ms.BlockedFilter(10_000, 1e-9, key_label=label) for _ in range(2))
    new = [value is not None and expected.add(value) for value in values]
    assert by_column.add_many(column).tolist() == new and by_column == expected
    found = expected.contains_many(column)
    assert found.dtype == bool and found.tolist() == [value is not None for value in values]


def test_floats_are_refused_unless_asked_for():
    seen = ms.BlockedFilter(100, 1e-6)
    with_null = pd.Series([1, None])
    for floats in (with_null, np.array([1.0], "f4"), pa.array([1.0]), pl.Series([1.0]), [1.0]):
        with pytest.raises(TypeError, match="null turns a pandas"):
            seen.update(floats)
    seen.allow_floats = True
    assert seen.add(1.0) and 1 not in seen and np.float32(1) in seen

    integers = ms.BlockedFilter(100, 1e-6, key_label="int64", allow_floats=True)
    assert integers.add_many(with_null).tolist() == [True, False] and 1 in integers
    doubles = ms.BlockedFilter(100, 1e-6, key_label="double")
    doubles.update(np.array([1, 2]))
    assert doubles.contains_many([1.0, "2", 2, 2.5]).tolist() == [True, True, True, False]


def test_rarer_values_are_the_keys_that_they_stand_for():
    for value, same in [
        (np.int32(1), 1),
        (np.bool_(True), 1),
        (np.str_("a"), "a"),
        (bytearray(b"a"), "a"),
        (pathlib.PurePosixPath("a/b"), "a/b"),
        (uuid.UUID(int=258), (258).to_bytes(16)),
        (ipaddress.ip_address("::ffff:10.0.0.7"), bytes([10, 0, 0, 7])),
        (-(2**100), (-(2**100)).to_bytes(16, "little", signed=True)),
        ((np.int8(1), "a"), (1, b"a")),
    ]:
        assert ms.StaticFilter([value], 1e-9) == ms.StaticFilter([same], 1e-9)


@pytest.mark.parametrize(
    ("error", "cause", "keys"),
    [
        (TypeError, "single str", "abc"),
        (TypeError, "single str", b"abc"),
        (ValueError, "surrogate", ["\ud800"]),
        (ValueError, "surrogate", np.array(["\ud800"])),
        (ValueError, "128 bits", [2**128]),
        (TypeError, "durations", [datetime.timedelta(1)]),
        (TypeError, "durations", np.array([1], "m8[D]")),
        (TypeError, "durations", [np.timedelta64(1, "ns")]),
        (TypeError, "times of day", pa.array([datetime.time(1)])),
        (ValueError, "item 0: .* years", np.array([2**62], "M8[s]")),
        (ValueError, "item 0: .* years", np.array([2**62], "M8[W]")),
        (TypeError, "table", pd.DataFrame({"a": [1]})),
        (TypeError, "table", pl.DataFrame({"a": [1]})),
        (TypeError, "table", pa.table({"a": [1]})),
        (TypeError, "cannot be a key", pa.array([[1]])),
        (TypeError, "list cannot be a key", [[1]]),
        (ValueError, "dimension", np.zeros((2, 2), int)),
        (TypeError, "not iterable", 5),
    ],
    ids=lambda it: type(it).__name__,
)
def test_what_is_no_key_is_refused_by_name(error, cause, keys):
    with pytest.raises(error, match=cause):
        ms.BlockedFilter(10).update(keys)


def test_a_lone_none_raises_and_keys_before_a_bad_one_are_kept():
    seen = ms.BlockedFilter(10, 1e-6)
    for call in (seen.add, seen.__contains__):
        with pytest.raises(TypeError, match="NoneType"):
            call(None)
    with pytest.raises(TypeError):
        seen.update(iter(["kept", object()]))
    assert "kept" in seen


def test_text_follows_the_label_or_is_refused():
    for label, added, asked in [
        ("int64", 42, " 042"),
        ("hex", b"\x0a\xff", "0A-ff"),
        ("text,fold-case", "Straße", "STRASSE"),
        ("float", 0.1, "0.1"),
        ("int32", (1, 2), ("1", "2")),
    ]:
        seen = ms.from_bytes(ms.StaticFilter([added], 1e-9, key_label=label).to_bytes())
        assert asked in seen
        assert isinstance(asked, tuple) or seen.contains_many(pa.array([asked])).all()
    for label, cause in [("int64", "integer"), ("from the future", "does not know")]:
        with pytest.raises(ValueError, match=cause):
            ms.BlockedFilter(1, key_label=label).contains_many(np.array(["x"]))
