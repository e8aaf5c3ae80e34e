"""Reads and queries a stored maybeset filter, following docs/format.md.

It shows that the page is complete. It checks the checksums, but not every rule of the header.
"""

import itertools
import math
import struct
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import xxhash
from siphash24 import siphash13  # type: ignore[import-not-found]


@dataclass(frozen=True)
class Prehashed:
    value: int


Key = Prehashed | bytes | str | int | float | tuple["Key", ...]
WORD = 2**64

MULTIPLIERS = [1]
while len(MULTIPLIERS) < 64:
    product = MULTIPLIERS[-1] * 0xF1357AEA2E62A9C5 % WORD
    MULTIPLIERS.append((product ^ product >> 32) | 1)


def mask_table() -> Iterator[list[int]]:
    """The register filter's masks, as the numbers of their bits."""
    state = 0x243F6A8885A308D3
    for _ in range(256):
        bits: set[int] = set()
        while len(bits) < 6:
            state = (state * 0xF1357AEA2E62A9C5 + 1) % WORD
            bits.add(state >> 58)
        yield sorted(bits)


MASKS = list(mask_table())


def encode(key: Key) -> bytes:
    if isinstance(key, Prehashed):
        return encode(key.value)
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


def fold(value: int) -> int:
    product = (value ^ 0x243F6A8885A308D3) * 0x9E3779B97F4A7C15
    return product >> 64 ^ product % WORD


def quick(data: bytes) -> int:
    if len(data) != 8:
        return xxh3(0)(data)
    return fold(int.from_bytes(data, "little")) * 0xF1357AEA2E62A9C5 % WORD


def scale(value: int, count: int) -> int:
    return value * count >> 64


def remix(value: int, i: int) -> int:
    return value * MULTIPLIERS[i] % WORD


def positions(variant: str, bits: int, hashes: int, digest: int) -> Iterator[int]:
    def pick(i: int, count: int) -> int:
        return scale(remix(digest, i), count)

    if variant in ("classic", "counting"):
        yield from (pick(i, bits) for i in range(hashes))
    elif variant == "partitioned":
        yield from (i * (bits // hashes) + pick(i, bits // hashes) for i in range(hashes))
    elif variant in ("blocked", "scalable", "window", "growing-window"):
        for i in range(hashes // 8):
            line, pattern = pick(i, bits // 512), remix(digest, 8 + i)
            yield from (512 * line + 64 * j + (pattern >> 16 + 6 * j) % 64 for j in range(8))
    elif variant == "register":
        words = bits // (64 * (hashes // 6))
        for i in range(hashes // 6):
            word = i * words + pick(i, words)
            choice = remix(digest, 16 + i) >> 48 if i else digest % 2**16
            yield from (64 * word + (bit + choice) % 64 for bit in MASKS[choice >> 8])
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
        if cursor.take(8) != b"MAYBESET" or (version := cursor.fixed(4)) not in (1, 2):
            raise ValueError("not a filter of format version 1 or 2")
        head = Cursor(data).take(math.ceil((16 + cursor.fixed(4) + 4) / 64) * 64 - 4)
        cursor.at = len(head)
        if cursor.fixed(4) != zlib.crc32(head):
            raise ValueError("head checksum")

        header = Cursor(head, 16)
        self.variant = header.take(header.varint()).decode()
        self.seed = None
        match header.varint():
            case 0:
                self.seed = header.varint()
                self.hash = xxh3(self.seed)
            case 1:
                self.hash = siphash(header.take(16))
            case 2 if version == 2:
                self.hash = quick
            case number:
                raise ValueError(f"unknown hasher {number}")
        self.target = (header.varint(), header.take(8)) if header.fixed(1) else None
        self.label = None
        if version == 1:
            self.parameters = [header.fixed(1)]
            self.parameters += [header.varint() for _ in range(2 * header.varint())]
            lengths = [-(-bits * self.parameters[0] // 64) * 8 for bits in self.parameters[1::2]]
        else:
            self.label = header.take(header.varint()).decode() if header.fixed(1) else None
            lengths = [header.varint() for _ in range(header.varint())]
            self.parameters = [header.varint() for _ in range(header.varint())]
        self.width = self.parameters[0]

        self.arrays = [cursor.take(length) for length in lengths]
        if cursor.fixed(4) != zlib.crc32(head + b"".join(self.arrays)):
            raise ValueError("final checksum")

    def digest(self, key: Key) -> int:
        if isinstance(key, Prehashed) and self.seed == 0:
            return fold(key.value)
        return self.hash(encode(key))

    def value(self, layer: int, position: int) -> int:
        byte, shift = divmod(position * self.width, 8)
        bits = int.from_bytes(self.arrays[layer][byte : byte + 16], "little")
        return bits >> shift & (1 << self.width) - 1

    def shape(self, layer: int) -> tuple[int, int]:
        return self.parameters[1 + 2 * layer], self.parameters[2 + 2 * layer]

    def positions(self, layer: int, key: Key) -> list[int]:
        return list(positions(self.variant, *self.shape(layer), self.digest(key)))

    def layer_has(self, layer: int, key: Key) -> bool:
        return all(self.value(layer, position) for position in self.positions(layer, key))

    def cuckoo_has(self, key: Key) -> bool:
        digest, buckets, ones = self.digest(key), self.parameters[1] // 4, 2**self.width - 1
        first, fingerprint = scale(digest, buckets), 1 + scale(remix(digest, 1), ones - 1)
        mixed = remix(fingerprint, 2)
        second = (scale(remix(mixed ^ mixed >> 32, 3), buckets) - first) % buckets
        slots = {self.value(0, 4 * bucket + i) for bucket in (first, second) for i in range(4)}
        if fingerprint in slots or ones in slots:
            return True
        entries = list(struct.iter_unpack("<QQ", self.arrays[1]))
        home = scale(remix(digest, 4), len(entries))
        run = itertools.takewhile(lambda entry: entry[1], entries[home:] + entries[:home])
        return any(other == digest for other, _ in run)

    def get(self, key: Key) -> int | None:
        """The value in a static map, or 0 in a static filter, if the key may be there."""
        _, cells, segment_bits, multiplier, fingerprint_bits, keys = self.parameters
        hashed, segment = self.digest(key) * multiplier % WORD, 2**segment_bits
        first, offsets = scale(hashed, cells - 3 * segment), remix(hashed ^ hashed >> 32, 2)
        total = self.value(0, first)
        for i in (1, 2, 3):
            total ^= self.value(0, first + i * segment ^ (offsets >> 64 - 18 * i) % segment)
        value, fingerprint = divmod(total, 1 << fingerprint_bits)
        return value if keys and fingerprint == remix(hashed, 1) >> 64 - fingerprint_bits else None

    def __contains__(self, key: Key) -> bool:
        if self.variant == "cuckoo":
            return self.cuckoo_has(key)
        if self.variant in ("static", "static-map"):
            return self.get(key) is not None
        return any(self.layer_has(layer, key) for layer in range(len(self.arrays)))
