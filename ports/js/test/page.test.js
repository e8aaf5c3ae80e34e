// examples/web in headless Chromium. A screenshot is left in target/js-page.png.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { decode, encode } from "../src/container.js";
import { BlockedFilter } from "../src/index.js";
import { launchChromium, serve } from "./browser.js";
import { buildFilter, ROOT } from "./command.js";

const LIST = "/examples/web/passwords.filter";
const passwords = ["Straße1", ...Array.from({ length: 4_999 }, (_, i) => `hunter${i}`)];
const list = buildFilter(passwords, "--kind", "static", "--fp-rate", "1e-6", "-i");
const browser = await launchChromium();
after(() => browser.close());

async function visit(context, listBytes) {
  const server = await serve(ROOT, { [LIST]: listBytes });
  const page = await browser.newPage({ viewport: { width: 760, height: 860 } });
  context.after(() => page.close().finally(server.close));
  // A breach of the content security policy is reported on the console.
  const errors = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.message));
  await page.goto(`${server.origin}/examples/web/`);
  await page.locator("#list", { hasNotText: "Fetching" }).waitFor();
  return { page, errors };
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
  assert.deepEqual(facts.slice(0, -1), [
    "ids.filter",
    "blocked",
    size,
    "int64",
    "1,000 keys",
    "1%",
  ]);
  assert.ok(
    Number.parseFloat(facts.at(-1)) > 0.5 && Number.parseFloat(facts.at(-1)) < 1.5,
    facts.at(-1),
  );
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
  ]) {
    const { page } = await visit(context, bytes);
    assert.match(await page.textContent("#list"), cause);
    assert.ok(await page.isDisabled("#password"));
  }
});
