"""Checks reader.py against files of requests, as ports/kit/README.md describes them.

The reader changes no filter, has no keys such as times, and of the labels it knows only those for
text. So it passes over the requests that need more.
"""

import re
import struct
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from container import Refusal
from reader import Filter, Key, encode, quick, siphash, xxh3

ROOT = Path(__file__).parent.parent
TEXT_LABELS = (None, "text", "text,fold-case")
CHANGES = ("new", "create", "receive", "clear", "empty", "merge", "add", "remove")
TYPED_KEY = re.compile(r"\b(bool|time|date|uuid|ip):")


def read_key(tokens: Iterator[str], token: str) -> Key:
    match token.split(":"):
        case ["("]:
            return tuple(read_key(tokens, part) for part in iter(tokens.__next__, ")"))
        case ["none"]:
            return None
        case ["t" | "b", digits]:
            return bytes.fromhex(digits)
        case ["i", digits]:
            return int(digits)
        case ["f", digits]:
            return float(struct.unpack(">d", bytes.fromhex(digits))[0])
        case ["pattern", length]:
            return bytes((31 * i + 7) % 251 for i in range(int(length)))
        case ["chars", start, end]:
            return "".join(map(chr, range(int(start), int(end)))).encode(errors="ignore")
    raise ValueError(f"{token!r} is no key")


def read_keys(field: str) -> list[Key]:
    match field.split(":"):
        case ["ints", start, end]:
            return list(range(int(start), int(end)))
        case ["texts", start, end]:
            return [b"key-%d" % number for number in range(int(start), int(end))]
    tokens = iter(field.split(" "))
    return [read_key(tokens, next(tokens))]


def read_hasher(field: str) -> Callable[[bytes], int]:
    name, _, digits = field.partition(":")
    if name == "quick":
        return quick
    return xxh3(int(digits, 16)) if name == "xxh3" else siphash(bytes.fromhex(digits))


def fold_case(key: Key) -> Key:
    if isinstance(key, bytes):
        return key.decode(errors="surrogateescape").casefold().encode(errors="surrogateescape")
    return tuple(map(fold_case, key)) if isinstance(key, tuple) else key


class Driver:
    def __init__(self) -> None:
        self.filter: Filter | None = None
        self.keys: list[Key] = []

    def answer(self, request: list[str]) -> str | None:
        match request:
            case ["keys" | "encode", *fields] if any(map(TYPED_KEY.search, fields)):
                self.filter = None
            case ["open", file]:
                return self.open(file)
            case ["keys", *fields]:
                self.keys = [key for field in fields for key in read_keys(field)]
                return str(len(self.keys))
            case ["has" | "get" as verb] if self.filter and self.filter.label in TEXT_LABELS:
                return self.look_up(self.filter, verb)
            case ["encode", "-" | "text", field]:
                return "b:" + encode(read_keys(field)[0]).hex()
            case ["digest", hasher, "-", field]:
                return f"{read_hasher(hasher)(encode(read_keys(field)[0])):016x}"
            case [verb, *_] if verb in CHANGES:
                self.filter = None
        return None

    def open(self, file: str) -> str:
        data = (ROOT / file[1:]).read_bytes() if file[0] == "@" else bytes.fromhex(file[2:])
        try:
            self.filter = Filter(data)
        except Refusal as refusal:
            return str(refusal)
        return self.filter.variant

    def look_up(self, stored: Filter, verb: str) -> str:
        keys = map(fold_case, self.keys) if stored.label == "text,fold-case" else self.keys
        if verb == "has":
            return "".join(str(int(key in stored)) for key in keys)
        return " ".join("-" if value is None else str(value) for value in map(stored.get, keys))


def check(paths: list[Path]) -> None:
    agreed = 0
    for path in paths:
        driver = Driver()
        for number, line in enumerate(path.read_text(encoding="ascii").splitlines(), 1):
            if line.startswith("#"):
                continue
            *request, expected = line.split("\t")
            answer = driver.answer(request)
            if answer not in (None, expected):
                sys.exit(f"{path}:{number}: expected {expected}, but the reader says {answer}")
            agreed += answer is not None
    if not agreed:
        sys.exit("no request was answered")
    print(f"{agreed} answers of the reader agree with the library's")


if __name__ == "__main__":
    check([Path(argument) for argument in sys.argv[1:]])
