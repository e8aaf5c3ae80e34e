"""Keys asked in another spelling than they were added in give one warning, and a right use none."""

import subprocess
import uuid
import warnings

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
    ("added", "asked", "cure"), [(INTS, TEXTS, r"int\(key\)"), (TEXTS, INTS, r"str\(key\)")]
)
def test_each_way_of_asking_warns_once_even_after_a_right_use(ask, added, asked, cure):
    seen = holding(added)
    assert seen.contains_many(added * 10).all()
    with pytest.warns(UserWarning, match=cure) as heard:
        assert not any(ask(seen, asked))
    assert len(heard) == 1


def test_rows_whose_parts_are_spelled_otherwise():
    numbers, texts = (pd.DataFrame({"user": "12345678x", "day": days}) for days in (INTS, TEXTS))
    for added, asked, cure in [(texts, numbers, "to text"), (numbers, texts, "to ints")]:
        with pytest.warns(UserWarning, match=f"Convert those columns {cure}"):
            assert not holding(added).contains_many(asked).any()


def test_rows_of_which_one_column_is_spelled_otherwise():
    added = pd.DataFrame({"user": "ann", "day": INTS, "zip": [f"9{text}" for text in TEXTS]})
    for asked, column in [(added.astype({"zip": int}), 2), (added.astype(str), 1)]:
        with pytest.warns(UserWarning, match=f"with column {column} "):
            assert not holding(added).contains_many(asked).any()


def test_ints_that_a_null_turned_into_floats():
    floats = pd.Series([*INTS[1:], None])
    for added, asked, cure in [(floats, INTS[1:], "as floats"), (INTS, floats, "as ints")]:
        seen = ms.BlockedFilter(10_000, 1e-6, allow_floats=True)
        seen.update(added)
        with pytest.warns(UserWarning, match=f"has them {cure}"):
            assert not seen.contains_many(asked).any()


def test_uuids_asked_as_text():
    ids = [uuid.UUID(int=number << 100) for number in INTS]
    with pytest.warns(UserWarning, match=r"uuid.UUID\(key\)"):
        assert not holding(ids).contains_many(map(str, ids)).any()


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
    for seen, asked in [
        (holding(INTS, 0.01), others),
        (holding(TEXTS, 0.5, 1_000), map(str, others)),
        (holding(range(50_000), 0.01, 5_000), [str(-number) for number in others]),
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
