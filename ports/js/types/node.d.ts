import { Filter } from "./filter.js";
/**
 * Reads a stored filter of any variant, and verifies its checksums. The file may be over 2 GiB.
 * @param {string | URL} path
 * @returns {Promise<Filter>}
 */
export declare function load(path: string | URL): Promise<Filter>;
/**
 * Stores the filter as it is at the call. The file is replaced in one step, so a reader, or a crash,
 * sees the old filter or the new. It keeps its mode; a new one with a secret is private to its owner.
 *
 * No lock is taken: of two processes that save to one path, the later wins.
 * @param {Filter} filter
 * @param {string | URL} path
 * @returns {Promise<void>}
 */
export declare function save(filter: Filter, path: string | URL): Promise<void>;
