/// <reference types="node" />
// `maybeset/node`: filters in files.

import { randomUUID } from "node:crypto";
import { open, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeHead } from "./container.js";
import { FilterError } from "./errors.js";
import { Filter, fromOwnBytes } from "./filter.js";
import { typeName, zeroed } from "./memory.js";

/** @import { FileHandle } from "node:fs/promises" */

/** Node refuses a read of 2 GiB or more. */
const MOST_READ = 1 << 30;

/**
 * For each path, the end of the saves that are under way.
 * @type {Map<string, Promise<void>>}
 */
const pendingSaves = new Map();

/**
 * Reads a stored filter of any variant, and verifies its checksums. The file may be over 2 GiB.
 * @param {string | URL} path
 * @returns {Promise<Filter>}
 */
export async function load(path) {
  const file = await open(path);
  try {
    const info = await file.stat();
    return fromOwnBytes(await (info.isFile() ? readSized(file, info.size) : file.readFile()));
  } finally {
    await file.close();
  }
}

/**
 * Stores the filter as it is at the call. The file is replaced in one step, so a reader, or a crash,
 * sees the old filter or the new. It keeps its mode; a new one with a secret is private to its owner.
 *
 * No lock is taken: of two processes that save to one path, the later wins.
 * @param {Filter} filter
 * @param {string | URL} path
 * @returns {Promise<void>}
 */
export async function save(filter, path) {
  if (!(filter instanceof Filter)) {
    throw new FilterError("InvalidParameter", `save takes a filter first, not ${typeName(filter)}`);
  }
  const bytes = filter.toBytes();
  const absolute = typeof path === "string" ? resolve(path) : fileURLToPath(path);

  // Saves to one path take turns, or an older filter could replace a newer one.
  const write = () => replaceFile(absolute, bytes);
  const saving = pendingSaves.get(absolute)?.then(write, write) ?? write();
  pendingSaves.set(absolute, saving);
  try {
    await saving;
  } finally {
    if (pendingSaves.get(absolute) === saving) pendingSaves.delete(absolute);
  }
}

/**
 * @param {FileHandle} file
 * @param {number} size
 */
async function readSized(file, size) {
  const bytes = zeroed(size);
  let filled = 0;
  while (filled < size) {
    const { bytesRead } = await file.read(bytes.subarray(filled, filled + MOST_READ));
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}

/**
 * @param {string} path
 * @param {Uint8Array} bytes
 */
async function replaceFile(path, bytes) {
  const old = await stat(path).catch(ignoreMissing);
  // A rename would replace a pipe or a device with a file.
  if (old && !old.isFile()) return writeFile(path, bytes);

  const target = old ? await realpath(path) : path;
  const temporary = join(dirname(target), `.maybeset-${randomUUID()}.tmp`);
  const isKeyed = decodeHead(bytes).header.hasher.name === "siphash13";
  const file = await open(temporary, "wx", old || isKeyed ? 0o600 : 0o666);
  try {
    try {
      if (old) await copyAccess(old, file);
      await file.writeFile(bytes);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
  await syncDirectory(dirname(target));
}

/**
 * @param {{uid: number, gid: number, mode: number}} old
 * @param {FileHandle} file
 */
async function copyAccess(old, file) {
  // Only root may give a file away, but others can often keep its group.
  await file
    .chown(old.uid, old.gid)
    .catch(() => file.chown(-1, old.gid))
    .catch(() => {});
  await file.chmod(old.mode & 0o777);
}

/**
 * Makes a rename last through a crash.
 * @param {string} path
 */
async function syncDirectory(path) {
  try {
    const directory = await open(path);
    await directory.sync().finally(() => directory.close());
  } catch {
    // Windows cannot sync a directory, and the save itself has succeeded.
  }
}

/** @param {NodeJS.ErrnoException} error */
function ignoreMissing(error) {
  if (error.code !== "ENOENT") throw error;
  return undefined;
}
