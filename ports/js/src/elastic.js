// The elastic filter: eight segments of one-line buckets, whose fingerprints vary in length.

import { check } from "./header.js";
import { viewOf } from "./memory.js";
import { pick, remix } from "./positions.js";
import { collisionFloor } from "./sizing.js";
import { measurement } from "./stats.js";
import {
  copy,
  equals,
  isZero,
  load,
  multiply,
  rotateLeft,
  scale,
  setInteger,
  shiftRight,
  word,
  xorShift,
} from "./u64.js";

/**
 * @import { Target } from "./header.js"
 * @import { Word } from "./u64.js"
 * @import { Variant } from "./variants.js"
 */

const SEGMENTS = 8;
const place = word();
const ownSlot = word();
const cell = word();

/** @type {Variant} */
export function elastic({ lengths, parameters }) {
  const [width] = parameters;
  /** @type {(bytes: bigint, i: number) => boolean} */
  const isSoundSegment = (bytes, i) => {
    const [slots, doublings] = parameters.slice(1 + 3 * i);
    const buckets = bytes / 64n;
    return (
      bytes > 0n &&
      bytes % 64n === 0n &&
      slots === 8n * (64n / width) * buckets &&
      doublings < 64n &&
      buckets % (1n << doublings) === 0n
    );
  };
  const isSound =
    lengths.length === 2 * SEGMENTS &&
    (parameters.length === 25 || parameters.length === 26) &&
    [16n, 21n, 32n, 64n].includes(width) &&
    lengths.slice(0, SEGMENTS).every(isSoundSegment) &&
    lengths.every((bytes) => bytes % 8n === 0n);
  check(isSound, "no elastic filter has these parameters");
  const doublings = lengths.slice(0, SEGMENTS).map((_, i) => Number(parameters[2 + 3 * i]));
  return (arrays) => new Elastic(Number(width), doublings, arrays);
}

class Elastic {
  #width;
  #doublings;
  #views;
  #lengths;

  /**
   * @param {number} width
   * @param {number[]} doublings Of each segment.
   * @param {Uint8Array[]} arrays
   */
  constructor(width, doublings, arrays) {
    this.#width = width;
    this.#doublings = doublings;
    this.#views = arrays.map(viewOf);
    this.#lengths = arrays.map((array) => array.length);
  }

  /** @param {Word} digest */
  has(digest) {
    copy(place, digest);
    xorShift(place, 32);
    remix(place, place, 1);
    rotateLeft(place, 3);
    const segment = place[0] & 7;
    place[0] ^= segment;

    const buckets = this.#lengths[segment] / 64;
    setInteger(ownSlot, buckets);
    multiply(ownSlot, place);
    shiftRight(ownSlot, 64 - this.#width);
    ownSlot[0] |= 1;

    const view = this.#views[segment];
    const start = 64 * scale(place, buckets);
    const matches =
      this.#width === 64 ? matchesWide(view, start) : matchesNarrow(view, start, this.#width);
    if (matches) return true;
    const isFull = !isZero(cell);
    return isFull && this.#overflowHas(SEGMENTS + segment);
  }

  /** @param {Target | undefined} target */
  measure(target) {
    const slotsPerWord = Math.floor(64 / this.#width);
    let keys = 0;
    let rate = 0;
    let rateWhenFull = 0;
    for (const [segment, doublings] of this.#doublings.entries()) {
      const { used, chance } = measureBuckets(this.#views[segment], this.#width);
      keys += used + countEntries(this.#views[SEGMENTS + segment]);
      rate += chance / SEGMENTS;
      rateWhenFull += (slotsPerWord * (8 + 3.5 * doublings)) / 2 ** (this.#width - 1) / SEGMENTS;
    }
    // Keys that were false positives were not stored.
    const estimatedLen = keys / (1 - Math.min(rate, rateWhenFull));
    return measurement(estimatedLen, Math.max(rate, collisionFloor(keys)), target);
  }

  /** @param {number} array */
  #overflowHas(array) {
    const entries = this.#lengths[array] / 8;
    place[0] |= 1;
    const home = pick(place, 2, entries);
    for (let i = 0; i < entries; i++) {
      load(cell, this.#views[array], 8 * ((home + i) % entries));
      if (equals(cell, place)) return true;
      if (isZero(cell)) break;
    }
    return false;
  }
}

/**
 * Whether two slots agree above the first one's lowest set bit. An empty slot agrees with none.
 * @type {(slot: number, own: number) => boolean}
 */
const agrees = (slot, own) => {
  const differences = (slot ^ own) >>> 1;
  return differences < lowestBit(slot);
};

/** @type {(bits: number) => number} */
const lowestBit = (bits) => (bits & -bits) >>> 0;

/**
 * Whether a bucket has a match for `ownSlot`. If not, its last slot is left in `cell`.
 * @param {DataView} view
 * @param {number} start
 * @param {number} width
 */
function matchesNarrow(view, start, width) {
  const mask = -1 >>> (32 - width);
  let slot = 0;
  for (let bit = 0; bit + width <= 64; bit += width) {
    // The four bytes that hold the slot, without leaving its word.
    const offset = Math.min(bit >> 3, 4);
    for (let at = start + offset; at < start + 64; at += 8) {
      slot = (view.getInt32(at, true) >> (bit - 8 * offset)) & mask;
      if (agrees(slot, ownSlot[0])) return true;
    }
  }
  cell[0] = cell[1] = slot;
  return false;
}

/**
 * The same for slots of 64 bits.
 * @param {DataView} view
 * @param {number} start
 */
function matchesWide(view, start) {
  for (let at = start; at < start + 64; at += 8) {
    load(cell, view, at);
    const endsInHighHalf = cell[0] === 0;
    const matches = endsInHighHalf
      ? agrees(cell[1], ownSlot[1])
      : cell[1] === ownSlot[1] && agrees(cell[0], ownSlot[0]);
    if (matches) return true;
  }
  return false;
}

/**
 * A segment's slots in use, and the chance that an absent key matches one in its bucket. A slot's
 * lowest set bit marks where its fingerprint ends, so it is in proportion to that slot's chance.
 * @param {DataView} view
 * @param {number} width
 */
function measureBuckets(view, width) {
  const voidSlot = 2 ** (width - 1);
  let used = 0;
  let chances = 0;
  for (let start = 0; start < view.byteLength; start += 64) {
    let markers = 0;
    for (let at = start; at < start + 64; at += 8) {
      for (let bit = 0; bit + width <= 64; bit += width) {
        load(cell, view, at);
        shiftRight(cell, bit);
        const marker = lowestBit(cell[0]) || lowestBit(cell[1]) * 2 ** 32;
        // A higher bit is a later slot's.
        if (marker === 0 || marker > voidSlot) continue;
        used++;
        markers += marker;
      }
    }
    chances += Math.min(markers / voidSlot, 1);
  }
  return { used, chance: chances / (view.byteLength / 64) };
}

/** @param {DataView} overflow */
function countEntries(overflow) {
  let used = 0;
  for (let at = 0; at < overflow.byteLength; at += 8) {
    load(cell, overflow, at);
    if (!isZero(cell)) used++;
  }
  return used;
}
