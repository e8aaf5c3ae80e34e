// The smallest shape that meets a rate. Filters merge only at one shape, so every step here,
// down to the order of the arithmetic, is the one that the Rust library takes.

import { FilterError } from "./errors.js";
import { exp, expm1, log1p } from "./math.js";

/**
 * @import { Target } from "./header.js"
 * @import { Shape } from "./layers.js"
 */

/**
 * @typedef {object} Model
 * @property {number} counterBits
 * @property {number} hashesPerProbe
 * @property {bigint} bitsPerCell
 * @property {(cells: number, probes: number, keys: number) => number} fpRate
 */

export const MOST_BITS = 1n << 60n;
const MOST_HASHES = 64;

/** @type {Model} */
export const BLOCKED = {
  counterBits: 1,
  hashesPerProbe: 8,
  bitsPerCell: 512n,
  fpRate: blockedRate,
};

/** @type {Model} */
export const COUNTING = { counterBits: 4, hashesPerProbe: 1, bitsPerCell: 1n, fpRate: classicRate };

/**
 * The chance that an absent key has the very digest of one of `keys` present ones.
 * @param {bigint | number} keys
 */
export function collisionFloor(keys) {
  return Number(keys) / 2 ** 64;
}

/** @param {Target} target */
export function checkTarget({ capacity, fpRate }) {
  if (typeof fpRate !== "number" || !(fpRate > 0 && fpRate < 1)) {
    throw new FilterError(
      "InvalidParameter",
      `the rate must be a number above 0 and below 1, not ${String(fpRate)}`,
    );
  }
  const floor = collisionFloor(capacity);
  if (fpRate <= floor) {
    throw new FilterError(
      "BelowCollisionFloor",
      `the rate must be above ${floor} for ${capacity} keys`,
    );
  }
}

/**
 * @param {Model} model
 * @param {Target} target
 * @returns {Shape}
 */
export function smallestShape(model, target) {
  checkTarget(target);
  const { counterBits, hashesPerProbe, bitsPerCell } = model;
  const keys = Number(target.capacity);
  const floor = collisionFloor(keys);
  const idealBits = BigInt(Math.ceil((-keys * Math.log(target.fpRate)) / (Math.LN2 * Math.LN2)));
  const idealHashes = Math.ceil(-Math.log2(target.fpRate - floor));
  const mostProbes = Math.ceil(Math.min(idealHashes + 1, MOST_HASHES) / hashesPerProbe);

  // Downwards, so that a tie goes to the fewer probes.
  /** @type {Shape | undefined} */
  let best;
  for (let probes = mostProbes; probes > 0; probes--) {
    /** @param {bigint} cells */
    const meets = (cells) => model.fpRate(Number(cells), probes, keys) + floor <= target.fpRate;
    const most = (best?.bits ?? MOST_BITS) / bitsPerCell;
    if (meets(most)) {
      const bits = findSmallest(idealBits / bitsPerCell, most, meets) * bitsPerCell;
      best = { bits, hashes: probes * hashesPerProbe, counterBits };
    }
  }
  if (!best) {
    throw new FilterError("InvalidParameter", `${target.capacity} keys would need over 2^60 bits`);
  }
  return best;
}

/**
 * The least value from 1 to `most` that `meets`, given that `most` does.
 * @param {bigint} guess
 * @param {bigint} most
 * @param {(value: bigint) => boolean} meets
 */
function findSmallest(guess, most, meets) {
  /** @param {bigint} value */
  // biome-ignore lint/complexity/useMathMinMax: Math.min takes no bigint
  const capped = (value) => (value < most ? value : most);
  let fails = 0n;
  let passes = capped(guess || 1n);
  while (!meets(passes)) {
    fails = passes;
    passes = capped(2n * passes);
  }
  while (passes - fails > 1n) {
    const middle = (fails + passes) / 2n;
    if (meets(middle)) passes = middle;
    else fails = middle;
  }
  return passes;
}

/**
 * The chance that a given cell is hit by at least one of `throws`.
 * @type {(cells: number, throws: number) => number}
 */
const hitChance = (cells, throws) => -expm1(throws * log1p(-1 / cells));

/**
 * The chance that a probe finds its bit set, given that `earlier` ones did: it may repeat one.
 * @type {(fill: number, earlier: number, bits: number) => number}
 */
const passChance = (fill, earlier, bits) => fill + (1 - fill) * Math.min(earlier / bits, 1);

/** @type {Model["fpRate"]} */
function classicRate(bits, hashes, keys) {
  const fill = hitChance(bits, hashes * keys);
  let rate = 1;
  for (let earlier = 0; earlier < hashes; earlier++) rate *= passChance(fill, earlier, bits);
  return rate;
}

/** @type {Model["fpRate"]} */
function blockedRate(lines, probes, keys) {
  const HOPELESS_LOAD = 400;
  const patterns = keys * probes;
  if (patterns / lines > HOPELESS_LOAD) return 1;

  // At index `i`, the chance that `i + 1` probes into one line all pass.
  const together = new Float64Array(probes);
  for (const [weight, fill] of lineFills(lines, patterns)) {
    for (let earlier = 0, oneWord = 1; earlier < probes; earlier++) {
      oneWord *= passChance(fill, earlier, 64);
      const twoWords = oneWord * oneWord;
      together[earlier] += weight * (twoWords * twoWords) * (twoWords * twoWords);
    }
  }
  // The first probe shares its line with `shared - 1` others, and the rest are a smaller case.
  const allPass = [1];
  for (let count = 1; count <= probes; count++) {
    let chance = 0;
    for (let shared = 1, ways = 1; shared <= count; shared++) {
      chance += ways * together[shared - 1] * allPass[count - shared];
      ways *= (count - shared) / (shared * lines);
    }
    allPass.push(chance);
  }
  return Math.min(allPass[probes], 1);
}

/**
 * For each load that a line may have: its binomial chance, and the fill of the line's words.
 * @param {number} lines
 * @param {number} patterns
 */
function lineFills(lines, patterns) {
  if (lines === 1) return [[1, hitChance(64, patterns)]];
  const fills = [];
  let weight = exp(patterns * log1p(-1 / lines));
  for (let load = 0, empty = 1; load <= patterns / lines || weight > 1e-30; load++) {
    fills.push([weight, 1 - empty]);
    weight *= (patterns - load) / ((load + 1) * (lines - 1));
    empty *= 1 - 1 / 64;
  }
  return fills;
}
