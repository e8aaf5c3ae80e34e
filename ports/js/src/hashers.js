// The three ways in which a key's bytes become a digest.

import { add, copy, load, multiply, multiplyWide, rotateLeft, word, xor } from "./u64.js";
import { Xxh3 } from "./xxh3.js";

/** @import { Word } from "./u64.js" */

/**
 * @typedef {{name: "xxh3", seed: bigint} | {name: "siphash13", secret: Uint8Array}
 *   | {name: "quick"}} HasherChoice
 * @typedef {{hash(digest: Word, input: DataView, length: number): void}} Hasher
 */

const UNSEEDED = new Xxh3(0n);
const scratch = word();

/**
 * @param {HasherChoice} choice
 * @returns {Hasher}
 */
export function createHasher(choice) {
  if (choice.name === "quick") return QUICK;
  if (choice.name === "siphash13") return new SipHash13(choice.secret);
  return choice.seed === 0n ? UNSEEDED : new Xxh3(choice.seed);
}

const QUICK_FLIP = word(0x243f6a8885a308d3n);
const QUICK_FOLD = word(0x9e3779b97f4a7c15n);
const QUICK_SPREAD = word(0xf1357aea2e62a9c5n);

/** @type {Hasher} */
const QUICK = {
  hash(digest, input, length) {
    if (length !== 8) return UNSEEDED.hash(digest, input, length);
    load(digest, input, 0);
    xor(digest, QUICK_FLIP);
    copy(scratch, QUICK_FOLD);
    multiplyWide(digest, scratch);
    xor(digest, scratch);
    multiply(digest, QUICK_SPREAD);
  },
};

const state = [word(), word(), word(), word()];
const [v0, v1, v2, v3] = state;

class SipHash13 {
  #firstState;

  /** @param {Uint8Array} secret */
  constructor(secret) {
    const view = new DataView(secret.buffer, secret.byteOffset);
    const starts = [
      0x736f6d6570736575n,
      0x646f72616e646f6dn,
      0x6c7967656e657261n,
      0x7465646279746573n,
    ];
    this.#firstState = starts.map((start, i) => word(start ^ view.getBigUint64(8 * (i % 2), true)));
  }

  /** @type {Hasher["hash"]} */
  hash(digest, input, length) {
    for (let i = 0; i < 4; i++) copy(state[i], this.#firstState[i]);
    let at = 0;
    for (; at + 8 <= length; at += 8) {
      load(scratch, input, at);
      absorb(scratch);
    }
    scratch[0] = 0;
    scratch[1] = length << 24;
    for (let i = 0; at + i < length; i++) {
      scratch[i >> 2] |= input.getUint8(at + i) << (8 * (i & 3));
    }
    absorb(scratch);

    v2[0] ^= 0xff;
    for (let i = 0; i < 3; i++) sipRound();
    copy(digest, v0);
    for (let i = 1; i < 4; i++) xor(digest, state[i]);
  }
}

/** @param {Word} block */
function absorb(block) {
  xor(v3, block);
  sipRound();
  xor(v0, block);
}

function sipRound() {
  addRotateXor(v0, v1, 13);
  rotateLeft(v0, 32);
  addRotateXor(v2, v3, 16);
  addRotateXor(v0, v3, 21);
  addRotateXor(v2, v1, 17);
  rotateLeft(v2, 32);
}

/**
 * @param {Word} sum
 * @param {Word} rotated
 * @param {number} count
 */
function addRotateXor(sum, rotated, count) {
  add(sum, rotated);
  rotateLeft(rotated, count);
  xor(rotated, sum);
}
