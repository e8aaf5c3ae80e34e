"""Checks reader.py against the golden files and the kit, and the page's vectors against it."""

import math
import sys
from pathlib import Path

import check_kit
from reader import (
    MASKS,
    MULTIPLIERS,
    Filter,
    Key,
    Prehashed,
    elastic_spot,
    encode,
    positions,
    quick,
    remix,
    scale,
    siphash,
    xxh3,
)

ROOT = Path(__file__).parent.parent

# The keys of crates/maybeset/tests/maybeset/golden.rs.
SERDE_KEY = b"\xac\x02\x01\x05serde\x01\x02"
KEYS: list[Key] = [
    *("", "apple", "naïve ☃", "é", b"\x00\xff\x80", b"\x07" * 20, "m" * 130, "long " * 300),
    *(True, 200, 60_000, 4_000_000_000, 2**64 - 2, 1_000, -2, -300, -70_000, -(2**63), -9),
    *(77, -77, (2**128 - 1) // 3, -(2**127), 1.5, -0.1, math.nan, math.inf),
    *(("ab", "c"), (1, ("x", -1), 2.5), SERDE_KEY),
    *(f"key-{number}" for number in range(100)),
]
# Only the labelled files have these: None, an address, a socket and a prehashed key.
LATER_KEYS: list[Key] = [None, b"\x0a\0\0\x07", bytes(15) + b"\x01\x01\xbb", Prehashed(5)]


def check(path: Path) -> None:
    """Every key is present, and the keys account for every position that is not zero."""
    stored = Filter(path.read_bytes())
    keys = KEYS + (LATER_KEYS if stored.label else [])
    if missing := [key for key in keys if key not in stored]:
        sys.exit(f"{path.name}: missing {missing}")
    if stored.variant == "static-map" and any(stored.get(key) != len(encode(key)) for key in keys):
        sys.exit(f"{path.name}: a key has another value")
    if stored.variant in ("cuckoo", "static", "static-map", "elastic"):
        others = sum(f"other-{number}" in stored for number in range(1_000))
        # Stuck buckets and void slots raise the rate. The kit has each file's exact answers.
        if others > (990 if "stuck" in path.name else 60 if stored.variant == "elastic" else 25):
            sys.exit(f"{path.name}: {others} other keys in 1,000 are present")
        return
    for layer in range(len(stored.arrays)):
        bits, _ = stored.shape(layer)
        held = [key for key in keys if stored.layer_has(layer, key)]
        expected = {position for key in held for position in stored.positions(layer, key)}
        if expected != {position for position in range(bits) if stored.value(layer, position)}:
            sys.exit(f"{path.name}: layer {layer} has other positions set")


def elastic_vector(digest: int) -> list[str]:
    mixed = remix(digest ^ digest >> 32, 1)
    bucket, _, entry = elastic_spot(digest, 1000, 64)
    slots = " ".join(f"{elastic_spot(digest, 1000, width)[1]:x}" for width in (16, 21, 32, 64))
    home = scale(remix(entry, 2), 100)
    return [f"{mixed:016x}", str(mixed >> 61), str(bucket), slots, f"{entry:016x}", str(home)]


def vectors() -> list[str]:
    hashers = [xxh3(0), xxh3(7), siphash(bytes(range(16))), quick]
    keys: list[Key] = ["", "apple", -2, 1.5, ("a", 1)]
    rows = [
        [repr(key), encode(key).hex() or "(none)", *(f"{h(encode(key)):016x}" for h in hashers)]
        for key in keys
    ]
    masks = [" ".join(map(str, MASKS[i])) for i in (0, 255)]
    rows.append([f"{MULTIPLIERS[i]:016x}" for i in (1, 2, 8, 63)] + masks)
    digest = hashers[0](b"apple")
    shapes = [("classic", 1000, 3), ("partitioned", 999, 3), ("blocked", 5120, 8)]
    for shape in [*shapes, ("register", 1280, 12)]:
        rows.append([*map(str, shape), " ".join(map(str, positions(*shape, digest)))])
    rows.append(elastic_vector(digest))
    return ["| " + " | ".join(f"`{cell}`" for cell in row) + " |" for row in rows]


def main() -> None:
    paths = sorted(ROOT.glob("crates/maybeset/tests/golden/*/*.maybeset"))
    if not paths:
        sys.exit("no golden files")
    for path in paths:
        check(path)
    page = (ROOT / "docs/format.md").read_text(encoding="utf-8")
    if absent := [row for row in vectors() if row not in page]:
        sys.exit("docs/format.md lacks these rows:\n" + "\n".join(absent))
    print(f"{len(paths)} golden files and {len(vectors())} test vectors agree")
    check_kit.check(sorted(ROOT.glob("ports/kit/*.tsv")))


if __name__ == "__main__":
    main()
