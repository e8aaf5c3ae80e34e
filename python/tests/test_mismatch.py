"""Keys asked in another spelling than they were added in give one warning, and a right use none."""

import subprocess
import uuid
import warnings

import duckdb
import maybeset as ms
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from test_same_bytes import COMMAND

INTS = list(range(1_000))
TEXTS = [str(number) for number in INTS]

pytestmark = pytest.mark.filterwarnings("error")


def holding(keys, rate=1e-6, capacity=10_000):
    seen = ms.BlockedFilter(capacity, rate)
    seen.update(keys)
    return seen


@pytest.mark.parametrize("mmap", [False, True])
def test_ints_asked_of_the_commands_lines(mmap, tmp_path):
    build = [COMMAND, "build", "-o", tmp_path / "ids"]
    subprocess.run(build, input="\n".join(TEXTS).encode(), check=True)
    seen = ms.load(tmp_path / "ids", mmap=mmap)
    with pytest.warns(UserWarning, match="has them as text.*--key-type int64") as heard:
        found = seen.contains_many(np.arange(1_000))
    assert len(heard) == 1 and heard[0].filename == __file__ and found.sum() < 30
    assert (seen.contains_many(np.arange(1_000)) == found).all()


@pytest.mark.parametrize(
    "ask",
    [
        lambda seen, keys: [key in seen for key in keys],
        lambda seen, keys: seen.contains_many(pd.Series(keys)),
        lambda seen, keys: ~seen.add_many(keys),
    ],
)
@pytest.mark.parametrize(
    ("added", "asked", "hint"), [(INTS, TEXTS, r"int\(key\)"), (TEXTS, INTS, r"str\(key\)")]
)
def test_each_way_of_asking_warns_once_even_after_a_right_use(ask, added, asked, hint):
    seen = holding(added)
    assert seen.contains_many(added * 10).all()
    with pytest.warns(UserWarning, match=hint) as heard:
        assert not any(ask(seen, asked))
    assert len(heard) == 1


def test_rows_whose_parts_are_spelled_otherwise():
    numbers, texts = (pd.DataFrame({"user": "12345678x", "day": days}) for days in (INTS, TEXTS))
    for added, asked, hint in [(texts, numbers, "to text"), (numbers, texts, "to ints")]:
        with pytest.warns(UserWarning, match=f"Convert those columns {hint}"):
            assert not holding(added).contains_many(asked).any()


def test_rows_of_which_one_column_is_spelled_otherwise():
    added = pd.DataFrame({"user": "ann", "day": INTS, "zip": [f"9{text}" for text in TEXTS]})
    for asked, column in [(added.astype({"zip": int}), 2), (added.astype(str), 1)]:
        with pytest.warns(UserWarning, match=f"with column {column} "):
            assert not holding(added).contains_many(asked).any()


def test_ints_that_a_null_turned_into_floats():
    floats = pd.Series([*INTS[1:], None])
    for added, asked, hint in [(floats, INTS[1:], "as floats"), (INTS, floats, "as ints")]:
        seen = ms.BlockedFilter(10_000, 1e-6, allow_floats=True)
        seen.update(added)
        with pytest.warns(UserWarning, match=f"has them {hint}"):
            assert not seen.contains_many(asked).any()


def test_uuids_asked_as_text():
    ids = [uuid.UUID(int=number << 100) for number in INTS]
    with pytest.warns(UserWarning, match=r"uuid.UUID\(key\)"):
        assert not holding(ids).contains_many(map(str, ids)).any()


def one_by_one(seen, keys):
    return np.array([key in seen for key in keys])


def at_once(seen, keys):
    return seen.contains_many(keys)


def warning_of(ask, seen, keys, words):
    with pytest.warns(UserWarning, match=words) as heard:
        ask(seen, keys)
    assert len(heard) == 1


@pytest.mark.parametrize("ask", [one_by_one, at_once])
def test_lines_with_and_without_their_newlines(ask, tmp_path):
    names = [f"user{number}" for number in INTS]
    path = tmp_path / "names"
    path.write_text("\n".join(names))
    with open(path) as asked, open(path) as added, open(path) as again:
        warning_of(ask, holding(names), asked, "without their newline.*rstrip")
        seen = holding(added)
        assert ask(seen, again).all()
    warning_of(ask, seen, names, "end in a newline")


