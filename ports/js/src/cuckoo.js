// The cuckoo filter: a key's fingerprint is in one of two buckets, or its digest in an overflow.

import { bytesFor, check, checkLengths } from "./header.js";
import { viewOf } from "./memory.js";
import { pick, remix } from "./positions.js";
import { measurement } from "./stats.js";
import { add, copy, equals, isZero, load, loadBits, multiplyWide, word, xorShift } from "./u64.js";

/**
 * @import { Target } from "./header.js"
 * @import { Word } from "./u64.js"
 * @import { Variant } from "./variants.js"
 */

const SLOTS = 4;
const ENTRY_BYTES = 16;
const ONE = word(1n);
const fingerprint = word();
const mixed = word();
const cell = word();
const overflowed = word();

/** @type {Variant} */
export function cuckoo(header) {
  const [width, cells, filled, stuck] = header.parameters;
  const overflowBytes = header.lengths[1] ?? 0n;
  const isSound =
    (header.parameters.length === 4 || header.parameters.length === 5) &&
    width >= 7n &&
    width <= 56n &&
    cells > 0n &&
    cells <= 1n << 56n &&
    cells % 4n === 0n &&
    filled <= cells &&
    stuck <= 1n &&
    (overflowBytes === 0n ||
      (overflowBytes >= 8 * ENTRY_BYTES && (overflowBytes & (overflowBytes - 1n)) === 0n));
  check(isSound, "no cuckoo filter has these parameters");
  checkLengths(header, [bytesFor(cells * width) + 16n, overflowBytes]);
  return (arrays) => new Cuckoo(Number(width), Number(cells) / SLOTS, stuck === 1n, arrays);
}

class Cuckoo {
  #width;
  #buckets;
  #hasStuck;
  #allOnes;
  #fingerprints;
  #cells;
  #overflow;
  #entries;

  /**
   * @param {number} width
   * @param {number} buckets
   * @param {boolean} hasStuck
   * @param {Uint8Array[]} arrays
   */
  constructor(width, buckets, hasStuck, [cells, overflow]) {
    this.#width = width;
    this.#buckets = buckets;
    this.#hasStuck = hasStuck;
    this.#allOnes = word((1n << BigInt(width)) - 1n);
    this.#fingerprints = word((1n << BigInt(width)) - 2n);
    this.#cells = viewOf(cells);
    this.#overflow = viewOf(overflow);
    this.#entries = overflow.length / ENTRY_BYTES;

    // A free entry is what ends a search.
    let used = 0;
    for (let entry = 0; entry < this.#entries; entry++) if (this.#isUsed(entry)) used++;
    check(used <= 0.75 * this.#entries, "the overflow is too full");
  }

  /** @param {Word} digest */
  has(digest) {
    if (this.#bucketsHave(digest)) return true;
    if (this.#hasStuck) {
      const first = pick(digest, 0, this.#buckets);
      if (this.#isStuck(first) || this.#isStuck(this.#otherBucket(first))) return true;
    }
    return this.#entries > 0 && this.#overflowHas(digest);
  }

  /** @param {Target | undefined} target */
  measure(target) {
    const { stuck, distinct, matches } = this.#countFingerprints();
    let keys = distinct;
    for (let entry = 0; entry < this.#entries; entry++) {
      load(overflowed, this.#overflow, ENTRY_BYTES * entry);
      if (this.#isUsed(entry) && !this.#bucketsHave(overflowed)) keys++;
    }
    const sound = 1 - stuck / this.#buckets;
    const matching = matches / this.#buckets / (2 ** this.#width - 2);
    return measurement(keys, Math.min(1 - sound * sound + sound * matching, 1), target);
  }

  /** Copies in one pair of buckets count once. Each is a match for keys that start in either. */
  #countFingerprints() {
    const counts = { stuck: 0, distinct: 0, matches: 0 };
    for (let bucket = 0; bucket < this.#buckets; bucket++) {
      if (this.#hasStuck && this.#isStuck(bucket)) {
        counts.stuck++;
        continue;
      }
      for (let slot = 0; slot < SLOTS; slot++) {
        this.#loadSlot(fingerprint, bucket, slot);
        if (isZero(fingerprint) || this.#holds(bucket, slot)) continue;
        const other = this.#otherBucket(bucket);
        if (other < bucket && this.#holds(other, SLOTS)) continue;
        counts.distinct++;
        counts.matches += other === bucket ? 1 : 2;
      }
    }
    return counts;
  }

  /**
   * Sets `fingerprint` to the key's, and looks for it in both of its buckets.
   * @param {Word} digest
   */
  #bucketsHave(digest) {
    remix(mixed, digest, 1);
    copy(fingerprint, this.#fingerprints);
    multiplyWide(mixed, fingerprint);
    add(fingerprint, ONE);
    const first = pick(digest, 0, this.#buckets);
    return this.#holds(first, SLOTS) || this.#holds(this.#otherBucket(first), SLOTS);
  }

  /**
   * Where else `fingerprint` may be.
   * @param {number} bucket
   */
  #otherBucket(bucket) {
    remix(mixed, fingerprint, 2);
    xorShift(mixed, 32);
    const difference = pick(mixed, 3, this.#buckets) - bucket;
    return difference < 0 ? difference + this.#buckets : difference;
  }

  /**
   * Whether `fingerprint` is in the first `slots` of a bucket.
   * @param {number} bucket
   * @param {number} slots
   */
  #holds(bucket, slots) {
    for (let slot = 0; slot < slots; slot++) {
      this.#loadSlot(cell, bucket, slot);
      if (equals(cell, fingerprint)) return true;
    }
    return false;
  }

  /** @param {number} bucket */
  #isStuck(bucket) {
    this.#loadSlot(cell, bucket, 0);
    return equals(cell, this.#allOnes);
  }

  /**
   * @param {Word} into
   * @param {number} bucket
   * @param {number} slot
   */
  #loadSlot(into, bucket, slot) {
    loadBits(into, this.#cells, (SLOTS * bucket + slot) * this.#width, this.#width);
  }

  /** @param {Word} digest */
  #overflowHas(digest) {
    let entry = pick(digest, 4, this.#entries);
    // The count matters only if the caller has changed the bytes since they were checked.
    for (let left = this.#entries; left > 0 && this.#isUsed(entry); left--) {
      load(cell, this.#overflow, ENTRY_BYTES * entry);
      if (equals(cell, digest)) return true;
      entry = (entry + 1) % this.#entries;
    }
    return false;
  }

  /** @param {number} entry */
  #isUsed(entry) {
    load(cell, this.#overflow, ENTRY_BYTES * entry + 8);
    return !isZero(cell);
  }
}
