// The header of a new filter.

import { writeLayers } from "./bloom.js";
import { FilterError } from "./errors.js";
import { LABELS } from "./keys.js";
import { planScalable } from "./scalable.js";
import { BLOCKED, COUNTING, smallestShape } from "./sizing.js";

/** @import { Header } from "./header.js" */

/**
 * @param {"blocked" | "counting" | "scalable"} variant
 * @param {number} capacity
 * @param {number} fpRate
 * @param {string} [label]
 * @returns {Header}
 */
export function plan(variant, capacity, fpRate, label) {
  if (!Number.isInteger(capacity) || capacity < 1 || capacity >= 2 ** 64) {
    throw new FilterError(
      "InvalidParameter",
      "the capacity must be a whole number from 1 to 2^64 - 1",
    );
  }
  if (label !== undefined && !LABELS.includes(label)) {
    throw new FilterError("Unsupported", `this release has no ${JSON.stringify(label)} key label`);
  }
  const target = { capacity: BigInt(capacity), fpRate };
  const fields =
    variant === "scalable"
      ? planScalable(target)
      : writeLayers([smallestShape(variant === "blocked" ? BLOCKED : COUNTING, target)]);
  return { variant, hasher: { name: "xxh3", seed: 0n }, target, label, ...fields };
}
