import { blocked, classic, counting, partitioned, register } from "./bloom.js";
import { cuckoo } from "./cuckoo.js";
import { elastic } from "./elastic.js";
import { FilterError } from "./errors.js";
import { scalable } from "./scalable.js";
import { staticVariant } from "./static.js";
import { boundedWindow, growingWindow } from "./window.js";

/**
 * @import { Header, Target } from "./header.js"
 * @import { Measurement } from "./stats.js"
 * @import { Word } from "./u64.js"
 */

/**
 * @typedef {object} Table What a variant does with digests. It lacks the calls that it refuses.
 * @property {(digest: Word) => boolean} has
 * @property {(target: Target | undefined) => Measurement} measure
 * @property {(digest: Word) => bigint | undefined} [get]
 * @property {(digest: Word) => boolean} [add] Returns whether the key was new.
 * @property {(digest: Word) => boolean} [delete]
 * @property {(array: Uint8Array) => void} [merge]
 * @property {() => Partial<Header>} [fields] Those of the header that inserts change.
 * @property {() => Partial<Header>} [fieldsWhenEmpty]
 */

/**
 * Checks a header, and gives a function that checks the arrays and makes a table over them.
 * @typedef {(header: Header) => (arrays: Uint8Array[]) => Table} Variant
 */

const VARIANTS = new Map([
  ["classic", classic],
  ["partitioned", partitioned],
  ["blocked", blocked],
  ["register", register],
  ["counting", counting],
  ["scalable", scalable],
  ["window", boundedWindow],
  ["growing-window", growingWindow],
  ["cuckoo", cuckoo],
  ["elastic", elastic],
  ["static", staticVariant],
  ["static-map", staticVariant],
]);

/** @type {Variant} */
export function readVariant(header) {
  const variant = VARIANTS.get(header.variant);
  if (!variant) {
    throw new FilterError(
      "Unsupported",
      `this release has no ${JSON.stringify(header.variant)} variant`,
    );
  }
  return variant(header);
}
