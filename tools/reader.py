"""Reads and queries a stored maybeset filter, following docs/format.md.

It shows that the page is complete. `container.py` has the rules for the file itself.
"""

import itertools
import math
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import xxhash
from container import WORD, unpack
from siphash24 import siphash13  # type: ignore[import-not-found]


@dataclass(frozen=True)
class Prehashed:
    value: int


Key = Prehashed | bytes | str | int | float | tuple["Key", ...] | None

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
    if key is None:
        return b"\xffnone"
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


def elastic_spot(digest: int, buckets: int, width: int) -> tuple[int, int, int]:
    """A key's bucket in a segment of that many, its own slot, and its overflow entry."""
    x = (remix(digest ^ digest >> 32, 1) << 3) % WORD
    return scale(x, buckets), x * buckets % WORD >> 64 - width | 1, x | 1


class Filter:
    def __init__(self, data: bytes) -> None:
        header, self.arrays = unpack(data)
        self.variant, self.label, self.seed = header.variant, header.label, header.seed
        self.parameters, self.width = header.parameters, header.parameters[0]
        if header.seed is not None:
            self.hash = xxh3(header.seed)
        else:
            self.hash = quick if header.secret is None else siphash(header.secret)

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
        first_slots = {self.value(0, 4 * bucket) for bucket in (first, second)}
        if fingerprint in slots or (self.parameters[3] and ones in first_slots):
            return True
        entries = list(struct.iter_unpack("<QQ", self.arrays[1]))
        home = scale(remix(digest, 4), len(entries))
        run = itertools.takewhile(lambda entry: entry[1], entries[home:] + entries[:home])
        return any(other == digest for other, _ in run)

    def elastic_has(self, key: Key) -> bool:
        digest = self.digest(key)
        segment = remix(digest ^ digest >> 32, 1) >> 61
        bucket, own, entry = elastic_spot(digest, len(self.arrays[segment]) // 64, self.width)
        words = struct.unpack_from("<8Q", self.arrays[segment], 64 * bucket)
        shifts = range(0, 65 - self.width, self.width)
        slots = [(word >> shift) % 2**self.width for word in words for shift in shifts]
        if any((slot ^ own) >> 1 < slot & -slot for slot in slots):
            return True
        if slots[-1] == 0:
            return False
        entries = [other for (other,) in struct.iter_unpack("<Q", self.arrays[8 + segment])]
        home = scale(remix(entry, 2), len(entries))
        return entry in itertools.takewhile(bool, entries[home:] + entries[:home])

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
        if self.variant == "elastic":
            return self.elastic_has(key)
        if self.variant in ("static", "static-map"):
            return self.get(key) is not None
        return any(self.layer_has(layer, key) for layer in range(len(self.arrays)))
