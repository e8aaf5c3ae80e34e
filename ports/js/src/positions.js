// Further hashes from one digest.

import { scale, setProduct, word } from "./u64.js";

/** @import { Word } from "./u64.js" */

export const SPREAD = 0xf1357aea2e62a9c5n;

const MULTIPLIERS = [word(1n)];
for (let multiplier = 1n; MULTIPLIERS.length < 64; ) {
  const product = BigInt.asUintN(64, multiplier * SPREAD);
  multiplier = (product ^ (product >> 32n)) | 1n;
  MULTIPLIERS.push(word(multiplier));
}

/**
 * Sets `x` to the digest times multiplier `i`.
 * @type {(x: Word, digest: Word, i: number) => void}
 */
export const remix = (x, digest, i) => setProduct(x, digest, MULTIPLIERS[i]);

const remixed = word();

/**
 * The digest's place number `i` in `0..range`.
 * @type {(digest: Word, i: number, range: number) => number}
 */
export const pick = (digest, i, range) => {
  if (i === 0) return scale(digest, range);
  remix(remixed, digest, i);
  return scale(remixed, range);
};
