"""Dates and instants are their text in UTC. The tests of dtypes hold each column to its list."""

import datetime as dt
import subprocess
import time
from zoneinfo import ZoneInfo

import duckdb
import law
import maybeset as ms
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import csv
from test_processes import run
from test_same_bytes import COMMAND

NEW_YORK = ZoneInfo("America/New_York")
ODD_ZONE = dt.timezone(-dt.timedelta(seconds=1, microseconds=5))
TEXTS = [
    (dt.date(2026, 1, 31), "2026-01-31"),
    (dt.datetime(2026, 1, 31), "2026-01-31"),
    (dt.datetime(2026, 1, 31, 9, 30), "2026-01-31 09:30:00"),
    (dt.datetime(2026, 1, 31, 0, 0, 0, 250_000), "2026-01-31 00:00:00.25"),
    (dt.datetime(1969, 12, 31, 23, 59, 50, 10), "1969-12-31 23:59:50.00001"),
    (dt.datetime(2026, 1, 30, 19, tzinfo=NEW_YORK), "2026-01-31"),
    (dt.datetime(2025, 11, 2, 1, 30, tzinfo=NEW_YORK), "2025-11-02 05:30:00"),
    (dt.datetime(2025, 11, 2, 1, 30, tzinfo=NEW_YORK, fold=1), "2025-11-02 06:30:00"),
    (dt.datetime(2026, 1, 31, tzinfo=ODD_ZONE), "2026-01-31 00:00:01.000005"),
    (dt.date.min, "0001-01-01"),
    (dt.datetime.max.replace(tzinfo=ODD_ZONE), "10000-01-01 00:00:01.000004"),
    (pd.Timestamp("2026-01-31 15:15:00.000000001+05:45"), "2026-01-31 09:30:00.000000001"),
    (pd.Timestamp(np.datetime64("12026-01-31", "s")), "12026-01-31"),
    (np.datetime64("2026-02"), "2026-02-01"),
    (np.datetime64("0000-02-29"), "0000-02-29"),
    (np.datetime64("-0044-03-15T12"), "-0044-03-15 12:00:00"),
    (np.datetime64("-262143-01-01"), "-262143-01-01"),
    (np.datetime64("262142-12-31"), "262142-12-31"),
    (np.datetime64(-1, "as"), "1969-12-31 23:59:59.999999999999999999"),
    (pa.scalar(1, pa.timestamp("ns", "Asia/Tokyo")), "1970-01-01 00:00:00.000000001"),
    (pa.scalar(2_932_897, pa.date32()), "10000-01-01"),
]


@pytest.mark.parametrize(("value", "text"), TEXTS, ids=[text for _, text in TEXTS])
def test_the_key_is_the_text(value, text):
    assert value in ms.StaticFilter([text], 1e-9)
    assert text in ms.StaticFilter([value], 1e-9, key_label="timestamp")
    law.check([value, (1, value)], [text, (1, text)])


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="it sets the local zone")
def test_the_local_zone_does_not_matter(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "JST-9")
        time.tzset()
        is_found = dt.datetime(2026, 1, 31, 9, 30) in ms.StaticFilter(["2026-01-31 09:30:00"], 1e-9)
    time.tzset()
    assert is_found


def test_nat_is_a_null():
    for nat in (pd.NaT, np.datetime64("NaT"), pa.scalar(None, pa.timestamp("s"))):
        law.check([nat, (1, nat)], [None, (1, None)])
        with pytest.raises(TypeError, match="is a null"):
            ms.BlockedFilter(1).add(nat)


def test_the_text_is_duckdbs_except_at_midnight():
    times = duckdb.sql("""
        select make_timestamp(range * 86400000123000 - 3000000000000001) + interval 1 microsecond t
        from range(100) where t::time != '00:00:00'
    """)
    texts = [text for (text,) in times.select("t::varchar").fetchall()]
    assert len(texts) > 90
    law.check(times.to_arrow_table()["t"], texts)


def test_polars_keeps_the_nanoseconds_that_its_list_drops():
    law.check(pl.Series([1], dtype=pl.Datetime("ns")), ["1970-01-01 00:00:00.000000001"])


