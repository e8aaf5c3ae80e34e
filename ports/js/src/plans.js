// The header of a new filter.

import { writeLayers } from "./bloom.js";
import { FilterError } from "./errors.js";
import { LABELS } from "./keys.js";
import { asBytes, copyOf } from "./memory.js";
import { planScalable } from "./scalable.js";
import { BLOCKED, COUNTING, smallestShape } from "./sizing.js";

/** @import { Header } from "./header.js" */

/**
 * @param {"blocked" | "counting" | "scalable"} variant
 * @param {number} capacity
 * @param {number} fpRate
 * @param {{keyLabel?: string, secret?: unknown}} [options]
 * @returns {Header}
 */
export function plan(variant, capacity, fpRate, { keyLabel: label, secret } = {}) {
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
  return { variant, hasher: chooseHasher(secret), target, label, ...fields };
}

/**
 * @param {unknown} secret
 * @returns {Header["hasher"]}
 */
function chooseHasher(secret) {
  if (secret === undefined) return { name: "xxh3", seed: 0n };
  const bytes = asBytes(secret);
  if (bytes?.length !== 16) {
    throw new FilterError(
      "InvalidParameter",
      "the secret must be 16 bytes, such as crypto.getRandomValues(new Uint8Array(16))",
    );
  }
  return { name: "siphash13", secret: copyOf(bytes) };
}
