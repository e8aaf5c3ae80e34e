import { FilterError } from "./errors.js";

/** @import { Header } from "./header.js" */

/**
 * Refuses two filters whose keys do not fall in the same places.
 * @param {Header} ours
 * @param {Header} theirs
 */
export function requireMergeable(ours, theirs) {
  /** @type {(what: string, one: unknown, other: unknown) => void} */
  const requireSame = (what, one, other) => {
    if (one !== other) {
      throw new FilterError("Incompatible", `the filters differ in ${what}: ${one} and ${other}`);
    }
  };
  requireSame("variant", ours.variant, theirs.variant);
  for (const [i, what] of ["counter bits", "bits", "hashes"].entries()) {
    requireSame(what, ours.parameters[i], theirs.parameters[i]);
  }
  if (Object.values(ours.hasher).join() !== Object.values(theirs.hasher).join()) {
    throw new FilterError("Incompatible", "the filters differ in hasher, seed or secret");
  }
  if (ours.label && theirs.label) requireSame("key label", ours.label, theirs.label);
}
