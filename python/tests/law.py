"""The law that every column obeys: it gives the keys of its list, or a clear error.

This needs only NumPy, so that it also runs on the oldest one that the package allows.
"""

import math
import random

import maybeset as ms
import numpy as np

OPTIONS = [
    {},
    {"allow_floats": True},
    {"key_label": "text,fold-case"},
    {"key_label": "int64", "allow_floats": True},
    {"key_label": "double"},
]
LENGTH = 40
TEXTS = ["apple", "Naïve ☃", "", "42", "a\0b", " padded ", "a text that does not fit in a view"]
BYTES = [text.encode() for text in TEXTS] + [b"\xff\x00\x80"]
FLOATS = [1.0, -2.0, 0.1, -0.0, math.inf, math.nan]


def integers(bits, signed):
    low, high = (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1) if signed else (0, 2**bits - 1)
    return [low, high, 0, 1, 42, high // 3, low // 3]


def drawn(pool, nulls=0.0, seed=1):
    """Values of the pool in a random order, with that share of None."""
    chance = random.Random(seed)
    return [None if chance.random() < nulls else chance.choice(pool) for _ in range(LENGTH)]


def is_nan(value):
    return isinstance(value, float | np.floating) and math.isnan(value)


def is_null(value, options):
    if type(value) is tuple:
        return all(part is None for part in value)
    return value is None or (is_nan(value) and options.get("key_label") != "double")


def one_at_a_time(values, options):
    """The filter and the answers that a loop gives, and whether it reached the end."""
    expected, answers = ms.BlockedFilter(200, 1e-9, **options), []
    for value in values:
        try:
            answers.append(not is_null(value, options) and expected.add(value))
        except (TypeError, ValueError):
            return expected, answers, False
    return expected, answers, True


def check(column, values, refused=False, every_options=OPTIONS):
    """`refused` is for a type that holds no keys, whatever its list makes of them."""
    for options in every_options:
        expected, answers, is_whole = one_at_a_time(values, options)
        seen = expected.empty_like()
        try:
            found = seen.add_many(column).tolist()
        except (TypeError, ValueError) as error:
            if refused:
                assert "cannot be a key" in str(error) and not seen
                continue
            assert not is_whole, f"{options}: {error}"
            found = error.answers.tolist()
        else:
            assert is_whole, f"{options}: the list has a bad key, and the column hid it"
            assert not (refused and seen)
            present = [not is_null(value, options) for value in values]
            assert expected.contains_many(column).tolist() == present
        assert found == answers and seen == expected, options
