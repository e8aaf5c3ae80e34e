// The package as users get it: installed outside the checkout, bundled, and in an edge runtime.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { buildFilter, COMMAND, ROOT, temporaryDirectory } from "./command.js";

const PORT = join(ROOT, "ports/js");
const MANIFEST = JSON.parse(readFileSync(join(ROOT, "package.json")));
const leaked = buildFilter(["hunter2", "letmein"], "--kind", "static", "--fp-rate", "1e-6");

const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });
const tool = (name) => join(PORT, "node_modules/.bin", name);

function projectWith(...installArgs) {
  const project = temporaryDirectory();
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  run(project, "npm", "install", "--offline", "--no-audit", ...installArgs);
  writeFileSync(join(project, "leaked.filter"), leaked);
  return project;
}

/** The sample prints what the comments after its `console.log` lines say. */
function checkReadme(project) {
  const [, sample] = readFileSync(join(PORT, "README.md"), "utf8").match(/```js\n(.*?)```/s);
  const expected = [...sample.matchAll(/^console\.log.* \/\/ (.*\n)/gm)].map(([, line]) => line);
  writeFileSync(join(project, "sample.js"), sample);
  assert.equal(run(project, "node", "sample.js"), expected.join(""));
  writeFileSync(join(project, "fruit.txt"), "pear\napple\n");
  assert.equal(run(project, COMMAND, "check", "seen.filter", "fruit.txt"), "apple\n");
}

function checkTypeScript(project) {
  cpSync(join(PORT, "test/consumer.ts"), join(project, "consumer.ts"));
  run(
    project,
    tool("tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "consumer.ts",
  );
  assert.equal(run(project, "node", "consumer.js"), "true true true InvalidKey\n");
}

function checkWorkerd(project) {
  const sources = "node_modules/maybeset/src";
  const modules = readdirSync(join(project, sources)).map(
    (name) => `(name = "maybeset/${name}", esModule = embed "${sources}/${name}")`,
  );
  const config = `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [(name = "main", worker = (
      compatibilityDate = "2025-01-01",
      modules = [(name = "worker.js", esModule = embed "worker.js"),
        (name = "leaked.filter", data = embed "leaked.filter"), ${modules.join(", ")}]))]);`;
  const worker = `import { fromBytes, ScalableFilter } from "./maybeset/index.js";
    import bytes from "./leaked.filter";
    export default {
      test() {
        const seen = new ScalableFilter(1);
        for (const key of ["apple", "pear", 42]) seen.add(key);
        const answers = [...fromBytes(bytes).hasMany(["hunter2", "goose"]), fromBytes(seen.toBytes()).has(42)];
        console.log(answers.join());
      },
    };`;
  writeFileSync(join(project, "config.capnp"), config);
  writeFileSync(join(project, "worker.js"), worker);
  assert.match(run(project, tool("workerd"), "test", "config.capnp"), /true,false,true/);
}

test("from npm pack", async (context) => {
  const packed = temporaryDirectory();
  const project = projectWith(join(packed, run(packed, "npm", "pack", "--silent", PORT).trim()));
  await context.test("it has this port's README, and the project's licences", () => {
    const originals = { "README.md": PORT, "LICENSE-APACHE": ROOT, "LICENSE-MIT": ROOT };
    for (const [name, directory] of Object.entries(originals)) {
      const installed = readFileSync(join(project, "node_modules/maybeset", name), "utf8");
      assert.equal(installed, readFileSync(join(directory, name), "utf8"));
    }
  });
  await context.test("the README's sample", () => checkReadme(project));
  await context.test("a strict TypeScript program", () => checkTypeScript(project));
  await context.test("workerd", () => checkWorkerd(project));
});

test("from a git URL", () => {
  // A repository of the files as they are, so that changes are tested before they are committed.
  const repository = temporaryDirectory();
  const git = (...args) =>
    run(repository, "git", "-c", "user.name=test", "-c", "user.email=", ...args);
  for (const path of ["package.json", ".gitignore", "ports/js/package.json", ...MANIFEST.files]) {
    cpSync(join(ROOT, path), join(repository, path), { recursive: true });
  }
  git("init");
  git("add", ".");
  git("commit", "--no-gpg-sign", "--message", "The package");
  const project = projectWith("--allow-git=all", `git+${pathToFileURL(repository)}`);
  checkReadme(project);
  checkTypeScript(project);
});

test("it has the workspace's version, and no dependency", () => {
  assert.equal(
    MANIFEST.version,
    readFileSync(join(ROOT, "Cargo.toml"), "utf8").match(/^version = "(.*)"/m)[1],
  );
  assert.deepEqual(
    Object.keys(MANIFEST).filter((key) => /dependencies|scripts/i.test(key)),
    [],
  );
});

// npm packs the README beside a manifest, and installs from git only the manifest at the root.
test("the port's manifest is the root's, with its tools", () => {
  const { devDependencies: _tools, ...ours } = JSON.parse(readFileSync(join(PORT, "package.json")));
  assert.deepEqual(ours, JSON.parse(JSON.stringify(MANIFEST).replaceAll("ports/js/", "")));
});

test("the entry point needs none of Node's modules, and is under 20 KB, minified and gzipped", (context) => {
  const options = { bundle: true, platform: "browser", minify: true, format: "esm", write: false };
  const [bundle] = buildSync({ entryPoints: [join(PORT, "src/index.js")], ...options }).outputFiles;
  const size = gzipSync(bundle.contents).length;
  context.diagnostic(`${size} bytes`);
  assert.ok(size < 20_000, `${size} bytes`);
});
