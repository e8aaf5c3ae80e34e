// XXH3 with a seed and 64 bits of output, from the xxHash specification.

import {
  add,
  carryOf,
  copy,
  load,
  multiply,
  multiplyWide,
  rotateLeft,
  setInteger,
  shiftRight,
  toBigInt,
  word,
  xor,
  xorShift,
} from "./u64.js";

/** @import { Word } from "./u64.js" */

const SECRET_HEX =
  "b8fe6c3923a44bbe7c01812cf721ad1cded46de9839097db7240a4a4b7b3671f" +
  "cb79e64eccc0e578825ad07dccff7221b8084674f743248ee03590e6813a264c" +
  "3c2852bb91c300cb88d0658b1b532ea371644897a20df94e3819ef46a9deacd8" +
  "a8fa763fe39c343ff9dcbbc7c70b4f1d8a51e04bcdb45931c89f7ec9d9787364" +
  "eac5ac8334d3ebc3c581a0fffa1363eb170ddd51b7f0da49d316552629d4689e" +
  "2b16be587d47a1fc8ff8b8d17ad031ce45cb3a8f95160428afd7fbcabb4b407e";
const SECRET = new DataView(
  Uint8Array.from(SECRET_HEX.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16)).buffer,
);

const PRIME32_1 = word(0x9e3779b1n);
const PRIME32_2 = word(0x85ebca77n);
const PRIME32_3 = word(0xc2b2ae3dn);
const PRIME64_1 = word(0x9e3779b185ebca87n);
const PRIME64_2 = word(0xc2b2ae3d27d4eb4fn);
const PRIME64_3 = word(0x165667b19e3779f9n);
const PRIME64_4 = word(0x85ebca77c2b2ae63n);
const PRIME64_5 = word(0x27d4eb2f165667c5n);
const PRIME_MX1_LOW = 0x9e3779f9;
const PRIME_MX1_HIGH = 0x16566791;
const PRIME_MX2 = word(0x9fb21c651e98df25n);
const LENGTH_PRODUCTS = Array.from({ length: 241 }, (_, i) =>
  word(BigInt(i) * toBigInt(PRIME64_1)),
);
const FIRST_LANES = [
  PRIME32_3,
  PRIME64_1,
  PRIME64_2,
  PRIME64_3,
  PRIME64_4,
  PRIME32_2,
  PRIME64_5,
  PRIME32_1,
];

const left = word();
const right = word();
const lanes = FIRST_LANES.map(() => word());

export class Xxh3 {
  #flipEmpty;
  #flipTo3;
  #flipTo8;
  #flipTo16First;
  #flipTo16Last;
  #secret;
  #secretPast128;
  #secretForEnd;