@pytest.mark.parametrize("ask", [one_by_one, at_once])
@pytest.mark.parametrize(
    ("added", "asked", "words"),
    [
        ([f"{n}.0" for n in INTS], TEXTS, "like '1.0' for 1"),
        ([f"{n}.0" for n in INTS], INTS, "like '1.0' for 1"),
        (TEXTS, [f"{n}.0" for n in INTS], "like '1' for 1.0"),
        ([f"u{n}@x.org" for n in INTS], [f"{'Uuuuu'[n % 5]}{n}@x.org" for n in INTS], "lower-case"),
        ([f"{n * 7919:08X}AB" for n in INTS], [f"{n * 7919:08x}ab" for n in INTS], "upper-case"),
    ],
)
def test_text_that_is_written_otherwise(ask, added, asked, words):
    warning_of(ask, holding(added, 0.01, 1_000), asked, words)
    assert ask(holding(added, 0.01, 1_000), added).all()


@pytest.mark.parametrize("ask", [one_by_one, at_once])
@pytest.mark.parametrize("rate", [0.01, 1e-6])
@pytest.mark.parametrize("members", [range(37, 100_000, 100), range(5_000, 6_000)])
def test_members_that_are_rare_or_late(ask, rate, members):
    warning_of(ask, holding(map(str, members), rate, 1_000), range(100_000), "has them as text")
    assert ask(holding(members, rate, 1_000), range(100_000))[members].all()


def test_rows_whose_column_a_null_turned_into_floats():
    ints = pd.DataFrame({"user": [f"u{n}" for n in INTS], "day": INTS, "hour": 7})
    floats = ints.assign(day=[None, *INTS[1:]])
    for added, asked, held in [(ints, floats, "ints"), (floats, ints, "floats")]:
        seen = ms.BlockedFilter(1_000, allow_floats=True)
        seen.update(added)
        assert seen.contains_many(added).all()
        warning_of(at_once, seen.copy(), asked, f"with column 1 .* as {held}")


def test_duckdbs_rows_with_a_uuid_column():
    query = "select md5(range::text)::uuid, range from range(1000)"
    rows = duckdb.sql(query).fetchall()
    warning_of(at_once, holding(duckdb.sql(query)), rows, "with column 0 .* as text")
    warning_of(at_once, holding(rows), duckdb.sql(query), "with column 0 .* as UUIDs")
    assert holding(rows).contains_many(rows).all()


def test_columns_in_the_other_order():
    frame = pd.DataFrame({"user": [f"u{n}" for n in INTS], "day": INTS})
    warning_of(at_once, holding(frame), frame[["day", "user"]], "columns swapped")


@pytest.mark.parametrize("rate", [1e-6, 0.01, 0.2, 0.6])
def test_long_runs_of_strangers_hear_nothing(rate):
    strangers = np.arange(1_000, 1_001_000)
    texts = pa.array(strangers).cast(pa.string())
    for asked in (strangers, texts, pa.table({"a": strangers, "b": texts})):
        assert holding(TEXTS, rate, 1_000).contains_many(asked).mean() < 2 * rate + 1e-4


def test_words_that_are_added_as_they_come_may_have_both_cases():
    words = [word for n in range(5_000) for word in (f"word{n}", f"Word{n}")]
    seen = ms.BlockedFilter(10_000, 1e-9)
    assert all(word not in seen and seen.add(word) for word in words)
    assert ms.BlockedFilter(10_000, 1e-9).add_many(sorted(words, reverse=True)).all()


def test_a_pandas_index_is_no_part_of_a_row_in_arrow_either():
    frame = pd.DataFrame({"user": TEXTS, "day": INTS})
    table = pa.table(frame[frame.day % 7 != 3])
    assert table.num_columns == 3 and holding(frame).contains_many(table).all()


def test_a_merge_that_labels_keys_after_the_fact():
    folded = ms.BlockedFilter(10_000, 1e-6, key_label="text,fold-case")
    assert (holding([]) | folded).key_label == "text,fold-case"
    for first, second in [(holding(["Apple"]), folded), (folded, holding(["Apple"]))]:
        with pytest.warns(UserWarning, match="only one of these filters"):
            first | second


def test_a_right_use_hears_nothing():
    others = list(range(5_000, 8_000))
    with pytest.warns(UserWarning, match="past its capacity"):
        overfull = holding(range(50_000), 0.01, 5_000)
    for seen, asked in [
        (holding(INTS, 0.01), others),
        (holding(TEXTS, 0.5, 1_000), map(str, others)),
        (overfull, [str(-number) for number in others]),
        (holding(INTS[::2] + TEXTS), INTS),
        (holding(["7"]), [7] * 2_000),
    ]:
        with warnings.catch_warnings(record=True) as heard:
            warnings.simplefilter("always")
            seen.contains_many(asked)
        assert not heard


def test_a_warning_that_is_made_an_error_loses_no_answers():
    seen = holding(TEXTS)
    with pytest.raises(UserWarning) as caught:
        seen.add_many(INTS)
    assert caught.value.answers.tolist() == [True] * 1_000
