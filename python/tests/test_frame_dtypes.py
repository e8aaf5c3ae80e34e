"""Every type of pyarrow, polars and pandas obeys the law of columns, alone and in a table."""

import datetime
import decimal
import uuid

import law
import maybeset as ms
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

UUIDS = [uuid.UUID(int=number) for number in (1, 2**127, 0x4142)]
DAYS = [datetime.date(2026, 1, 31), datetime.date(1969, 12, 31), datetime.date.min]
MOMENTS = [datetime.datetime(2026, 1, 31), datetime.datetime(1969, 12, 31, 23, 59, 59)]
# In any unit: around 1970, a midnight, and a fraction. In nanoseconds, all are whole microseconds.
TICKS = [0, 1_000, -1_000, 86_400_000, 1_769_851_000, -1_234_567_000]
UNITS = ["s", "ms", "us", "ns"]
ZONES = [None, "UTC", "America/New_York", "Asia/Kathmandu"]
SPANS = [datetime.timedelta(1)]
HOURS = [datetime.time(1)]
DECIMALS = [decimal.Decimal(1)]
WIDTHS = [(bits, signed) for bits in (8, 16, 32, 64) for signed in (True, False)]
NULL_SHARES = (0.0, 0.3, 1.0)
# The other column of each table.
TAGS = law.drawn(["1", "2"], nulls=0.3, seed=2)


def integer_name(bits, signed):
    return f"{'' if signed else 'U'}Int{bits}"


class Celsius(pa.ExtensionType):
    def __init__(self):
        super().__init__(pa.int64(), "example.celsius")

    def __arrow_ext_serialize__(self):
        return b""

    @classmethod
    def __arrow_ext_deserialize__(cls, storage_type, serialized):
        return cls()


ARROW_KEYS = [
    *((pa.type_for_alias(integer_name(*it).lower()), law.integers(*it)) for it in WIDTHS),
    *((it, law.FLOATS) for it in (pa.float16(), pa.float32(), pa.float64())),
    *((it, law.TEXTS) for it in (pa.string(), pa.large_string(), pa.string_view(), pa.json_())),
    *((it, law.BYTES) for it in (pa.binary(), pa.large_binary(), pa.binary_view())),
    (pa.binary(2), [b"a\0", b"12"]),
    (pa.null(), [None]),
    (pa.bool_(), [True, False]),
    (pa.bool8(), [0, 1, 2, -1]),
    (pa.uuid(), [it.bytes for it in UUIDS]),
    *((it, DAYS) for it in (pa.date32(), pa.date64())),
    *((pa.timestamp(unit, zone), [*TICKS, 1]) for unit in UNITS for zone in [*ZONES, "-03:30"]),
]
ARROW_OTHERS = [
    *((it, HOURS) for it in (pa.time32("s"), pa.time64("ns"))),
    (pa.duration("ns"), SPANS),
    (pa.month_day_nano_interval(), [(1, 2, 3)]),
    *((it(5), DECIMALS) for it in (pa.decimal32, pa.decimal64, pa.decimal128, pa.decimal256)),
    *((it(pa.int8()), [[1]]) for it in (pa.list_, pa.large_list, pa.list_view, pa.large_list_view)),
    (pa.list_(pa.int8(), 1), [[1]]),
    (pa.map_(pa.int8(), pa.int8()), [[(1, 2)]]),
    (pa.fixed_shape_tensor(pa.int8(), [1]), [[1]]),
    (pa.opaque(pa.int64(), "money", "bank"), [1]),
    (Celsius(), [1]),
]
UNIONS = [
    pa.UnionArray.from_sparse(pa.array([0], pa.int8()), [pa.array([1])]),
    pa.UnionArray.from_dense(pa.array([0], pa.int8()), pa.array([0], pa.int32()), [pa.array([1])]),
]


def arrow_array(kind, values):
    if isinstance(kind, pa.BaseExtensionType):
        return pa.ExtensionArray.from_storage(kind, pa.array(values, kind.storage_type))
    return pa.array(values, kind)


def encodings(array):
    """The array, a dictionary of it, and runs of it, with nulls among the values too."""
    places = pa.array(law.drawn(range(law.LENGTH), nulls=0.2), pa.uint8())
    yield array
    yield pa.DictionaryArray.from_arrays(places, array)
    for width in (pa.int16(), pa.int32(), pa.int64()):
        ends = pa.array([1, 5, 6, 17, 30, law.LENGTH], width)
        yield pa.RunEndEncodedArray.from_arrays(ends, array[2:8])


