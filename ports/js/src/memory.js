import { FilterError } from "./errors.js";

/** @param {number | bigint} length */
export function zeroed(length) {
  try {
    return new Uint8Array(Number(length));
  } catch {
    throw new FilterError("OutOfMemory", `${length} bytes could not be allocated`);
  }
}

/**
 * The `slice` of Node's `Buffer` is no copy.
 * @param {Uint8Array} bytes
 */
export function copyOf(bytes) {
  const copy = zeroed(bytes.length);
  copy.set(bytes);
  return copy;
}

/**
 * @param {ArrayLike<number>} one
 * @param {ArrayLike<number>} other
 */
export function areEqual(one, other) {
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) {
    if (one[at] !== other[at]) return false;
  }
  return true;
}

/** @param {Uint8Array} bytes */
export function viewOf(bytes) {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/**
 * Unlike `instanceof`, this knows the objects of other frames, workers and test sandboxes.
 * @param {unknown} value
 */
export function typeName(value) {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/**
 * The bytes of a `Uint8Array` or a buffer, not copied.
 * @param {unknown} value
 * @returns {Uint8Array | undefined}
 */
export function asBytes(value) {
  if (value instanceof Uint8Array) return value;
  const type = typeName(value);
  if (type === "Uint8Array") return /** @type {Uint8Array} */ (value);
  if (type !== "ArrayBuffer" && type !== "SharedArrayBuffer") return undefined;
  const buffer = /** @type {ArrayBufferLike} */ (value);
  // A buffer that has been transferred has no bytes, and no view can be made of it.
  return buffer.byteLength === 0 ? new Uint8Array() : new Uint8Array(buffer);
}
