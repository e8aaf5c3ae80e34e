"""Checks `maybeset check --column` against files and answers from DuckDB and pyarrow.

Usage: check_parquet.py MAYBESET
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb
import pyarrow.parquet

VALUES = 100
COLUMNS = {
    "name": "'usér ' || n",
    "tiny": "(n % 256 - 128)::TINYINT",
    "id": "(n - 50)::INTEGER",
    "big": "n * 10000000019",
    "unsigned": "(4294967295 - n)::UINTEGER",
    "huge": "(18446744073709551615 - n)::UBIGINT",
    "ratio": "(n / 7)::FLOAT",
    "score": "n / 7",
    "price": "((n - 50) / 4)::DECIMAL(9, 2)",
    "total": "((n - 50) / 8)::DECIMAL(18, 3)",
    "day": "DATE '1969-12-01' + n::INTEGER",
    "clock": "TIME '01:02:03.5' + INTERVAL (n) SECOND",
    "moment": "TIMESTAMP '1969-12-31 23:00:00.25' + INTERVAL (n) MINUTE",
    "zoned": "TIMESTAMPTZ '2026-01-31 12:00:00+02' + INTERVAL (n) HOUR",
    "token": "md5(n::VARCHAR)::UUID",
}


def found(maybeset: str, path: Path, column: str, texts: list[str]) -> list[str]:
    command = [maybeset, "check", "--column", column, str(path)]
    keys = "\n".join(texts)
    done = subprocess.run(command, input=keys, capture_output=True, encoding="utf-8", check=False)
    if done.stderr:
        sys.exit(done.stderr)
    return done.stdout.splitlines()


def main(maybeset: str, directory: Path) -> None:
    database = duckdb.connect()
    selected = ", ".join(f'{sql} AS "{name}"' for name, sql in COLUMNS.items())
    # Each row group has its own values, repeated, since DuckDB filters only dictionaries.
    numbers = f"SELECT i // 2048 * {VALUES // 2} + i % {VALUES // 2} AS n FROM range(4096) t(i)"
    database.sql(f"CREATE TABLE rows AS SELECT {selected} FROM ({numbers})")
    by_duckdb, by_pyarrow = directory / "duckdb.parquet", directory / "pyarrow.parquet"
    database.sql(f"COPY rows TO '{by_duckdb}' (ROW_GROUP_SIZE 2048)")
    pyarrow.parquet.write_table(
        pyarrow.parquet.read_table(by_duckdb),
        by_pyarrow,
        row_group_size=2048,
        bloom_filter_options={name: {"ndv": VALUES, "fpp": 0.05} for name in COLUMNS},
    )
    compared = 0
    for column, sql in COLUMNS.items():
        query = f"SELECT ({sql})::VARCHAR FROM range(250) t(n) ORDER BY n"
        texts = [text for (text,) in database.sql(query).fetchall()]
        for path in (by_duckdb, by_pyarrow):
            ours = found(maybeset, path, column, texts)
            if ours[:VALUES] != texts[:VALUES] or len(ours) > 1.3 * VALUES:
                sys.exit(f"{path.name}: {column}: {len(ours)} found, starting with {ours[:3]}")
            if column in ("name", "id", "big", "ratio", "score"):
                probe = "SELECT bool_and(bloom_filter_excludes) FROM parquet_bloom_probe(?, ?, ?)"
                excluded = (
                    database.execute(probe, [str(path), column, t]).fetchall() for t in texts
                )
                if ours != [
                    text for text, no in zip(texts, excluded, strict=True) if no == [(False,)]
                ]:
                    sys.exit(f"{path.name}: {column}: DuckDB gives other answers")
                compared += len(texts)
    print(f"{len(COLUMNS)} types hold their keys, and {compared} answers are DuckDB's")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
