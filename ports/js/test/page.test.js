// examples/web in headless Chromium. Screenshots are left in target/js-page.png and js-phone.png.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { decode, encode } from "../src/container.js";
import { BlockedFilter } from "../src/index.js";
import { launchChromium, serve } from "./browser.js";
import { buildFilter, ROOT, temporaryDirectory } from "./command.js";

const LIST = "/examples/web/passwords.filter";
const passwords = ["Straße1", ...Array.from({ length: 4_999 }, (_, i) => `hunter${i}`)];
const list = buildFilter(passwords, "--kind", "static", "--fp-rate", "1e-6", "-i");
const browser = await launchChromium();
after(() => browser.close());

async function visit(context, listBytes) {
  const files = { [LIST]: listBytes };
  const server = await serve(ROOT, files, { "cache-control": "max-age=3600" });
  const page = await browser.newPage({ viewport: { width: 760, height: 860 } });
  context.after(() => page.close().finally(server.close));
  // A breach of the content security policy is reported on the console.
  const errors = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.message));
  await page.goto(`${server.origin}/examples/web/`);
  await page.locator("#list", { hasNotText: "Fetching" }).waitFor();
  return { page, errors, files };
}

async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...bytes]],
  );
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
  await page.locator("#facts, #problem").filter({ hasText: name }).waitFor();
}

async function type(page, field, text) {
  await page.fill(`#${field}`, text);
  return page.textContent(`output[for=${field}]`);
}

/** The first number in `text` is within this `share` of what is expected. */
function assertNear(text, expected, share) {
  const number = Number(text.replaceAll(",", "").match(/[\d.]+/)[0]);
  assert.ok(Math.abs(number - expected) <= share * expected, text);
}

test("it checks passwords and opens files, and sends nothing", async (context) => {
  const { page, errors } = await visit(context, list);
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  assert.match(await page.textContent("#list"), /^5,000 passwords/);
  assert.match(await type(page, "password", "nine lanterns, one goose"), /not on the list/);
  assert.equal(await type(page, "password", ""), "");
  for (const password of ["STRASSE1", "Hunter2"]) {
    assert.match(await type(page, "password", password), /is a common/);
  }
  await page.press("#password", "Enter");

  const ids = Array.from({ length: 1_000 }, (_, i) => i);
  const bytes = buildFilter(
    ids,
    "--kind",
    "blocked",
    "--capacity",
    "1000",
    "--fp-rate",
    "0.01",
    "--key-type",
    "int64",
  );
  await drop(page, "ids.filter", bytes);
  const facts = await page.locator("dd").allTextContents();
  const size = `${bytes.length.toLocaleString("en")} bytes`;
  assert.deepEqual(facts.slice(0, 4), ["ids.filter", "blocked", size, "int64"]);
  const [keys, targetRate, presentRate] = facts.slice(4);
  assertNear(keys, 1_000, 0.03);
  assert.equal(targetRate, "1%");
  assertNear(presentRate, 1, 0.5);
  assert.match(await type(page, "key", "apple"), /not a 64-bit integer/);
  assert.match(await type(page, "key", "-1"), /certainly absent/);
  assert.match(await type(page, "key", "42"), /probably present/);
  await page.screenshot({ path: join(ROOT, "target/js-page.png"), fullPage: true });

  await drop(page, "cut.filter", bytes.subarray(0, 100));
  assert.match(await page.textContent("#problem"), /ends early/);
  assert.ok(await page.isHidden("#facts"));

  const map = readFileSync(join(ROOT, "crates/maybeset/tests/golden/v2/static-map.xxh3.maybeset"));
  await page.setInputFiles("#file", {
    name: "map",
    mimeType: "application/octet-stream",
    buffer: map,
  });
  await page.locator("#facts", { hasText: "static-map" }).waitFor();
  assert.equal(await page.textContent("#problem"), "");
  assert.deepEqual({ requests, errors }, { requests: [], errors: [] });
});

