// Unsigned 64-bit arithmetic in 32-bit halves, since a BigInt is several times slower.
//
// A word is changed in place, and never passed as two numbers: browsers put an integer over 2^30 on
// the heap when it crosses a call that is not inlined.

/** @typedef {Int32Array} Word The low half, then the high half. */

const TWO_32 = 2 ** 32;

/** @returns {Word} */
export function word(value = 0n) {
  // With a buffer of its own it never moves, so compiled code can hold its address.
  const x = new Int32Array(new ArrayBuffer(8));
  x[0] = Number(value & 0xffffffffn);
  x[1] = Number((value >> 32n) & 0xffffffffn);
  return x;
}

/** @param {Word} x */
export function toBigInt(x) {
  return (BigInt(x[1] >>> 0) << 32n) | BigInt(x[0] >>> 0);
}

/** @type {(x: Word, integer: number) => void} */
export const setInteger = (x, integer) => {
  x[0] = integer;
  x[1] = Math.floor(integer / TWO_32);
};

/** @type {(x: Word, view: DataView, at: number) => void} */
export const load = (x, view, at) => {
  x[0] = view.getInt32(at, true);
  x[1] = view.getInt32(at + 4, true);
};

/** @type {(x: Word, y: Word) => void} */
export const copy = (x, y) => {
  x[0] = y[0];
  x[1] = y[1];
};

/** @type {(x: Word, y: Word) => boolean} */
export const equals = (x, y) => x[0] === y[0] && x[1] === y[1];

/** @type {(x: Word) => boolean} */
export const isZero = (x) => (x[0] | x[1]) === 0;

/** @type {(x: Word, y: Word) => void} */
export const xor = (x, y) => {
  x[0] ^= y[0];
  x[1] ^= y[1];
};

/** @type {(x: Word, y: Word) => void} */
export const add = (x, y) => {
  const low = x[0];
  const other = y[0];
  const sum = (low + other) | 0;
  x[1] += y[1] + (((low & other) | ((low | other) & ~sum)) >>> 31);
  x[0] = sum;
};

/**
 * Shifts by 0 to 64 bits.
 * @type {(x: Word, count: number) => void}
 */
export const shiftRight = (x, count) => {
  if (count < 32) {
    // JavaScript takes a count modulo 32, so a shift that may be by 32 takes two steps.
    x[0] = (x[0] >>> count) | ((x[1] << 1) << (31 - count));
    x[1] >>>= count;
  } else {
    x[0] = count < 64 ? x[1] >>> (count - 32) : 0;
    x[1] = 0;
  }
};

/**
 * `x ^= x >> count`, for a count from 1 to 63.
 * @type {(x: Word, count: number) => void}
 */
export const xorShift = (x, count) => {
  if (count < 32) {
    x[0] ^= (x[0] >>> count) | (x[1] << (32 - count));
    x[1] ^= x[1] >>> count;
  } else {
    x[0] ^= x[1] >>> (count - 32);
  }
};

/**
 * Rotates by 1 to 63 bits.
 * @type {(x: Word, count: number) => void}
 */
export const rotateLeft = (x, count) => {
  const low = count < 32 ? x[0] : x[1];
  const high = count < 32 ? x[1] : x[0];
  x[0] = (low << count) | ((high >>> 1) >>> (31 - count));
  x[1] = (high << count) | ((low >>> 1) >>> (31 - count));
};

/**
 * What a column of a long multiplication carries, modulo 2^32. A double has the column's sum only
 * to within 2^14, but less its exact low half that is a multiple of 2^32, to which it is rounded.
 * The XOR gives the unsigned low half less 2^31, which makes truncating round to the nearest.
 * @type {(sum: number, lowHalf: number) => number}
 */
export const carryOf = (sum, lowHalf) => ((sum - (lowHalf ^ -0x80000000)) / 2 ** 32) | 0;

/**
 * Sets `x` to the low 64 bits of `y * z`.
 * @type {(x: Word, y: Word, z: Word) => void}
 */
export const setProduct = (x, y, z) => {
  const y0 = y[0] >>> 0;
  const z0 = z[0] >>> 0;
  const low = Math.imul(y0, z0);
  x[1] = carryOf(y0 * z0, low) + Math.imul(y0, z[1]) + Math.imul(y[1], z0);
  x[0] = low;
};

/** @type {(x: Word, y: Word) => void} */
export const multiply = (x, y) => setProduct(x, x, y);

/**
 * The whole product: its low 64 bits in `x`, and its high 64 bits in `y`.
 * @type {(x: Word, y: Word) => void}
 */
export const multiplyWide = (x, y) => {
  const x0 = x[0] >>> 0;
  const x1 = x[1] >>> 0;
  const y0 = y[0] >>> 0;
  const y1 = y[1] >>> 0;
  const middle = x0 * y1 + x1 * y0 + (x0 * y0) / TWO_32;
  multiply(x, y);
  y[0] = Math.imul(x1, y1) + carryOf(middle, x[1]);
  y[1] = carryOf(x1 * y1 + middle / TWO_32, y[0]);
};

const lowProduct = word();
const highProduct = word();

/**
 * A place in `0..range`: the high 64 bits of the product.
 * @type {(x: Word, range: number) => number}
 */
export const scale = (x, range) => {
  if (range < 1 << 21) {
    // A half times such a range is exact as a double.
    const carry = (((x[0] >>> 0) * range) / TWO_32) | 0;
    return (((x[1] >>> 0) * range + carry) / TWO_32) | 0;
  }
  copy(lowProduct, x);
  setInteger(highProduct, range);
  multiplyWide(lowProduct, highProduct);
  return highProduct[1] * TWO_32 + (highProduct[0] >>> 0);
};

/**
 * Reads up to 64 packed bits. There must be 12 bytes from the one that has the first.
 * @type {(x: Word, view: DataView, firstBit: number, width: number) => void}
 */
export const loadBits = (x, view, firstBit, width) => {
  const at = Math.floor(firstBit / 8);
  const shift = firstBit & 7;
  load(x, view, at);
  shiftRight(x, shift);
  x[1] |= (view.getInt32(at + 8, true) << 1) << (31 - shift);
  if (width < 32) x[0] &= ~(-1 << width);
  if (width < 64) x[1] &= width > 32 ? ~(-1 << (width - 32)) : 0;
};
