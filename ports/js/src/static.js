// Static filters and maps: the XOR of a key's four cells is its fingerprint, and then its value.

import { bytesFor, check, checkLengths } from "./header.js";
import { viewOf } from "./memory.js";
import { remix } from "./positions.js";
import { measurement } from "./stats.js";
import {
  copy,
  equals,
  loadBits,
  scale,
  setProduct,
  shiftRight,
  toBigInt,
  word,
  xor,
  xorShift,
} from "./u64.js";

/**
 * @import { Target } from "./header.js"
 * @import { Word } from "./u64.js"
 * @import { Variant } from "./variants.js"
 */

const hash = word();
const offsets = word();
const cell = word();
const total = word();
const keyCells = new Float64Array(4);

/** @type {Variant} */
export function staticVariant(header) {
  const [width, cells, segmentBits, multiplier, fingerprintBits, keys] = header.parameters;
  const isMap = header.variant === "static-map";
  const hasFingerprints = fingerprintBits > 0n;
  const isSound =
    header.parameters.length === 6 &&
    segmentBits <= 18n &&
    cells >= 4n << segmentBits &&
    cells <= 1n << 56n &&
    cells % (1n << segmentBits) === 0n &&
    multiplier % 2n === 1n &&
    fingerprintBits <= 56n &&
    hasFingerprints === (header.target !== undefined) &&
    (isMap
      ? width > fingerprintBits && width <= fingerprintBits + 64n
      : width === fingerprintBits && width > 0n) &&
    keys <= cells;
  check(isSound, "no static filter has these parameters");
  checkLengths(header, [bytesFor(cells * width) + 16n]);
  return ([bytes]) => new (isMap ? StaticMap : StaticSet)(header.parameters, bytes);
}

class StaticSet {
  #view;
  #width;
  #segment;
  #firstCells;
  #multiplier;
  #fingerprintBits;
  #keys;

  /**
   * @param {bigint[]} parameters
   * @param {Uint8Array} bytes
   */
  constructor([width, cells, segmentBits, multiplier, fingerprintBits, keys], bytes) {
    this.#view = viewOf(bytes);
    this.#width = Number(width);
    this.#segment = 1 << Number(segmentBits);
    this.#firstCells = Number(cells) - 3 * this.#segment;
    this.#multiplier = word(multiplier);
    this.#fingerprintBits = Number(fingerprintBits);
    this.#keys = Number(keys);
  }

  /** @param {Word} digest */
  has(digest) {
    setProduct(hash, digest, this.#multiplier);
    this.#findCells();
    this.#xorCells(0, this.#fingerprintBits);
    remix(hash, hash, 1);
    shiftRight(hash, 64 - this.#fingerprintBits);
    return this.#keys > 0 && equals(total, hash);
  }

  /** @param {Target | undefined} target */
  measure(target) {
    return measurement(this.#keys, this.#keys > 0 ? 2 ** -this.#fingerprintBits : 0, target);
  }

  /** The value of the key that `has` was last asked about. */
  value() {
    this.#xorCells(this.#fingerprintBits, this.#width - this.#fingerprintBits);
    return toBigInt(total);
  }

  /** Sets `keyCells` from `hash`: one in each of four segments in a row. */
  #findCells() {
    const mask = this.#segment - 1;
    const first = scale(hash, this.#firstCells);
    keyCells[0] = first;
    copy(offsets, hash);
    xorShift(offsets, 32);
    remix(offsets, offsets, 2);
    shiftRight(offsets, 10);
    // The XOR is of the place within the segment alone, since a cell's number may pass 32 bits.
    const place = first & mask;
    for (let i = 3; i > 0; i--) {
      keyCells[i] = first - place + i * this.#segment + (place ^ (offsets[0] & mask));
      shiftRight(offsets, 18);
    }
  }

  /**
   * Sets `total` to the XOR of one field of `keyCells`.
   * @param {number} firstBit
   * @param {number} width
   */
  #xorCells(firstBit, width) {
    total[0] = total[1] = 0;
    for (let i = 0; i < 4; i++) {
      loadBits(cell, this.#view, keyCells[i] * this.#width + firstBit, width);
      xor(total, cell);
    }
  }
}

class StaticMap extends StaticSet {
  /** @param {Word} digest */
  get(digest) {
    return this.has(digest) ? this.value() : undefined;
  }
}
