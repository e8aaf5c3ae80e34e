// Prints the time of a lookup beside the npm peers', in Node and in Chromium.
//
//     node ports/js/bench/run.js [CAPACITY...]
//
// The filters are filled once, which takes `bloom-filters` minutes, and kept in target/js-bench. Each
// size is then timed in a new engine: V8 slows `bloomfilter` threefold after some millions of keys.

import { execFile } from "node:child_process";
import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { build } from "esbuild";
import { launchChromium, serve } from "../test/browser.js";
import { keyAt, SUBJECTS } from "./subjects.js";

const DIRECTORY = fileURLToPath(new URL("../../../target/js-bench", import.meta.url));
const MEASURE = new URL("measure.js", import.meta.url);
const capacities = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1e5, 1e7];

function fill(name, capacity) {
  const path = `${DIRECTORY}/${name}-${capacity}`;
  if (existsSync(path)) return;
  console.error(`filling ${name} with ${capacity} keys`);
  const filter = SUBJECTS[name].create(capacity);
  for (let i = 0; i < capacity; i++) filter.add(keyAt(i));
  writeFileSync(`${path}.part`, SUBJECTS[name].save(filter));
  renameSync(`${path}.part`, path);
}

async function inNode(job) {
  const script = `import("${MEASURE}").then((module) => module.measure(${JSON.stringify(job)}))
    .then((rows) => console.log(JSON.stringify(rows)))`;
  const { stdout } = await promisify(execFile)(process.execPath, ["--eval", script]);
  return { engine: `Node ${process.versions.node}`, rows: JSON.parse(stdout) };
}

async function inChromium(job) {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(job.origin);
    const rows = await page.evaluate(
      async (job) => (await import("/measure.js")).measure(job),
      job,
    );
    return { engine: `Chromium ${browser.version().split(".")[0]}`, rows };
  } finally {
    await browser.close();
  }
}

mkdirSync(DIRECTORY, { recursive: true });
for (const capacity of capacities) for (const name of Object.keys(SUBJECTS)) fill(name, capacity);
writeFileSync(`${DIRECTORY}/index.html`, "<!doctype html><title>Benchmark</title>");
await build({
  entryPoints: [fileURLToPath(MEASURE)],
  bundle: true,
  format: "esm",
  outdir: DIRECTORY,
});

const server = await serve(DIRECTORY);
console.log(
  "| Engine | Keys | Package | Present, ns | Absent, ns | Time over ours | Rate | Bits a key |",
);
console.log("|---|--:|---|--:|--:|--:|--:|--:|");
for (const run of [inNode, inChromium]) {
  for (const capacity of capacities) {
    const { engine, rows } = await run({ origin: server.origin, capacity });
    for (const { name, present, absent, rate, bitsPerKey } of rows) {
      const ratios = [present / rows[0].present, absent / rows[0].absent].map((ratio) =>
        ratio.toFixed(2),
      );
      const cells = [
        present.toFixed(0),
        absent.toFixed(0),
        ratios.join(" / "),
        `${(100 * rate).toFixed(2)}%`,
      ];
      console.log(`| ${[engine, capacity, name, ...cells, bitsPerKey.toFixed(1)].join(" | ")} |`);
    }
  }
}
server.close();
