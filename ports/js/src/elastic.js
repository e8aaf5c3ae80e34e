// The elastic filter: eight segments of one-line buckets, whose fingerprints vary in length.

import { check } from "./header.js";
import { viewOf } from "./memory.js";
import { pick, remix } from "./positions.js";
import {
  copy,
  equals,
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
 * @import { Word } from "./u64.js"
 * @import { Variant } from "./variants.js"
 */

const SEGMENTS = 8;
const [place, ownSlot, cell] = [word(), word(), word()];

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
  return (arrays) => new Elastic(Number(width), arrays);
}

class Elastic {
  #width;
  #views;
  #lengths;

  /**
   * @param {number} width
   * @param {Uint8Array[]} arrays
   */
  constructor(width, arrays) {
    this.#width = width;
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
    if (this.#width === 64 ? matchesWide(view, start) : matchesNarrow(view, start, this.#width))
      return true;
    const isFull = (cell[0] | cell[1]) !== 0;
    return isFull && this.#overflowHas(SEGMENTS + segment);
  }

  /** @param {number} array */
  #overflowHas(array) {
    const entries = this.#lengths[array] / 8;
    place[0] |= 1;
    const home = pick(place, 2, entries);
    for (let i = 0; i < entries; i++) {
      load(cell, this.#views[array], 8 * ((home + i) % entries));
      if (equals(cell, place)) return true;
      if ((cell[0] | cell[1]) === 0) break;
    }
    return false;
  }
}

/**
 * Whether two slots agree above the first one's lowest set bit. An empty slot agrees with none.
 * @type {(slot: number, own: number) => boolean}
 */
const agrees = (slot, own) => (slot ^ own) >>> 1 < (slot & -slot) >>> 0;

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
    if (
      cell[0] === 0
        ? agrees(cell[1], ownSlot[1])
        : cell[1] === ownSlot[1] && agrees(cell[0], ownSlot[0])
    )
      return true;
  }
  return false;
}
