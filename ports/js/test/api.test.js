// What is particular to JavaScript. The kit covers what all the ports share.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import { Worker } from "node:worker_threads";
import { gzipSync } from "node:zlib";
import { reactive, readonly, ref } from "@vue/reactivity";
import {
  BlockedFilter,
  CountingFilter,
  Filter,
  FilterError,
  fromBytes,
  fromJSON,
  ScalableFilter,
} from "../src/index.js";
import { ROOT } from "./command.js";

const GOLDEN = join(ROOT, "crates/maybeset/tests/golden");

function refuses(code, action, message = /./) {
  assert.throws(
    action,
    (error) => error instanceof FilterError && error.code === code && message.test(error.message),
  );
}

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
    new Date(Number.NaN),
    new Date(8.64e15),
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

test("hasMany and addMany refuse what is not a collection of keys", () => {
  for (const keys of ["apple", Uint8Array.of(1), 5, null, {}]) {
    refuses("InvalidKey", () => holding([]).hasMany(keys));
    refuses("InvalidKey", () => holding([]).addMany(keys));
  }
});

test("bad parameters are refused", () => {
  for (const Variant of [BlockedFilter, CountingFilter, ScalableFilter]) {
    for (const args of [[], [1.5], [-1], ["10"], [Infinity], [10, "0.01"], [10, null]]) {
      refuses("InvalidParameter", () => new Variant(...args));
    }
    refuses("Unsupported", () => new Variant(10, 0.01, { keyLabel: "int" }));
    for (const secret of ["sixteen letters!", new Uint8Array(15), null]) {
      refuses("InvalidParameter", () => new Variant(10, 0.01, { secret }));
    }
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
    (it) => it.addMany(["pear"]),
    (it) => it.clear(),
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
  refuses("Truncated", () => filter.stats());
  refuses("Truncated", () => filter.clone());
  refuses("Truncated", () => holding([]).equals(filter));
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

test("add takes an array as one tuple, and addMany as several keys", () => {
  const filter = holding([["x", "y"]]);
  assert.deepEqual(filter.hasMany([["x", "y"], "x"]), [true, false]);
  assert.deepEqual(filter.addMany(["x", "y", "x"].values()), [true, true, false]);
  refuses("InvalidKey", () => filter.addMany(["before", null, "after"]));
  assert.deepEqual(filter.hasMany(["before", "after"]), [true, false]);
});

test("a tuple whose getter asks another filter is still its own key", () => {
  const other = holding(["a key that is longer than the tuple so far"]);
  const lazy = Object.defineProperty(["first", undefined], 1, {
    get: () => Number(other.has("a key that is longer than the tuple so far")),
  });
  assert.ok(holding([["first", 1]]).has(lazy));
  assert.ok(holding([[lazy]]).has([["first", 1]]));
});

test("a Date is its text in UTC, from any realm", () => {
  const filter = holding(["2026-01-31", "2026-01-31 09:30:00.25"]);
  const dates = [
    new Date("2026-01-30T19:00-05:00"),
    runInNewContext('new Date("2026-01-31T09:30:00.250Z")'),
    new Date("2026-01-31T09:30Z"),
  ];
  assert.deepEqual(filter.hasMany(dates), [true, true, false]);
});

test("a filter goes through JSON, alone or in a message", () => {
  // It is several of the encoder's pieces long.
  const filter = holding(["apple", "pear"], new ScalableFilter(20_000));
  const text = JSON.stringify(filter);
  assert.equal(text, `"${Buffer.from(filter.toBytes()).toString("base64")}"`);
  const { seen } = JSON.parse(JSON.stringify({ seen: filter }));
  for (const given of [seen, text, `${text}\n`, text.replace("A", "\\u0041")]) {
    const copy = fromJSON(given);
    assert.ok(copy instanceof ScalableFilter && copy.equals(filter) && copy.add("plum"));
  }
});

test("another form of a filter is refused with its cause", () => {
  const derived = readFileSync(join(GOLDEN, "v1/scalable.xxh3.json"), "utf8");
  for (const given of [derived, JSON.parse(derived), undefined]) {
    refuses("NotAFilter", () => fromJSON(given), /as_bytes/);
  }
  refuses("NotAFilter", () => fromJSON(JSON.stringify(holding([])).slice(0, -1)), /whole string/);
  refuses("NotAFilter", () => fromBytes(gzipSync(holding([]).toBytes())), /gzip/);
  refuses("NotAFilter", () => fromBytes(Uint8Array.of(1, 7, 0, 0, 0, 1)), /Guava/);
});

test("a clone is equal until either changes", () => {
  const grown = holding([1, 2, 3, 4, 5], new ScalableFilter(2, 1e-6));
  const stored = grown.toBytes();
  const clone = fromBytes(stored).clone();
  stored.fill(0);
  assert.ok(clone instanceof ScalableFilter && clone.equals(grown) && grown.clone().equals(grown));
  grown.clone().addMany([6, 7, 8]);
  assert.ok(clone.equals(grown));
  clone.add(6);
  assert.ok(!clone.equals(grown) && !grown.has(6));

  const labelled = new BlockedFilter(100, 1e-9, { keyLabel: "text" });
  for (const other of [holding([1]), labelled, holding([]).toBytes(), null]) {
    assert.ok(!holding([]).equals(other));
  }
});

test("a filter that is only read can be cloned, but not cleared", () => {
  const filter = fromBytes(readFileSync(join(GOLDEN, "v2/cuckoo.xxh3.maybeset")));
  refuses("Unsupported", () => filter.clear());
  refuses("Unsupported", () => filter.addMany([]));
  assert.ok(filter.clone().has("apple"));
});

test("a secret is copied, and never printed", () => {
  const secret = Buffer.alloc(16, 0xab);
  const filter = holding(["apple"], new BlockedFilter(100, 0.01, { secret, keyLabel: "text" }));
  secret.fill(0);
  assert.ok(fromBytes(filter.toBytes()).has("apple"));
  const line = `blocked filter (${filter.byteLength} bytes, capacity 100, rate 0.01, key label "text", keyed)`;
  assert.deepEqual([`${filter}`, inspect(filter, { showHidden: true })], [line, line]);
});

test("a filter works inside Vue's state", () => {
  const holders = [
    ref(holding([])),
    reactive({ value: holding([]) }),
    readonly({ value: holding([]) }),
  ];
  for (const { value: filter } of holders) {
    assert.ok(filter.add("apple") && filter.has("apple"));
    assert.equal(filter.variant, "blocked");
  }
});
