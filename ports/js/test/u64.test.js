// The kit's filters are small, so these check the carries and the large ranges against BigInt.

import assert from "node:assert/strict";
import { test } from "node:test";
import { multiplyWide, scale, toBigInt, word } from "../src/u64.js";

const HALVES = [0n, 1n, 0xffffn, 0x7fffffffn, 0x80000000n, 0x80000001n, 0xfffffffen, 0xffffffffn];
const values = HALVES.flatMap((high) => HALVES.map((low) => (high << 32n) | low));
for (let state = 1n; values.length < 200; values.push(state)) {
  state = BigInt.asUintN(64, state * 0xf1357aea2e62a9c5n + 1n);
}

test("products are exact", () => {
  for (const a of values) {
    for (const b of values) {
      const [low, high] = [word(a), word(b)];
      multiplyWide(low, high);
      assert.equal((toBigInt(high) << 64n) | toBigInt(low), a * b);
    }
  }
});

test("places are exact in every size of range, and on both sides of a boundary", () => {
  for (let bits = 1n; bits <= 52n; bits++) {
    for (const range of [(1n << bits) - 1n, 1n << bits, (1n << bits) + 1n]) {
      const boundary = ((range - 1n) << 64n) / range;
      for (const value of [...values, boundary, boundary + 1n]) {
        assert.equal(BigInt(scale(word(value), Number(range))), (value * range) >> 64n);
      }
    }
  }
});
