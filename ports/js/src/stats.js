// How full a filter is, by the formulas under "Stats" in docs/format.md.

/**
 * @import { Target } from "./header.js"
 * @import { Shape } from "./layers.js"
 */

/** @typedef {{estimatedLen: number, currentFpRate: number, meetsTarget: boolean}} Measurement */

/**
 * For a filter whose rate alone says whether it meets its target.
 * @param {number} estimatedLen
 * @param {number} currentFpRate
 * @param {Target | undefined} target
 * @returns {Measurement}
 */
export function measurement(estimatedLen, currentFpRate, target) {
  return { estimatedLen, currentFpRate, meetsTarget: !target || currentFpRate <= target.fpRate };
}

/**
 * @param {Shape} shape
 * @param {number} set The positions that are not zero.
 * @param {number} fpRate
 * @param {Target | undefined} target
 * @returns {Measurement}
 */
export function layerMeasurement(shape, set, fpRate, target) {
  const bits = Number(shape.bits);
  // Half a bit short of full keeps the estimate finite.
  const fill = Math.min(set, bits - 0.5) / bits;
  const result = measurement((bits / shape.hashes) * Math.abs(Math.log1p(-fill)), fpRate, target);
  // At exactly its capacity, a filter's rate falls to either side of the target by chance.
  if (target && set < bits && set <= mostUsualFill(shape, Number(target.capacity))) {
    result.meetsTarget = true;
  }
  return result;
}

/**
 * The positions that `keys` keys set, plus four standard deviations.
 * @param {Shape} shape
 * @param {number} keys
 */
function mostUsualFill(shape, keys) {
  const bits = Number(shape.bits);
  const load = (keys * shape.hashes) / bits;
  const empty = Math.exp(-load);
  const variance = Math.max(bits * empty * (1 - (1 + load) * empty), 0);
  return bits * (1 - empty) + 4 * Math.sqrt(variance);
}

/**
 * The chance that a register filter's mask passes a word with this many bits set: other masks cover
 * it, or it is one of those that were put there.
 * @param {number} ones
 */
export function registerWordRate(ones) {
  if (ones < 6) return 0;
  let covered = 1;
  for (let i = 0; i < 6; i++) covered *= (ones - i) / (64 - i);
  const masksPut = Math.log1p(-Math.min(ones, 63.5) / 64) / Math.log1p(-6 / 64);
  return covered + ((1 - covered) * masksPut) / (256 * 64);
}

/**
 * The bits that are set in the 64-bit word at byte `at`.
 * @type {(view: DataView, at: number) => number}
 */
export const onesInWord = (view, at) =>
  countOnes(view.getInt32(at)) + countOnes(view.getInt32(at + 4));

/**
 * Of 32 bits: it sums pairs, then fours, then bytes.
 * @type {(bits: number) => number}
 */
export const countOnes = (bits) => {
  const pairs = bits - ((bits >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
};
