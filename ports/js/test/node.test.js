// `maybeset/node`.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { crc32 } from "node:zlib";
import { encode } from "../src/container.js";
import { writeHeader } from "../src/header.js";
import { BlockedFilter, ScalableFilter } from "../src/index.js";
import { load, save } from "../src/node.js";
import { plan } from "../src/plans.js";
import { COMMAND, temporaryDirectory } from "./command.js";

const newPath = () => join(temporaryDirectory(), "seen.filter");
const modeOf = (path) => fs.statSync(path).mode & 0o777;

function holding(keys, filter = new ScalableFilter(2, 1e-9)) {
  filter.addMany(keys);
  return filter;
}

test("a saved filter loads, by path or URL, and can be changed and saved again", async () => {
  const path = newPath();
  await save(holding([1, 2, 3]), pathToFileURL(path));
  const loaded = await load(path);
  loaded.addMany([4, 5, 6, 7]);
  await save(loaded, path);
  assert.ok((await load(pathToFileURL(path))).equals(holding([1, 2, 3, 4, 5, 6, 7])));
  assert.deepEqual(fs.readdirSync(join(path, "..")), ["seen.filter"]);
});

test("a running command keeps the filter that it opened", async () => {
  const path = newPath();
  await save(holding(["apple"], new BlockedFilter(1_000_000)), path);
  const command = spawn(COMMAND, ["check", path], { stdio: ["pipe", "pipe", "inherit"] });
  const closed = once(command, "close");
  command.stdin.write("apple\n");
  await once(command.stdout, "readable");
  await save(holding(["pear"]), path);
  command.stdin.end("pear\napple\n");
  assert.equal(await text(command.stdout), "apple\napple\n");
  assert.deepEqual(await closed, [0, null]);
});

test("saves that overlap leave the last, as it was at its call", async () => {
  const path = newPath();
  const filter = holding(["apple"]);
  const saves = [save(new BlockedFilter(10_000_000), path), save(filter, path)];
  filter.add("pear");
  await Promise.all(saves);
  assert.ok((await load(path)).equals(holding(["apple"])));
});

test("a file keeps its mode, and a new one with a secret is private", async () => {
  const keyed = new BlockedFilter(10, 0.01, { secret: new Uint8Array(16) });
  const path = newPath();
  await save(keyed, path);
  assert.equal(modeOf(path), 0o600);
  fs.chmodSync(path, 0o666);
  await save(keyed, path);
  assert.equal(modeOf(path), 0o666);

  const plain = newPath();
  const usual = newPath();
  await save(holding([]), plain);
  fs.writeFileSync(usual, "");
  assert.equal(modeOf(plain), modeOf(usual));
});

test("a link stays a link, and a pipe a pipe", async () => {
  const path = newPath();
  const link = newPath();
  await save(holding([]), path);
  fs.symlinkSync(path, link);
  await save(holding(["apple"]), link);
  assert.ok(fs.lstatSync(link).isSymbolicLink() && (await load(path)).has("apple"));

  const pipe = newPath();
  execFileSync("mkfifo", [pipe]);
  const [loaded] = await Promise.all([load(pipe), save(holding(["pear"]), pipe)]);
  assert.ok(fs.statSync(pipe).isFIFO() && loaded.has("pear"));
});

test("a save that fails leaves the old file, and no other", async () => {
  const path = newPath();
  await save(holding(["apple"]), path);
  const before = await readFile(path);
  const script = `import { BlockedFilter } from "${new URL("../src/index.js", import.meta.url)}";
    import { save } from "${new URL("../src/node.js", import.meta.url)}";
    await save(new BlockedFilter(1e6), ${JSON.stringify(path)}).catch(({ code }) => console.log(code));`;
  const withSmallFiles = 'trap "" XFSZ; ulimit -f 8; exec "$0" --input-type=module';
  const printed = execFileSync("sh", ["-c", withSmallFiles, process.execPath], { input: script });
  assert.equal(printed.toString(), "EFBIG\n");
  assert.deepEqual(await readFile(path), before);
  assert.deepEqual(fs.readdirSync(join(path, "..")), ["seen.filter"]);
});

test("errors name their cause", async () => {
  const path = newPath();
  await assert.rejects(load(path), { code: "ENOENT" });
  await assert.rejects(save(path, holding([])), { code: "InvalidParameter" });
  await assert.rejects(save(holding([]), join(path, "below")), { code: "ENOENT" });
  fs.writeFileSync(path, holding([]).toBytes().subarray(0, 100));
  await assert.rejects(load(path), { code: "Truncated" });
});

test("a file of over 2 GiB loads", async () => {
  // One probe, in a file that is a hole of 2 GiB and then a MiB of ones.
  const MIB = 2 ** 20;
  const length = 2_049 * MIB;
  const small = plan("blocked", 1, 0.01);
  const header = { ...small, lengths: [BigInt(length)], parameters: [1n, BigInt(8 * length), 8n] };
  const head = Buffer.from(encode(small, [new Uint8Array(64)]).subarray(0, 64));
  const fields = writeHeader(header);
  head.writeUInt32LE(fields.length, 12);
  head.set(fields, 16);
  let checksum = crc32(head.subarray(0, 60));
  head.writeUInt32LE(checksum, 60);

  const zeros = Buffer.alloc(MIB);
  const tail = Buffer.alloc(MIB + 4, 0xff);
  for (let i = 0; i < 2_048; i++) checksum = crc32(zeros, checksum);
  tail.writeUInt32LE(crc32(tail.subarray(0, MIB), checksum), MIB);
  const path = newPath();
  fs.writeFileSync(path, head);
  fs.truncateSync(path, 64 + length - MIB);
  fs.appendFileSync(path, tail);

  const found = (await load(path)).hasMany(new Array(204_900).keys()).filter(Boolean).length;
  assert.ok(found > 60 && found < 140, `${found} keys, where about 100 fall on the ones`);
});
