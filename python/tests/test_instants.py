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


def test_the_text_is_what_sql_prints():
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
