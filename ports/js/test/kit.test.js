import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT } from "./command.js";
import { createDriver } from "./requests.js";

const KIT = join(ROOT, "ports/kit");
// JavaScript cannot tell 1.0 from 1, a `Date` has only milliseconds, and the others have no type.
const OTHER_LANGUAGES = ["keys-float.tsv", "keys-nanos.tsv", "keys-uuid.tsv", "keys-address.tsv"];
const files = readdirSync(KIT).filter(
  (name) => name.endsWith(".tsv") && !OTHER_LANGUAGES.includes(name),
);
assert.ok(files.includes("golden.tsv"));

for (const name of files) {
  test(name, () => {
    const answer = createDriver();
    for (const [index, line] of readFileSync(join(KIT, name), "ascii").split("\n").entries()) {
      if (line === "" || line.startsWith("#")) continue;
      const tab = line.lastIndexOf("\t");
      const [found, expected] = [answer(line.slice(0, tab)), line.slice(tab + 1)];
      assert.equal(
        found,
        expected,
        `${name}:${index + 1}: ${found.slice(0, 80)} for ${expected.slice(0, 80)}`,
      );
    }
  });
}
