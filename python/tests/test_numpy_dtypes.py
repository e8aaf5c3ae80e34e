"""Every dtype of NumPy obeys the law of columns. CI also runs this on the oldest NumPy allowed."""

import array
import uuid

import law
import maybeset as ms
import numpy as np
import pytest

NO_KEYS = "gFDGm"
DTYPES = [np.dtype(code) for code in np.typecodes["All"] if code not in "SUVMm"]
DTYPES += map(np.dtype, ["S40", "U40", "V3", "m8[ns]", ">i2", ">u8", ">f8", ">U9", ">M8[s]"])
TIME_UNITS = ["Y", "M", "W", "D", "h", "m", "s", "ms", "us", "ns", "ps", "fs", "as", "3M", "25ms"]
DTYPES += [np.dtype(f"M8[{unit}]") for unit in TIME_UNITS]
if hasattr(getattr(np, "dtypes", None), "StringDType"):
    DTYPES += [np.dtypes.StringDType(), np.dtypes.StringDType(na_object=None)]


def sample(dtype):
    pool = {
        "b": [True, False],
        "f": law.FLOATS,
        "S": law.BYTES,
        "U": law.TEXTS,
        "T": law.TEXTS + [getattr(dtype, "na_object", "")],
        "V": [b"ab\0", b"\0\0\0", b"123"],
        "M": [0, 1, -1, 20_484, -30_000, 86_400, "NaT"],
        "O": [1, "a", b"b", None, uuid.UUID(int=7), 2**100, np.nan],
    }.get(dtype.kind, [1, 2])
    if dtype.kind in "iu":
        pool = law.integers(8 * dtype.itemsize, dtype.kind == "i")
    return np.array(law.drawn(pool), dtype)


def listed(values):
    """As `tolist`, which makes ints of the times that a `datetime` cannot hold."""
    if values.dtype.names:
        return list(zip(*(listed(values[name]) for name in values.dtype.names), strict=True))
    if values.dtype.kind == "M":
        return [None if it is np.ma.masked or np.isnat(it) else it for it in values]
    return values.tolist()


def test_every_type_code_is_tried():
    assert {np.dtype(code).char for code in np.typecodes["All"]} <= {it.char for it in DTYPES}


@pytest.mark.parametrize("dtype", DTYPES, ids=str)
def test_an_array_has_the_keys_of_its_list(dtype):
    plain = sample(dtype)
    some = np.array(law.drawn([False, False, True]))
    for whole in (plain, *(np.ma.masked_array(plain, mask) for mask in (some, np.ma.nomask, True))):
        for column in (whole, whole[3:-2], whole[::-3], whole[:0]):
            law.check(column, listed(column), refused=dtype.char in NO_KEYS)


@pytest.mark.parametrize("dtype", [it for it in DTYPES if it.kind != "T"], ids=str)
def test_a_structured_array_has_the_keys_of_its_tuples(dtype):
    records = np.empty(law.LENGTH, [("flag", "u1"), ("value", dtype)])
    records["flag"], records["value"] = law.drawn([0, 1]), sample(dtype)
    for rows in (records, records[::-3], records.view(np.recarray)):
        law.check(rows, listed(rows), refused=dtype.char in NO_KEYS)
    law.check(list(records), listed(records), refused=dtype.char in NO_KEYS)


@pytest.mark.parametrize("unit", TIME_UNITS)
def test_a_time_is_its_text_as_numpy_works_it_out(unit):
    def text(time):
        day, clock = np.datetime_as_string(time, None if unit[-1] == "s" else "s").split("T")
        if "." in clock:
            clock = clock.rstrip("0").rstrip(".")
        sign, (year, rest) = "-" * day.startswith("-"), day.lstrip("-").split("-", 1)
        return f"{sign}{int(year):04}-{rest} {clock}".removesuffix(" 00:00:00")

    times = sample(np.dtype(f"M8[{unit}]"))
    law.check(times, [None if np.isnat(time) else text(time) for time in times])


def test_a_masked_record_has_null_parts():
    records = np.ma.masked_array(np.array([(1, 2)] * 3, "i4,i4"), [(0, 1), (1, 1), (0, 0)])
    law.check(records, [(1, None), None, (1, 2)])


def test_a_mask_holds_across_batches_and_long_keys():
    for values in (np.arange(10_000), np.array([f"{number:0300}" for number in range(10_000)])):
        column = np.ma.masked_array(values, np.arange(10_000) % 7 == 0)
        assert ms.StaticFilter(column, 1e-9) == ms.StaticFilter(column.tolist(), 1e-9)
        assert (ms.StaticFilter(values).contains_many(column) == ~column.mask).all()


def test_s_drops_trailing_zeros_as_numpy_does_and_v_keeps_them():
    assert ms.StaticFilter(np.array([b"ab\0"], "S3")) == ms.StaticFilter([b"ab"])
    for raw in (np.array([b"ab\0"], "V3"), [np.void(b"ab\0")]):
        assert ms.StaticFilter(raw) == ms.StaticFilter([b"ab\0"])


def test_a_buffer_is_not_trusted_where_it_differs_from_the_items():
    class Cents(np.ndarray):
        def __iter__(self):
            return (100 * int(value) for value in self.view(np.ndarray))

    law.check(np.array([1, 2]).view(Cents), [100, 200])
    law.check(np.array([0, 2], "u1").view(bool), [False, True])
    law.check(array.array("u", "a\0"), ["a", "\0"])


def test_nan_of_any_width_is_a_null():
    for nulls in (np.full(2, np.nan), np.full(2, np.nan, "f4"), [np.float32("nan"), np.nan]):
        assert ms.BlockedFilter(10).add_many(nulls).tolist() == [False, False]
