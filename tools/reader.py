"""Reads and queries a stored maybeset filter, following docs/format.md.

It shows that the page is complete. It checks the checksums, but not every rule of the header.
"""

import math
import struct
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import xxhash
from siphash24 import siphash13  # type: ignore[import-not-found]

Key = bytes | str | int | float | tuple["Key", ...]
WORD = 2**64

MULTIPLIERS = [1]
while len(MULTIPLIERS) < 64:
    product = MULTIPLIERS[-1] * 0xF1357AEA2E62A9C5 % WORD
    MULTIPLIERS.append((product ^ product >> 32) | 1)


def encode(key: Key) -> bytes:
    if isinstance(key, bytes):
        return key
    if isinstance(key, str):
        return key.encode()
    if isinstance(key, int):
        size = 8 if -(2**63) <= key < WORD else 16
        return (key % (1 << 8 * size)).to_bytes(size, "little")
    if isinstance(key, float):
        return encode(0x7FF8 << 48) if math.isnan(key) else struct.pack("<d", key + 0.0)
    return b"".join(encode(len(part)) + part for part in map(encode, key))


def xxh3(seed: int) -> Callable[[bytes], int]:
    return lambda data: xxhash.xxh3_64_intdigest(data, seed)


def siphash(secret: bytes) -> Callable[[bytes], int]:
    return lambda data: int.from_bytes(siphash13(data, key=secret).digest(), "little")


def positions(variant: str, bits: int, hashes: int, digest: int) -> Iterator[int]:
    def pick(i: int, count: int) -> int:
        return digest * MULTIPLIERS[i] % WORD * count >> 64

    if variant in ("classic", "counting"):
        yield from (pick(i, bits) for i in range(hashes))
    elif variant == "partitioned":
        yield from (i * (bits // hashes) + pick(i, bits // hashes) for i in range(hashes))
    elif variant in ("blocked", "scalable"):
        for i in range(hashes // 8):
            line, pattern = pick(i, bits // 512), digest * MULTIPLIERS[8 + i] % WORD
            yield from (512 * line + 64 * j + (pattern >> 16 + 6 * j) % 64 for j in range(8))
    else:
        raise ValueError(f"unknown variant {variant!r}")


@dataclass
class Cursor:
    data: bytes
    at: int = 0

    def take(self, count: int) -> bytes:
        self.at += count
        if self.at > len(self.data):
            raise ValueError("truncated")
        return self.data[self.at - count : self.at]

    def fixed(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def varint(self) -> int:
        byte = self.fixed(1)
        return byte if byte < 128 else byte - 128 + 128 * self.varint()


class Filter:
    def __init__(self, data: bytes) -> None:
        cursor = Cursor(data)
        if cursor.take(8) != b"MAYBESET" or cursor.fixed(4) != 1:
            raise ValueError("not a filter of format version 1")
        head = Cursor(data).take(math.ceil((16 + cursor.fixed(4) + 4) / 64) * 64 - 4)
        cursor.at = len(head)
        if cursor.fixed(4) != zlib.crc32(head):
            raise ValueError("head checksum")

        header = Cursor(head, 16)
        self.variant = header.take(header.varint()).decode()
        self.hash = siphash(header.take(16)) if header.varint() else xxh3(header.varint())
        self.target = (header.varint(), header.take(8)) if header.fixed(1) else None
        self.width = header.fixed(1)
        self.shapes = [(header.varint(), header.varint()) for _ in range(header.varint())]

        self.arrays = [cursor.take(-(-bits * self.width // 64) * 8) for bits, _ in self.shapes]
        if cursor.fixed(4) != zlib.crc32(head + b"".join(self.arrays)):
            raise ValueError("final checksum")

    def value(self, layer: int, position: int) -> int:
        byte, shift = divmod(position * self.width, 8)
        return self.arrays[layer][byte] >> shift & (1 << self.width) - 1

    def positions(self, layer: int, key: Key) -> list[int]:
        return list(positions(self.variant, *self.shapes[layer], self.hash(encode(key))))

    def layer_has(self, layer: int, key: Key) -> bool:
        return all(self.value(layer, position) for position in self.positions(layer, key))

    def __contains__(self, key: Key) -> bool:
        return any(self.layer_has(layer, key) for layer in range(len(self.shapes)))
