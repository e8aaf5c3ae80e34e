// One array of a Bloom filter, in each layout.

import { viewOf } from "./memory.js";
import { pick, remix, SPREAD } from "./positions.js";
import { countOnes, layerMeasurement, onesInWord, registerWordRate } from "./stats.js";
import { word } from "./u64.js";

/**
 * @import { Target } from "./header.js"
 * @import { Word } from "./u64.js"
 */

/** @typedef {{bits: bigint, hashes: number, counterBits: number}} Shape */

const pattern = word();

/** A key sets one bit in each of the eight words of a 64-byte line, for each of its probes. */
export class BlockedLayer {
  #shape;
  #bytes;
  #view;
  #lines;
  #probes;

  /**
   * @param {Shape} shape
   * @param {Uint8Array} bytes
   */
  constructor(shape, bytes) {
    this.#shape = shape;
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    this.#lines = Number(shape.bits / 512n);
    this.#probes = shape.hashes / 8;
  }

  /** @param {Word} digest */
  has(digest) {
    const view = this.#view;
    for (let i = 0; i < this.#probes; i++) {
      const line = 64 * pick(digest, i, this.#lines);
      remix(pattern, digest, 8 + i);
      const first = (pattern[0] >>> 16) | (pattern[1] << 16);
      const last = pattern[1] >>> 8;
      // All eight bits are read, since a branch on each would often be mispredicted.
      const found =
        fromBit(view, line, first) &
        fromBit(view, line + 8, first >> 6) &
        fromBit(view, line + 16, first >> 12) &
        fromBit(view, line + 24, first >> 18) &
        fromBit(view, line + 32, last) &
        fromBit(view, line + 40, last >> 6) &
        fromBit(view, line + 48, last >> 12) &
        fromBit(view, line + 56, last >> 18);
      if ((found & 1) === 0) return false;
    }
    return true;
  }

  /** @param {Word} digest */
  add(digest) {
    let changed = 0;
    for (let i = 0; i < this.#probes; i++) {
      const line = 64 * pick(digest, i, this.#lines);
      remix(pattern, digest, 8 + i);
      let first = (pattern[0] >>> 16) | (pattern[1] << 16);
      let last = pattern[1] >>> 8;
      for (let at = line; at < line + 32; at += 8, first >>= 6, last >>= 6) {
        changed |= setBit(this.#bytes, at, first & 63) | setBit(this.#bytes, at + 32, last & 63);
      }
    }
    return changed !== 0;
  }

  /** @param {Uint8Array} other */
  merge(other) {
    mergeBits(this.#bytes, other);
  }

  /** @param {Target | undefined} target */
  measure(target) {
    let set = 0;
    let passing = 0;
    for (let line = 0; line < this.#bytes.length; line += 64) {
      let chance = 1;
      for (let at = line; at < line + 64; at += 8) {
        const ones = onesInWord(this.#view, at);
        set += ones;
        chance *= ones / 64;
      }
      passing += chance;
    }
    return layerMeasurement(this.#shape, set, (passing / this.#lines) ** this.#probes, target);
  }
}

/** The register filter's 256 masks, each as the numbers of its six bits. */
const MASKS = new Uint8Array(256 * 6);
for (let mask = 0, state = 0x243f6a8885a308d3n; mask < 256; mask++) {
  const bits = new Set();
  while (bits.size < 6) {
    state = BigInt.asUintN(64, state * SPREAD + 1n);
    bits.add(Number(state >> 58n));
  }
  MASKS.set([...bits], 6 * mask);
}

const READ = 0;
const SET = 1;

/** A key sets six bits in one word of each slice. */
export class RegisterLayer {
  #shape;
  #bytes;
  #slices;
  #words;

  /**
   * @param {Shape} shape
   * @param {Uint8Array} bytes
   */
  constructor(shape, bytes) {
    this.#shape = shape;
    this.#bytes = bytes;
    this.#slices = shape.hashes / 6;
    this.#words = Number(shape.bits / 64n) / this.#slices;
  }

  /** @param {Word} digest */
  has(digest) {
    return this.#probe(digest, READ);
  }

  /** @param {Word} digest */
  add(digest) {
    return !this.#probe(digest, SET);
  }

  /** @param {Uint8Array} other */
  merge(other) {
    mergeBits(this.#bytes, other);
  }

  /** @param {Target | undefined} target */
  measure(target) {
    const view = viewOf(this.#bytes);
    const rateByOnes = Array.from({ length: 65 }, (_, ones) => registerWordRate(ones));
    let set = 0;
    let fpRate = 1;
    for (let slice = 0; slice < this.#slices; slice++) {
      let passing = 0;
      for (let i = 0; i < this.#words; i++) {
        const ones = onesInWord(view, 8 * (slice * this.#words + i));
        set += ones;
        passing += rateByOnes[ones];
      }
      fpRate *= passing / this.#words;
    }
    return layerMeasurement(this.#shape, set, fpRate, target);
  }

  /**
   * Whether all of the key's bits were set.
   * @param {Word} digest
   * @param {typeof READ | typeof SET} action
   */
  #probe(digest, action) {
    const setsThem = action === SET;
    let found = 1;
    for (let i = 0; i < this.#slices && (found === 1 || setsThem); i++) {
      const at = 8 * (i * this.#words + pick(digest, i, this.#words));
      if (i > 0) remix(pattern, digest, 16 + i);
      const choice = i > 0 ? pattern[1] >>> 16 : digest[0] & 0xffff;
      for (let j = 0; j < 6; j++) {
        const bit = (MASKS[6 * (choice >> 8) + j] + choice) & 63;
        found &= this.#bytes[at + (bit >> 3)] >> (bit & 7);
        if (setsThem) setBit(this.#bytes, at, bit);
      }
    }
    return found === 1;
  }
}

/**
 * A key has one counter for each hash, which sticks at its limit. A bit is a counter whose limit
 * is 1, so this is also the classic filter, and with slices the partitioned one.
 */
export class CounterLayer {
  /**
   * @param {Shape} shape
   * @param {Uint8Array} bytes
   */
  constructor(shape, bytes, { isSliced = false } = {}) {
    this.shape = shape;
    this.bytes = bytes;
    this.hashes = shape.hashes;
    this.width = shape.counterBits;
    this.limit = (1 << this.width) - 1;
    this.range = Number(shape.bits) / (isSliced ? shape.hashes : 1);
    this.stride = isSliced ? this.range : 0;
  }

  /** @param {Word} digest */
  has(digest) {
    for (let i = 0; i < this.hashes; i++) {
      if (this.#count(this.firstBit(digest, i)) === 0) return false;
    }
    return true;
  }

  /** @param {Word} digest */
  add(digest) {
    let isNew = false;
    for (let i = 0; i < this.hashes; i++) {
      if (this.step(this.firstBit(digest, i), 1) === 0) isNew = true;
    }
    return isNew;
  }

  /** @param {Uint8Array} other */
  merge(other) {
    const { bytes, limit, width } = this;
    if (width === 1) return mergeBits(bytes, other);
    for (let at = 0; at < bytes.length; at++) {
      let merged = 0;
      for (let shift = 0; shift < 8; shift += width) {
        const sum = ((bytes[at] >> shift) & limit) + ((other[at] >> shift) & limit);
        merged |= Math.min(sum, limit) << shift;
      }
      bytes[at] = merged;
    }
  }

  /** @param {Target | undefined} target */
  measure(target) {
    const slices = this.stride === 0 ? 1 : this.hashes;
    let set = 0;
    let fpRate = 1;
    for (let slice = 0; slice < slices; slice++) {
      const inUse = this.#countInUse(slice * this.range, (slice + 1) * this.range);
      set += inUse;
      fpRate *= (inUse / this.range) ** (this.hashes / slices);
    }
    return layerMeasurement(this.shape, set, fpRate, target);
  }

  /**
   * The counters from `start` to `end - 1` that are not zero.
   * @param {number} start
   * @param {number} end
   */
  #countInUse(start, end) {
    const { bytes, width } = this;
    let inUse = 0;
    let position = start;
    while (position < end) {
      const isWholeByte = width === 1 && (position & 7) === 0 && position + 8 <= end;
      if (isWholeByte) inUse += countOnes(bytes[position / 8]);
      else if (this.#count(position * width) !== 0) inUse++;
      position += isWholeByte ? 8 : 1;
    }
    return inUse;
  }

  /**
   * Where the key's counter number `i` starts.
   * @protected
   * @param {Word} digest
   * @param {number} i
   */
  firstBit(digest, i) {
    return (i * this.stride + pick(digest, i, this.range)) * this.width;
  }

  /**
   * Changes a counter, unless it is stuck or would fall below zero. Returns what it was.
   * @protected
   * @param {number} firstBit
   * @param {1 | -1} change
   */
  step(firstBit, change) {
    const count = this.#count(firstBit);
    if (count !== this.limit && count + change >= 0) {
      this.bytes[Math.floor(firstBit / 8)] += change << (firstBit & 7);
    }
    return count;
  }

  /** @param {number} firstBit */
  #count(firstBit) {
    return (this.bytes[Math.floor(firstBit / 8)] >> (firstBit & 7)) & this.limit;
  }
}

export class CountingLayer extends CounterLayer {
  /** @param {Word} digest */
  delete(digest) {
    if (!this.has(digest)) return false;
    for (let i = 0; i < this.hashes; i++) this.step(this.firstBit(digest, i), -1);
    return true;
  }
}

/**
 * The word that starts at byte `at`, shifted so that its bit `bit mod 64` is the lowest.
 * @type {(view: DataView, at: number, bit: number) => number}
 */
const fromBit = (view, at, bit) => view.getInt32(at + ((bit >> 3) & 4), true) >> bit;

/**
 * Sets a bit of the word that starts at byte `at`. Returns 0 if it was set already.
 * @type {(bytes: Uint8Array, at: number, bit: number) => number}
 */
const setBit = (bytes, at, bit) => {
  const mask = 1 << (bit & 7);
  const before = bytes[at + (bit >> 3)];
  bytes[at + (bit >> 3)] = before | mask;
  return mask & ~before;
};

/**
 * @param {Uint8Array} ours
 * @param {Uint8Array} theirs
 */
function mergeBits(ours, theirs) {
  for (let at = 0; at < ours.length; at++) ours[at] |= theirs[at];
}