  /** @param {bigint} seed */
  constructor(seed) {
    /** @param {number} at */
    const flip = (at) => SECRET.getBigUint64(at, true) ^ SECRET.getBigUint64(at + 8, true);
    const mirroredSeed = seed ^ (BigInt(swapBytes(word(seed)[0])) << 32n);

    this.#flipEmpty = word(flip(56) ^ seed);
    this.#flipTo3 = word(
      BigInt((SECRET.getInt32(0, true) ^ SECRET.getInt32(4, true)) >>> 0) + seed,
    );
    this.#flipTo8 = word(flip(8) - mirroredSeed);
    this.#flipTo16First = word(flip(24) + seed);
    this.#flipTo16Last = word(flip(40) - seed);
    this.#secret = seededSecret(seed, 0, 192);
    this.#secretPast128 = seededSecret(seed, 3, 112);
    this.#secretForEnd = seededSecret(seed, 119, 16);
  }

  /**
   * @param {Word} digest
   * @param {DataView} input
   * @param {number} length
   */
  hash(digest, input, length) {
    if (length <= 16) {
      if (length > 8) this.#hashTo16(digest, input, length);
      else if (length > 3) this.#hashTo8(digest, input, length);
      else this.#hashTo3(digest, input, length);
      return;
    }
    if (length <= 128) {
      copy(digest, LENGTH_PRODUCTS[length]);
      for (let at = 0; 2 * at < length; at += 16) {
        addMix(digest, input, at, this.#secret, 2 * at);
        addMix(digest, input, length - 16 - at, this.#secret, 2 * at + 16);
      }
    } else if (length <= 240) {
      this.#addTo240(digest, input, length);
    } else {
      this.#addLong(digest, input, length);
    }
    avalanche(digest);
  }

  /** @type {(digest: Word, input: DataView, length: number) => void} */
  #hashTo3(digest, input, length) {
    copy(digest, length === 0 ? this.#flipEmpty : this.#flipTo3);
    if (length > 0) {
      digest[0] ^= input.getUint8(length - 1) | (length << 8);
      digest[0] ^= (input.getUint8(0) << 16) | (input.getUint8(length >> 1) << 24);
    }
    xorShift(digest, 33);
    multiply(digest, PRIME64_2);
    xorShift(digest, 29);
    multiply(digest, PRIME64_3);
    xorShift(digest, 32);
  }

  /** @type {(digest: Word, input: DataView, length: number) => void} */
  #hashTo8(digest, input, length) {
    digest[0] = input.getInt32(length - 4, true);
    digest[1] = input.getInt32(0, true);
    xor(digest, this.#flipTo8);
    copy(left, digest);
    rotateLeft(left, 24);
    xor(digest, left);
    rotateLeft(left, 25);
    xor(digest, left);
    multiply(digest, PRIME_MX2);
    digest[0] ^= (digest[1] >>> 3) + length;
    multiply(digest, PRIME_MX2);
    xorShift(digest, 28);
  }

  /** @type {(digest: Word, input: DataView, length: number) => void} */
  #hashTo16(digest, input, length) {
    load(left, input, 0);
    xor(left, this.#flipTo16First);
    load(right, input, length - 8);
    xor(right, this.#flipTo16Last);
    digest[0] = swapBytes(left[1]);
    digest[1] = swapBytes(left[0]);
    add(digest, right);
    addFolded(digest);
    setInteger(left, length);
    add(digest, left);
    avalanche(digest);
  }

  /** @type {(digest: Word, input: DataView, length: number) => void} */
  #addTo240(digest, input, length) {
    copy(digest, LENGTH_PRODUCTS[length]);
    for (let at = 0; at < 128; at += 16) addMix(digest, input, at, this.#secret, at);
    avalanche(digest);
    for (let at = 128; at + 16 <= length; at += 16) {
      addMix(digest, input, at, this.#secretPast128, at - 128);
    }
    addMix(digest, input, length - 16, this.#secretForEnd, 0);
  }

  /** @type {(digest: Word, input: DataView, length: number) => void} */
  #addLong(digest, input, length) {
    const secret = this.#secret;
    for (let i = 0; i < 8; i++) copy(lanes[i], FIRST_LANES[i]);
    for (let stripe = 0; 64 * (stripe + 1) < length; stripe++) {
      accumulate(input, 64 * stripe, secret, 8 * (stripe % 16));
      if (stripe % 16 === 15) scramble(secret);
    }
    accumulate(input, length - 64, secret, 121);
    setInteger(digest, length);
    multiply(digest, PRIME64_1);
    for (let i = 0; i < 8; i += 2) {
      load(left, secret, 11 + 8 * i);
      xor(left, lanes[i]);
      load(right, secret, 19 + 8 * i);
      xor(right, lanes[i + 1]);
      addFolded(digest);
    }
  }
}

/**
 * A part of the secret, with the seed added to its words and taken from them by turns.
 * @type {(seed: bigint, start: number, length: number) => DataView}
 */
const seededSecret = (seed, start, length) => {
  const secret = new DataView(new ArrayBuffer(length));
  for (let at = 0; at < length; at += 8) {
    const change = at % 16 === 0 ? seed : -seed;
    secret.setBigUint64(at, SECRET.getBigUint64(start + at, true) + change, true);
  }
  return secret;
};

/** @type {(half: number) => number} */
const swapBytes = (half) =>
  (half << 24) | ((half & 0xff00) << 8) | ((half >>> 8) & 0xff00) | (half >>> 24);

/**
 * Adds the XOR of the halves of `left * right`.
 * @type {(digest: Word) => void}
 */
const addFolded = (digest) => {
  multiplyWide(left, right);
  xor(left, right);
  add(digest, left);
};

/**
 * `addFolded` for 16 bytes XORed with the secret. Most of a lookup is spent here and in `avalanche`,
 * so they keep their halves in variables.
 * @type {(digest: Word, input: DataView, at: number, secret: DataView, secretAt: number) => void}
 */
const addMix = (digest, input, at, secret, secretAt) => {
  const x0 = (input.getInt32(at, true) ^ secret.getInt32(secretAt, true)) >>> 0;
  const x1 = (input.getInt32(at + 4, true) ^ secret.getInt32(secretAt + 4, true)) >>> 0;
  const y0 = (input.getInt32(at + 8, true) ^ secret.getInt32(secretAt + 8, true)) >>> 0;
  const y1 = (input.getInt32(at + 12, true) ^ secret.getInt32(secretAt + 12, true)) >>> 0;
  const middle = x0 * y1 + x1 * y0 + (x0 * y0) / 2 ** 32;
  const first = Math.imul(x0, y0);
  const second = (Math.imul(x0, y1) + Math.imul(x1, y0) + carryOf(x0 * y0, first)) | 0;
  const third = (Math.imul(x1, y1) + carryOf(middle, second)) | 0;
  left[0] = first ^ third;
  left[1] = second ^ carryOf(x1 * y1 + middle / 2 ** 32, third);
  add(digest, left);
};

/** @type {(digest: Word) => void} */
const avalanche = (digest) => {
  const x1 = digest[1];
  const x0 = (digest[0] ^ (x1 >>> 5)) >>> 0;
  const low = Math.imul(x0, PRIME_MX1_LOW);
  const high =
    carryOf(x0 * PRIME_MX1_LOW, low) + Math.imul(x0, PRIME_MX1_HIGH) + Math.imul(x1, PRIME_MX1_LOW);
  digest[0] = low ^ high;
  digest[1] = high;
};

/** @type {(input: DataView, at: number, secret: DataView, secretAt: number) => void} */
const accumulate = (input, at, secret, secretAt) => {
  for (let i = 0; i < 8; i++) {
    load(left, input, at + 8 * i);
    add(lanes[i ^ 1], left);
    load(right, secret, secretAt + 8 * i);
    xor(right, left);
    left[0] = right[0];
    left[1] = 0;
    shiftRight(right, 32);
    multiply(left, right);
    add(lanes[i], left);
  }
};

/** @type {(secret: DataView) => void} */
const scramble = (secret) => {
  for (let i = 0; i < 8; i++) {
    xorShift(lanes[i], 47);
    load(left, secret, 128 + 8 * i);
    xor(lanes[i], left);
    multiply(lanes[i], PRIME32_1);
  }
};