def test_a_csv_file_has_the_same_keys_parsed_or_not(tmp_path):
    path = tmp_path / "visits.csv"
    path.write_text("day,at\n2026-01-31,2026-01-31 09:30:00\n1969-07-20,1969-07-20 20:17:40\n")
    built = ms.from_bytes(subprocess.check_output([COMMAND, "build", path, "-f", "day,at", "-o-"]))
    by_polars = pl.read_csv(path, try_parse_dates=True)
    assert by_polars.dtypes == [pl.Date, pl.Datetime]
    for table in (by_polars, pd.read_csv(path, parse_dates=["day", "at"]), duckdb.read_csv(path)):
        seen = built.empty_like()
        seen.update(table)
        assert seen == built


def test_a_frozen_clock_leaves_real_instants_apart():
    run("""
import datetime, freezegun, maybeset, numpy
seen = maybeset.BlockedFilter(100, 1e-9)
hours = [datetime.datetime(2026, 1, 31, hour) for hour in (1, 2, 3)]
with freezegun.freeze_time("2020-01-01 12:00"):
    seen.update([numpy.int64(1), datetime.datetime.now(), datetime.date.today(), hours[0]])
assert seen.add_many(hours).tolist() == [False, True, True]
assert "2020-01-01 12:00:00" in seen and "2020-01-01" in seen
""")


def by_duckdb(table, path):
    with duckdb.connect() as database:
        database.execute(f"set TimeZone = '{table['at'].type.tz or 'UTC'}'")
        database.register("source", table)
        database.execute(f"copy source to '{path}'")


WRITERS = {
    "pandas.csv": lambda table, path: table.to_pandas().to_csv(path, index=False),
    "pandas.jsonl": lambda table, path: table.to_pandas().to_json(
        path, orient="records", lines=True, date_format="iso", date_unit="us"
    ),
    "polars.csv": lambda table, path: pl.from_arrow(table).write_csv(path),
    "polars.jsonl": lambda table, path: pl.from_arrow(table).write_ndjson(path),
    "pyarrow.csv": csv.write_csv,
    "duckdb.csv": by_duckdb,
    "duckdb.jsonl": by_duckdb,
}


def hourly(zone, count, more=()):
    """Hours across a change to summer time, with midnights in UTC and in the zone."""
    micros = [1_772_755_200_000_000 + hour * 3_600_000_000 for hour in range(count)] + [*more]
    return pa.table({"at": pa.array(micros, pa.timestamp("us", zone)), "n": range(len(micros))})


def built_from(table, name, directory, *options):
    WRITERS[name](table, directory / name)
    build = [COMMAND, "build", directory / name, "-f", "at", "-o-", "--fp-rate=1e-9", *options]
    return ms.from_bytes(subprocess.check_output(build))


@pytest.mark.parametrize("zone", [None, "UTC", "America/New_York", "Asia/Kathmandu"])
@pytest.mark.parametrize("name", WRITERS)
def test_the_command_finds_our_instants_in_what_libraries_write(name, zone, tmp_path):
    table = hourly(zone, 100, more=[250_000, -1, 1_772_755_200_000_010])
    built = built_from(table, name, tmp_path, "--key-type=timestamp")
    ours = built.empty_like()
    ours.update(table["at"])
    assert built.key_label == "timestamp" and ours == built


@pytest.mark.parametrize("zone", [None, "UTC"])
@pytest.mark.parametrize("name", [name for name in WRITERS if name.endswith(".csv")])
def test_a_filter_of_a_writers_text_names_the_key_type(name, zone, tmp_path):
    table = hourly(zone, 600)
    with pytest.warns(UserWarning, match="--key-type timestamp"):
        assert not built_from(table, name, tmp_path).contains_many(table["at"]).all()


def test_the_label_reads_text_as_an_instant():
    seen = ms.BlockedFilter(10, 1e-9, key_label="timestamp")
    assert seen.add("2026-01-30T19:00:00-05:00") and dt.date(2026, 1, 31) in seen
    assert seen.contains_many(pa.array(["2026-01-31 00:00Z", "2026-01-30"])).tolist() == [1, 0]
    with pytest.raises(ValueError, match="not a date or an instant"):
        seen.add("01/02/2026")
