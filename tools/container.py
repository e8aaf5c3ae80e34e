"""Takes a stored maybeset filter apart, and refuses what docs/format.md says a reader must."""

import struct
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

MAGIC = b"MAYBESET"
WORD = 2**64
VERSION_1 = ("classic", "partitioned", "blocked", "counting", "scalable")


class Refusal(ValueError):
    """Its message is the name of the error."""


def require(rule: object, error: str = "Inconsistent") -> None:
    if not rule:
        raise Refusal(error)


def array_bytes(bits: int) -> int:
    return -(-bits // 64) * 8


@dataclass
class Cursor:
    data: bytes
    error_at_end: str
    at: int = 0

    def take(self, count: int) -> bytes:
        self.at += count
        require(self.at <= len(self.data), self.error_at_end)
        return self.data[self.at - count : self.at]

    def fixed(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def varint(self, most: int = WORD - 1) -> int:
        value = 0
        for place in range(10):
            byte = self.fixed(1)
            value |= byte % 128 << 7 * place
            if byte < 128:
                break
        require(byte < 128 and (byte > 0 or place == 0) and value <= most)
        return value

    def is_present(self) -> bool:
        return self.varint(most=1) == 1


def as_double(bits: int) -> float:
    return float(struct.unpack("<d", bits.to_bytes(8, "little"))[0])


class Header:
    def __init__(self, version: int, fields: bytes) -> None:
        cursor = Cursor(fields, "Inconsistent")
        self.variant = cursor.take(cursor.varint()).decode(errors="replace")
        self.hasher = cursor.varint(most=2)
        self.seed = cursor.varint() if self.hasher == 0 else None
        self.secret = cursor.take(16) if self.hasher == 1 else None
        self.capacity = 0  # for no target
        if cursor.is_present():
            self.capacity = cursor.varint()
            require(self.capacity > 0 and 0 < as_double(cursor.fixed(8)) < 1)
        self.label: str | None = None
        if version == 1:
            self.read_version_1(cursor)
        else:
            self.read_version_2(cursor)
        require(cursor.at == len(fields) and self.lengths and sum(self.lengths) <= 2**60)

    def read_version_1(self, cursor: Cursor) -> None:
        width = cursor.fixed(1)
        self.parameters = [width]
        self.lengths: list[int] = []
        for _ in range(cursor.varint(most=64)):
            bits = cursor.varint()
            self.parameters += [bits, cursor.varint(most=2**32 - 1)]
            self.lengths.append(array_bytes(bits * width))
        if cursor.is_present():
            self.parameters += [cursor.varint(most=2**32 - 1), cursor.fixed(8)]
            cap = [cursor.varint()] if cursor.is_present() else []
            self.parameters += [cursor.varint(), *cap]

    def read_version_2(self, cursor: Cursor) -> None:
        if cursor.is_present():
            try:
                self.label = cursor.take(cursor.varint(most=48)).decode()
            except UnicodeDecodeError:
                raise Refusal("Inconsistent") from None
            require(self.label)
        self.lengths = [cursor.varint() for _ in range(cursor.varint(most=64))]
        self.parameters = [cursor.varint() for _ in range(cursor.varint(most=320))]


def check_layers(header: Header) -> tuple[list[tuple[int, int]], list[int]]:
    """Gives each layer's bits and hashes, and the parameters after them."""
    end = 1 + 2 * len(header.lengths)
    require(len(header.parameters) >= end)
    width, *numbers = header.parameters[:end]
    shapes = list(zip(numbers[::2], numbers[1::2], strict=True))
    require(width in ((4, 8) if header.variant == "counting" else (1,)))
    require(sum(bits for bits, _ in shapes) <= 2**60)
    for (bits, hashes), length in zip(shapes, header.lengths, strict=True):
        require(bits > 0 and 0 < hashes <= (66 if header.variant == "register" else 64))
        require(length == array_bytes(bits * width))
        if header.variant == "partitioned":
            require(bits % hashes == 0)
        elif header.variant == "register":
            require(hashes % 6 == 0 and bits % (64 * hashes // 6) == 0)
        elif header.variant not in ("classic", "counting"):
            require(bits % 512 == 0 and hashes % 8 == 0)
    return shapes, header.parameters[end:]


def check_fixed_size(header: Header) -> None:
    shapes, rest = check_layers(header)
    require(len(shapes) == 1 and not rest)


def check_scalable(header: Header) -> None:
    shapes, rest = check_layers(header)
    require(header.capacity and len(rest) in (3, 4))
    factor, tightening, room = rest[:3]
    require(2 <= factor <= 16 and 0 < as_double(tightening) < 1)
    require(all(bits >= header.capacity * factor**i for i, (bits, _) in enumerate(shapes)))
    require(room <= header.capacity * factor ** (len(shapes) - 1))


def check_clock(clock: list[int]) -> None:
    ttl_seconds, ttl_nanoseconds, _, nanoseconds, *ages = clock
    require(ttl_seconds + ttl_nanoseconds > 0 and max(ttl_nanoseconds, nanoseconds) < 10**9)
    require(ages[0] < 5 and all(older >= newer for older, newer in pairwise(ages)))


def check_window(header: Header) -> None:
    shapes, rest = check_layers(header)
    require(header.capacity and len(set(shapes)) == 1)
    if len(rest) == 2:
        require(len(shapes) == 5 and rest[1] < 4)
        quota = header.capacity // 4 + (rest[1] < header.capacity % 4)
    else:
        require(len(rest) == 5 + len(shapes))
        check_clock(rest[1:])
        require(sum(older == newer for older, newer in pairwise(rest[5:])) <= 6)
        quota = -(-header.capacity // 4)
    require(rest[0] <= quota <= shapes[0][0])


def check_growing_window(header: Header) -> None:
    shapes, rest = check_layers(header)
    count, sizes = len(shapes), [bits for bits, _ in shapes]
    require(header.capacity and len(rest) - (6 + 2 * count) in (0, 1))
    check_clock(rest[2 : 6 + count])
    room, held = rest[:2]
    capacities, cap = rest[6 + count : 6 + 2 * count], rest[6 + 2 * count :]
    require(all(0 < keys <= bits for keys, bits in zip(capacities, sizes, strict=True)))
    require(room <= capacities[-1] and held <= sum(sizes) and (not cap or cap[0] >= 2048))


def check_cuckoo(header: Header) -> None:
    require(len(header.parameters) in (4, 5) and len(header.lengths) == 2)
    width, cells, in_use, stuck = header.parameters[:4]
    require(7 <= width <= 56 and 0 < cells <= 2**56 and cells % 4 == 0)
    require(in_use <= cells and stuck <= 1)
    buckets, overflow = header.lengths
    require(buckets == array_bytes(cells * width) + 16)
    require(overflow == 0 or (overflow >= 8 * 16 and overflow.bit_count() == 1))


def check_static(header: Header) -> None:
    require(len(header.parameters) == 6)
    width, cells, segment_bits, multiplier, fingerprint_bits, keys = header.parameters
    require(segment_bits <= 18 and 4 << segment_bits <= cells <= 2**56)
    require(cells % 2**segment_bits == 0 and multiplier % 2 == 1 and keys <= cells)
    require(fingerprint_bits <= 56 and bool(fingerprint_bits) == bool(header.capacity))
    value_bits = width - fingerprint_bits
    require(0 < value_bits <= 64 if header.variant == "static-map" else value_bits == 0 < width)
    require(header.lengths == [array_bytes(cells * width) + 16])


def check_elastic(header: Header) -> None:
    require(len(header.lengths) == 16 and len(header.parameters) in (25, 26))
    width = header.parameters[0]
    require(width in (16, 21, 32, 64))
    for segment in range(8):
        slots, doublings = header.parameters[1 + 3 * segment : 3 + 3 * segment]
        buckets, spare = divmod(header.lengths[segment], 64)
        require(buckets > 0 and spare == 0 and buckets >> doublings << doublings == buckets)
        require(slots == 8 * (64 // width) * buckets and header.lengths[8 + segment] % 8 == 0)


RULES: dict[str, Callable[[Header], None]] = {
    "classic": check_fixed_size,
    "partitioned": check_fixed_size,
    "blocked": check_fixed_size,
    "counting": check_fixed_size,
    "register": check_fixed_size,
    "scalable": check_scalable,
    "window": check_window,
    "growing-window": check_growing_window,
    "cuckoo": check_cuckoo,
    "static": check_static,
    "static-map": check_static,
    "elastic": check_elastic,
}


def check_contents(header: Header, arrays: list[bytes]) -> None:
    if header.variant == "cuckoo":
        counts = [count for _, count in struct.iter_unpack("<QQ", arrays[1])]
        require(4 * sum(map(bool, counts)) <= 3 * len(counts))
    elif RULES[header.variant] is check_fixed_size:  # layers of whole lines have no padding
        width, bits, _ = header.parameters
        require(int.from_bytes(arrays[0], "little") >> bits * width == 0)


def unpack(data: bytes) -> tuple[Header, list[bytes]]:
    """The header and the arrays. The order of the checks decides which error a file gets."""
    require(MAGIC.startswith(data[:8]), "NotAFilter")
    cursor = Cursor(data, "Truncated", len(MAGIC))
    version = cursor.fixed(4)
    require(version > 0)
    require(version <= 2, "NewerVersion")
    length = cursor.fixed(4)
    require(length <= (1024 if version == 1 else 4096))
    fields, padding = cursor.take(length), cursor.take(-(cursor.at + 4) % 64)
    head = data[: cursor.at]
    require(cursor.fixed(4) == zlib.crc32(head), "Checksum")

    require(not any(padding))
    header = Header(version, fields)
    require(header.variant in RULES, "Unsupported")
    RULES[header.variant](header)
    fits_version_1 = header.variant in VERSION_1 and not header.label and header.hasher != 2
    require(version == (1 if fits_version_1 else 2))

    arrays = [cursor.take(length) for length in header.lengths]
    checksum = cursor.fixed(4)
    require(cursor.at == len(data))
    require(checksum == zlib.crc32(head + b"".join(arrays)), "Checksum")
    check_contents(header, arrays)
    return header, arrays
