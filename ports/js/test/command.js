// The `maybeset` command, and a directory for a test's files.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const COMMAND = resolve(ROOT, process.env.MAYBESET ?? "target/debug/maybeset");

const directories = [];
process.on("exit", () => {
  for (const directory of directories) rmSync(directory, { recursive: true, force: true });
});

export function temporaryDirectory() {
  const directory = mkdtempSync(join(tmpdir(), "maybeset-js-"));
  directories.push(directory);
  return directory;
}

/** The bytes of the filter that the command builds from these lines. */
export function buildFilter(lines, ...flags) {
  const path = join(temporaryDirectory(), "built.filter");
  execFileSync(COMMAND, ["build", ...flags, "-o", path], {
    input: lines.join("\n"),
    stdio: "pipe",
  });
  return readFileSync(path);
}
