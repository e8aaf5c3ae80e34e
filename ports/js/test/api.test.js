// What is particular to JavaScript. The kit covers what all the ports share.

import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { Worker } from "node:worker_threads";
import {
  BlockedFilter,
  CountingFilter,
  Filter,
  FilterError,
  fromBytes,
  ScalableFilter,
} from "../src/index.js";

const refuses = (code, action) =>
  assert.throws(action, (error) => error instanceof FilterError && error.code === code);

function holding(keys, filter = new BlockedFilter(100, 1e-9)) {
  for (const key of keys) filter.add(key);
  return filter;
}

test("a value that has no exact key is refused, and changes nothing", () => {
  const cycle = [];
  cycle.push(cycle);
  const filter = new BlockedFilter(100);
  const before = filter.toBytes();
  const numbers = [1.5, 2 ** 53, Number.NaN, Infinity, 2n ** 128n, -(2n ** 127n) - 1n];
  const texts = ["\ud83d", "abcd\udc00efgh", "\udc00\ud83d", ["a", "\ud83d"]];
  const others = [
    null,
    undefined,
    [undefined],
    {},
    new Date(0),
    new Uint16Array(1),
    Symbol(),
    cycle,
  ];
  for (const key of [...numbers, ...texts, ...others]) {
    refuses("InvalidKey", () => filter.add(key));
    refuses("InvalidKey", () => filter.has(key));
  }
  assert.deepEqual(filter.toBytes(), before);
  refuses("InvalidKey", () =>
    new BlockedFilter(9, 0.1, { keyLabel: "text,fold-case" }).has("\ud83d"),
  );
});

test("one key has several spellings, and text is not a number", () => {
  const filter = holding([42, -7, 0, 1, "ab"]);
  const bytes = Uint8Array.of(97, 98);
  const same = [
    42n,
    -7n,
    -0,
    true,
    bytes,
    bytes.buffer,
    Buffer.from("ab"),
    runInNewContext("Uint8Array.of(97, 98)"),
  ];
  assert.deepEqual(
    filter.hasMany(same),
    same.map(() => true),
  );
  assert.deepEqual(filter.hasMany(new Set(["42", [42], 42])), [false, false, true]);
  assert.ok(holding([42], new BlockedFilter(9, 1e-9, { keyLabel: "int64" })).has("42"));
  assert.ok(
    holding([0.1, 3n], new BlockedFilter(9, 1e-9, { keyLabel: "float" }))
      .hasMany(["0.1", 3])
      .every(Boolean),
  );
});

test("a character above ASCII is noticed at every place", () => {
  for (const character of ["\x80", "é", "\u0100", "\u8000", "😀"]) {
    for (let at = 0; at < 9; at++) {
      const text = "a".repeat(at) + character + "b".repeat(8 - at);
      assert.ok(holding([text]).has(Buffer.from(text)));
    }
  }
});

test("long keys and short ones can take turns", () => {
  const keys = [
    "é".repeat(100_000),
    "a",
    ["x".repeat(70_000), 1, "y".repeat(200_000)],
    "b",
    "c",
    "z".repeat(70_000),
  ];
  assert.ok(holding(keys).hasMany(keys.toReversed()).every(Boolean));
  assert.ok(holding([keys[0]]).has(Buffer.from(keys[0])));
});

test("hasMany refuses what is not a collection of keys", () => {
  for (const keys of ["apple", Uint8Array.of(1), 5, null, {}]) {
    refuses("InvalidKey", () => holding([]).hasMany(keys));
  }
});

test("bad parameters are refused", () => {
  for (const Variant of [BlockedFilter, CountingFilter, ScalableFilter]) {
    for (const args of [[], [1.5], [-1], ["10"], [Infinity], [10, "0.01"], [10, null]]) {
      refuses("InvalidParameter", () => new Variant(...args));
    }
    refuses("Unsupported", () => new Variant(10, 0.01, { keyLabel: "int" }));
    refuses("OutOfMemory", () => new Variant(2 ** 53));
  }
  refuses("Unsupported", () => new Filter());
  refuses("Incompatible", () => holding([]).merge(holding([]).toBytes()));
  for (const bytes of [undefined, "MAYBESET", [77], Promise.resolve()]) {
    refuses("NotAFilter", () => fromBytes(bytes));
  }
});

test("an opened filter has its class and describes itself", () => {
  for (const Variant of [BlockedFilter, CountingFilter, ScalableFilter]) {
    const bytes = holding([1, 2, 3, 4, 5], new Variant(2, 0.001, { keyLabel: "int64" })).toBytes();
    const filter = fromBytes(bytes.buffer);
    assert.ok(filter instanceof Variant && filter.emptyCopy() instanceof Variant);
    const { capacity, fpRate, keyLabel, byteLength } = filter;
    assert.deepEqual([capacity, fpRate, keyLabel, byteLength], [2, 0.001, "int64", bytes.length]);
  }
});

test("opening copies nothing, at any offset", () => {
  const stored = holding(["apple"]).toBytes();
  const unaligned = Buffer.concat([Buffer.alloc(3), stored]).subarray(3);
  const filter = fromBytes(unaligned);
  assert.ok(filter.has("apple"));
  unaligned.fill(0);
  assert.ok(!filter.has("apple"));
});

test("changes never reach the caller's bytes", () => {
  const stored = holding(["apple"], new CountingFilter(100)).toBytes();
  const pears = holding(["pear"], new CountingFilter(100));
  for (const change of [
    (it) => it.add("pear"),
    (it) => it.delete("apple"),
    (it) => it.merge(pears),
  ]) {
    const given = Buffer.from(stored);
    const filter = fromBytes(given);
    change(filter);
    assert.ok(given.equals(stored) && !given.equals(filter.toBytes()));
  }
});

test("a transferred buffer is an error, and not a filter without keys", () => {
  const { buffer } = holding(["apple"]).toBytes();
  const filter = fromBytes(buffer);
  structuredClone(buffer, { transfer: [buffer] });
  refuses("Truncated", () => filter.has("apple"));
  refuses("Truncated", () => filter.add("apple"));
  refuses("Truncated", () => filter.toBytes());
  refuses("Truncated", () => holding([]).merge(filter));
  refuses("Truncated", () => fromBytes(buffer));
});

test("workers share one filter's memory", async () => {
  const stored = holding(["apple"]).toBytes();
  const shared = new SharedArrayBuffer(stored.length);
  new Uint8Array(shared).set(stored);
  const script = `const { parentPort, workerData } = require("node:worker_threads");
    import("${new URL("../src/index.js", import.meta.url)}").then(({ fromBytes }) =>
      parentPort.postMessage(fromBytes(workerData).hasMany(["apple", "pear"])));`;
  const ask = () => once(new Worker(script, { eval: true, workerData: shared }), "message");
  for (const [answers] of await Promise.all([ask(), ask()])) {
    assert.deepEqual(answers, [true, false]);
  }
});
