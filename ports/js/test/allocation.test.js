import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fromBytes } from "../src/index.js";
import { ROOT } from "./command.js";

const GOLDEN = join(ROOT, "crates/maybeset/tests/golden/v2");
const keys = Array.from({ length: 2_500 }, (_, i) => [
  ["ké".slice(0, i % 3), "y".repeat(i % 300)].join(""),
  i * 1_000_000_007,
  new Uint8Array(i % 40).fill(i),
  [i, null],
]).flat();

function bytesPerLookup(filter) {
  const before = process.memoryUsage().heapUsed;
  for (let i = 0; i < keys.length; i++) filter.has(keys[i]);
  return (process.memoryUsage().heapUsed - before) / keys.length;
}

test("a lookup allocates nothing, once the engine has compiled it", () => {
  const variants = new Set();
  for (const name of readdirSync(GOLDEN).filter((name) => name.endsWith(".maybeset"))) {
    const filter = fromBytes(readFileSync(join(GOLDEN, name)));
    // Other labels parse text, which does allocate.
    if (filter.keyLabel && !filter.keyLabel.startsWith("text")) continue;
    variants.add(filter.variant);
    // A round in which garbage was collected comes out negative, and proves nothing.
    let bytes = -1;
    for (let round = 0; round < 2_000 && !(bytes >= 0 && bytes < 0.5); round++) {
      bytes = bytesPerLookup(filter);
    }
    assert.ok(bytes >= 0 && bytes < 0.5, `${name}: ${bytes} bytes`);
  }
  assert.ok(variants.size >= 12, [...variants].join());
});
