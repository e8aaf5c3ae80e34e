// The filters that are compared, each sized by its own package for the same capacity and rate.

// The main module of `bloom-filters` needs the `Buffer` of Node.
import bloomFilters from "bloom-filters/dist/bloom/bloom-filter.js";
import { BloomFilter } from "bloomfilter";
import { BlockedFilter, fromBytes } from "../src/index.js";

const FP_RATE = 0.01;

/** Key `i` of 2^32, as 20 bytes of ASCII. It is flat, as text from a request or a file would be. */
export function keyAt(i) {
  const scattered = (Math.imul(i, 0x9e3779b1) >>> 0).toString(16).padStart(8, "0");
  return ["user-", scattered, "@ex.org"].join("");
}

// Each has its own copy of `count`, so that the engine sees one callee in the loop.
export const SUBJECTS = {
  maybeset: {
    timedKeys: 200_000,
    create: (capacity) => new BlockedFilter(capacity, FP_RATE),
    save: (filter) => filter.toBytes(),
    load: (_capacity, bytes) => fromBytes(bytes),
    count(filter, keys) {
      let found = 0;
      for (let i = 0; i < keys.length; i++) if (filter.has(keys[i])) found++;
      return found;
    },
  },
  bloomfilter: {
    timedKeys: 200_000,
    create: (capacity) => BloomFilter.withTargetError(capacity, FP_RATE),
    save: (filter) => new Uint8Array(filter.buckets.buffer),
    load(capacity, bytes) {
      const filter = this.create(capacity);
      this.save(filter).set(bytes);
      return filter;
    },
    count(filter, keys) {
      let found = 0;
      for (let i = 0; i < keys.length; i++) if (filter.test(keys[i])) found++;
      return found;
    },
  },
  "bloom-filters": {
    timedKeys: 4_000,
    create: (capacity) => bloomFilters.default.create(capacity, FP_RATE),
    save: (filter) => filter._filter.array,
    load(capacity, bytes) {
      const filter = this.create(capacity);
      this.save(filter).set(bytes);
      return filter;
    },
    count(filter, keys) {
      let found = 0;
      for (let i = 0; i < keys.length; i++) if (filter.has(keys[i])) found++;
      return found;
    },
  },
};