test("it shows markup as text", async (context) => {
  const { page, errors } = await visit(context, list);
  const markup = "<b>bold</b>";
  const plain = new BlockedFilter(10).toBytes();
  const { header, arrays } = decode(plain, () => {});
  await drop(page, "<b>one", encode({ ...header, label: markup }, arrays));
  assert.ok((await page.locator("dd").allTextContents()).includes(markup));
  assert.ok((await type(page, "key", "a")).includes(markup));
  assert.equal(await page.locator("b").count(), 0);
  await drop(page, "<b>two", plain);
  assert.ok((await type(page, "key", markup)).includes(markup));
  assert.equal(await page.locator("b").count(), 0);
  assert.deepEqual(errors, []);
});

test("it checks no password without a sound list", async (context) => {
  for (const [bytes, cause] of [
    [undefined, /status 404/],
    [list.subarray(0, 999), /ends early/],
    [buildFilter([], "--kind", "static"), /is empty/],
    [new BlockedFilter(1_000).toBytes(), /is empty/],
  ]) {
    const { page } = await visit(context, bytes);
    assert.match(await page.textContent("#list"), cause);
    assert.ok(await page.isDisabled("#password"));
  }
});

test("it asks both as typed and trimmed", async (context) => {
  const { page } = await visit(context, list);
  for (const password of ["hunter2 ", " hunter2\t"]) {
    assert.match(await type(page, "password", password), /is a common/);
  }
  const filter = new BlockedFilter(10, 1e-9);
  filter.addMany(["apple", "pear "]);
  await drop(page, "fruit.filter", filter.toBytes());
  assert.equal(await type(page, "key", "apple "), "“apple” is probably present.");
  assert.equal(await type(page, "key", "pear "), "“pear ” is probably present.");
  assert.equal(await type(page, "key", "pear"), "“pear” is certainly absent.");
  assert.equal(await page.getAttribute("#key", "autocapitalize"), "none");
});

test("it gives the keys and the rate that a filter has, not those it was sized for", async (context) => {
  const { page } = await visit(context, buildFilter(passwords, "--capacity", "1M"));
  assertNear(await page.textContent("#list"), 5_000, 0.02);
  assert.match(await page.textContent("#list"), /^About .* under 0.0000001% are called common/);

  await drop(page, "grown.filter", buildFilter(passwords, "--kind", "elastic", "--capacity", "10"));
  assertNear(await page.locator("dd").nth(4).textContent(), 5_000, 0.02);
  const overfull = new BlockedFilter(10);
  overfull.addMany(passwords);
  await drop(page, "overfull.filter", overfull.toBytes());
  assert.equal(await page.locator("dd").last().textContent(), "100%, which is over the target");
});

test("it shows a list, and a file, that have changed", async (context) => {
  const { page, files } = await visit(context, list);
  files[LIST] = buildFilter(["swordfish"], "--kind", "static");
  await page.reload();
  await page.locator("#list", { hasText: /^1 password in/ }).waitFor();

  const path = join(temporaryDirectory(), "chosen.filter");
  for (const variant of ["blocked", "classic"]) {
    writeFileSync(path, buildFilter(["apple"], "--kind", variant));
    await page.setInputFiles("#file", path);
    await page.locator("#facts", { hasText: variant }).waitFor();
    // A browser reports a choice only if it differs from the field's value.
    assert.equal(await page.inputValue("#file"), "");
  }
});

test("it says that it is at work, and stacks its rows for large text on a phone", async (context) => {
  const { page } = await visit(context, list);
  await page.evaluate(() => {
    const status = document.getElementById("status");
    window.statuses = [];
    const observer = new MutationObserver(() => window.statuses.push(status.textContent));
    observer.observe(status, { childList: true });
  });
  await drop(page, "list.filter", list);
  assert.deepEqual(await page.evaluate(() => window.statuses), ["Opening list.filter…", ""]);

  const leftEdge = async (tag) => (await page.locator(tag).first().boundingBox()).x;
  assert.ok((await leftEdge("dd")) > (await leftEdge("dt")));
  await page.setViewportSize({ width: 430, height: 800 });
  await page.evaluate(() => document.documentElement.style.setProperty("font-size", "200%"));
  assert.equal(await leftEdge("dd"), await leftEdge("dt"));
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 430);
  await page.screenshot({ path: join(ROOT, "target/js-phone.png"), fullPage: true });
});