@pytest.mark.parametrize(("kind", "pool"), ARROW_KEYS + ARROW_OTHERS, ids=lambda it: str(it)[:30])
def test_arrow(kind, pool):
    refused = (kind, pool) in ARROW_OTHERS
    for nulls in NULL_SHARES:
        for whole in encodings(arrow_array(kind, law.drawn(pool, nulls))):
            chunked = pa.chunked_array([whole[:11], whole[:0], whole[11:]])
            for column in (whole, whole[3:-2], whole[9:9], chunked[2:]):
                law.check(column, column.to_pylist(), refused)
            table = pa.table({"tag": TAGS, "value": chunked})[3:]
            law.check(table, list(zip(TAGS, whole.to_pylist(), strict=True))[3:], refused)


def test_every_arrow_type_is_tried():
    tried = {kind.id for kind, _ in ARROW_KEYS + ARROW_OTHERS}
    tried |= {array.type.id for array in (*encodings(pa.array(TAGS)), *UNIONS)}
    # Structs are tables, and pyarrow cannot make the two older intervals.
    elsewhere = {"Type_STRUCT", "Type_INTERVAL_MONTHS", "Type_INTERVAL_DAY_TIME"}
    names = {name for name in dir(pa.lib) if name.startswith("Type_")} - elsewhere
    assert len(names) > 30 and not {name for name in names if getattr(pa.lib, name) not in tried}
    for union in UNIONS:
        law.check(union, [1], refused=True)


@pytest.mark.parametrize(("kind", "pool"), ARROW_KEYS, ids=lambda it: str(it)[:30])
def test_arrows_scalars_are_their_values(kind, pool):
    array = arrow_array(kind, law.drawn(pool, nulls=0.3))
    law.check(list(array), array.to_pylist())


def test_an_unknown_extensions_scalar_is_not_its_storage():
    law.check(list(arrow_array(Celsius(), [1])), [1], refused=True)


POLARS = [
    *((getattr(pl, integer_name(*it)), law.integers(*it)) for it in WIDTHS),
    *((getattr(pl, integer_name(128, it)), law.integers(128, it)) for it in (True, False)),
    *((it, law.FLOATS) for it in (pl.Float16, pl.Float32, pl.Float64)),
    *((it, law.TEXTS) for it in (pl.String, pl.Categorical, pl.Enum(law.TEXTS))),
    (pl.Binary, law.BYTES),
    (pl.Boolean, [True, False]),
    (pl.Null, [None]),
    (pl.Object, UUIDS),
    (pl.Extension("example.celsius", pl.Int64), [1, 2]),
    (pl.Date, DAYS),
    *((pl.Datetime(unit, zone), TICKS) for unit in UNITS[1:] for zone in ZONES),
    (pl.Duration, SPANS),
    (pl.Time, HOURS),
    (pl.Decimal(5), DECIMALS),
    (pl.List(pl.Int8), [[1]]),
    (pl.Array(pl.Int8, 1), [[1]]),
    (pl.Map(pl.String, pl.Int8), [{"a": 1}]),
]


@pytest.mark.parametrize(("kind", "pool"), POLARS, ids=lambda it: str(it)[:30])
def test_polars(kind, pool):
    for nulls in NULL_SHARES:
        whole = pl.Series(law.drawn(pool, nulls), dtype=kind)
        chunked = pl.concat([whole[:11], whole[11:]], rechunk=False)
        for column in (whole, whole[3:-2], whole[:0], chunked[2:]):
            law.check(column, column.to_list())
        table = pl.DataFrame({"tag": TAGS, "value": chunked})[3:]
        law.check(table, list(zip(TAGS, whole.to_list(), strict=True))[3:])


def test_every_polars_type_is_tried():
    offered = {it for it in vars(pl).values() if type(it) is type(pl.Int8)}
    # Structs are tables, and no column has one of the others.
    elsewhere = {pl.Struct, pl.DataType, pl.BaseExtension, pl.Unknown}
    assert len(offered) > 20 and offered - elsewhere == {kind.base_type() for kind, _ in POLARS}


PANDAS = [
    *((integer_name(*it), law.integers(*it)) for it in WIDTHS),
    *((it, law.FLOATS) for it in ("Float32", "Float64", "float16", "float32", "float64")),
    *((it, law.TEXTS) for it in ("str", "string[python]", "string[pyarrow]", object, "category")),
    (pd.StringDtype("python", np.nan), law.TEXTS),
    ("boolean", [True, False]),
    (object, [1, "1", b"b", *UUIDS, 2**100, ("a", None)]),
    *(("category", it) for it in ([1, 2], [1, "a"], [1, 2.5], [1, 2**70], UUIDS, MOMENTS)),
    (pd.SparseDtype(object), [1, "a"]),
    (pd.SparseDtype(float), law.FLOATS),
    (pd.ArrowDtype(pa.int32()), law.integers(32, True)),
    (pd.ArrowDtype(pa.binary()), law.BYTES),
    (pd.ArrowDtype(pa.dictionary(pa.int8(), pa.string())), law.TEXTS),
    ("period[D]", [pd.Period("2026-01-01")]),
    ("interval[float64]", [pd.Interval(0.0, 1.0)]),
    (object, DAYS + MOMENTS),
    *((f"datetime64[{unit}]", [*TICKS, 1]) for unit in UNITS),
    *((pd.DatetimeTZDtype(unit, zone), [*TICKS, 1]) for unit in UNITS for zone in ZONES[1:]),
    (pd.ArrowDtype(pa.date32()), DAYS),
    (pd.ArrowDtype(pa.timestamp("ns", "Asia/Kathmandu")), [*TICKS, 1]),
]
PANDAS_WITHOUT_NULLS = [("int16", [1, -2]), ("bool", [True, False]), ("Sparse[int]", [0, 0, 5])]
PANDAS_REFUSED = [("timedelta64[ns]", SPANS)]


@pytest.mark.parametrize(
    ("kind", "pool"), PANDAS + PANDAS_WITHOUT_NULLS + PANDAS_REFUSED, ids=lambda it: str(it)[:30]
)
def test_pandas(kind, pool):
    def listed(column):
        return [None if it is pd.NA or it is pd.NaT else it for it in column.tolist()]

    refused = (kind, pool) in PANDAS_REFUSED
    # Their lists show a null as NaN, which a filter of floats would take for a key.
    options = law.OPTIONS[:-1] if kind in ("str", "category") else law.OPTIONS
    for nulls in (0.0,) if (kind, pool) in PANDAS_WITHOUT_NULLS else NULL_SHARES:
        whole = pd.Series(law.drawn(pool, nulls), dtype=kind)
        chunked = pd.concat([whole[:11], whole[11:]])
        for column in (whole, whole[3:-2], whole[::-3], whole[:0], chunked):
            law.check(column, listed(column), refused, options)
        law.check(whole.array, listed(whole), refused, options)
        if kind != "float16":
            index = pd.Index(whole, tupleize_cols=False)
            law.check(index, listed(index), refused, options)
        parts = [None if law.is_nan(value) else value for value in listed(whole)]
        table = pd.DataFrame({"tag": TAGS, "value": chunked})[3:]
        law.check(table, list(zip(TAGS, parts, strict=True))[3:], refused)


def test_every_pandas_type_is_tried():
    offered = {getattr(pd, name) for name in dir(pd) if name.endswith("Dtype")}
    tried = {type(pd.api.types.pandas_dtype(kind)) for kind, _ in PANDAS}
    assert len(offered) > 15 and offered <= tried


def test_periods_are_refused():
    periods = pd.Series(pd.period_range("2026-01-01", periods=2))
    for column in (periods, pa.array(periods), periods.astype("category")):
        with pytest.raises(TypeError, match="convert durations, periods"):
            ms.BlockedFilter(10).update(column)


@pytest.mark.parametrize("kind", ["Int32", "category"])
def test_a_column_that_is_converted_in_slices_loses_nothing(kind):
    numbers = np.arange(600_000) % 1_000
    column = pd.Series(numbers, dtype="Int32").where(numbers % 7 > 0).astype(kind)
    found = ms.StaticFilter(range(500), 1e-9).contains_many(column)
    assert (found == (numbers < 500) & (numbers % 7 > 0)).all()
