// The header's fields as bytes, in both versions of the format.

import { FilterError } from "./errors.js";
import { areEqual, copyOf } from "./memory.js";

/** @import { HasherChoice } from "./hashers.js" */

/**
 * @typedef {{capacity: bigint, fpRate: number}} Target
 *
 * @typedef {object} Header Everything about a filter but its arrays, as version 2 has it.
 * @property {string} variant
 * @property {HasherChoice} hasher
 * @property {Target | undefined} target
 * @property {string | undefined} label
 * @property {bigint[]} lengths The bytes of each array.
 * @property {bigint[]} parameters Only the variant knows what these mean.
 */

const VERSION_1_VARIANTS = ["classic", "partitioned", "blocked", "counting", "scalable"];
const HASHERS = /** @type {const} */ (["xxh3", "siphash13", "quick"]);
const MOST_ARRAYS = 64;
const MOST_PARAMETERS = 320;
const LONGEST_LABEL = 48;

/**
 * Refuses a stored filter that breaks a rule of the format.
 * @param {unknown} isKept
 * @param {string} fault
 * @returns {asserts isKept}
 */
export function check(isKept, fault) {
  if (!isKept) throw new FilterError("Inconsistent", `the stored filter is inconsistent: ${fault}`);
}

/**
 * @param {Header} header
 * @param {bigint[]} lengths
 */
export function checkLengths(header, lengths) {
  check(header.lengths.join() === lengths.join(), "the arrays do not suit the parameters");
}

/**
 * The size of an array of `bits`, in whole 64-bit words.
 * @param {bigint} bits
 */
export function bytesFor(bits) {
  return ((bits + 63n) / 64n) * 8n;
}

/** @param {bigint[]} numbers */
export function sum(numbers) {
  return numbers.reduce((total, number) => total + number, 0n);
}

/** @param {bigint} bits */
export function doubleFromBits(bits) {
  return new Float64Array(BigUint64Array.of(bits).buffer)[0];
}

/** @param {number} double */
export function bitsOfDouble(double) {
  return new BigUint64Array(Float64Array.of(double).buffer)[0];
}

/**
 * A filter has one encoding: that of the oldest version that can hold it.
 * @param {Header} header
 */
export function versionFor({ variant, hasher, label }) {
  return label === undefined && hasher.name !== "quick" && VERSION_1_VARIANTS.includes(variant)
    ? 1
    : 2;
}

/**
 * @param {number} version
 * @param {Uint8Array} fields
 * @returns {Header}
 */
export function readHeader(version, fields) {
  const from = new Reader(fields);
  const variant = new TextDecoder("utf-8", { ignoreBOM: true }).decode(
    from.bytes(from.count(fields.length)),
  );
  const hasher = readHasher(from);
  const target = from.optional(() => ({
    capacity: from.varint(),
    fpRate: doubleFromBits(from.fixed()),
  }));
  const rest = version === 1 ? readRestOfVersion1(from) : readRestOfVersion2(from);
  check(from.at === fields.length, "the header has bytes to spare");

  check(rest.lengths.length > 0, "there are no arrays");
  check(sum(rest.lengths) <= 1n << 60n, "the arrays take over 2^60 bytes");
  check(
    !target || (target.capacity > 0n && target.fpRate > 0 && target.fpRate < 1),
    "the capacity or the rate is out of range",
  );
  return { variant, hasher, target, ...rest };
}

/**
 * @param {Reader} from
 * @returns {HasherChoice}
 */
function readHasher(from) {
  const name = HASHERS[from.count(HASHERS.length - 1)];
  if (name === "xxh3") return { name, seed: from.varint() };
  return name === "siphash13" ? { name, secret: from.bytes(16) } : { name };
}

/** @param {Reader} from */
function readRestOfVersion1(from) {
  const counterBits = BigInt(from.byte());
  const layers = from.list(MOST_ARRAYS, () => [from.varint(), BigInt(from.count(0xffffffff))]);
  const growth = from.optional(() => {
    const factor = BigInt(from.count(0xffffffff));
    const tightening = from.fixed();
    const cap = from.optional(() => [from.varint()]) ?? [];
    return [factor, tightening, from.varint(), ...cap];
  });
  return {
    label: undefined,
    lengths: layers.map(([bits]) => bytesFor(bits * counterBits)),
    parameters: [counterBits, ...layers.flat(), ...(growth ?? [])],
  };
}

/** @param {Reader} from */
function readRestOfVersion2(from) {
  return {
    label: from.optional(() => decodeLabel(from.bytes(from.count(LONGEST_LABEL)))),
    lengths: from.list(MOST_ARRAYS, () => from.varint()),
    parameters: from.list(MOST_PARAMETERS, () => from.varint()),
  };
}

/** @param {Uint8Array} bytes */
function decodeLabel(bytes) {
  const label = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  check(
    label !== "" && areEqual(new TextEncoder().encode(label), bytes),
    "the key label is empty or not UTF-8",
  );
  return label;
}

class Reader {
  at = 0;

  /** @param {Uint8Array} fields */
  constructor(fields) {
    this.fields = fields;
  }

  /**
   * A copy, since `TextDecoder` refuses shared memory.
   * @param {number} count
   */
  bytes(count) {
    this.at += count;
    check(this.at <= this.fields.length, "the header ends early");
    return copyOf(this.fields.subarray(this.at - count, this.at));
  }

  byte() {
    return this.bytes(1)[0];
  }

  fixed() {
    return new DataView(this.bytes(8).buffer).getBigUint64(0, true);
  }

  varint() {
    let value = 0n;
    for (let shift = 0n; ; shift += 7n) {
      const byte = this.byte();
      check(
        (byte !== 0 || shift === 0n) && (byte <= 1 || shift < 63n),
        "a number in the header is malformed",
      );
      value |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  }

  /** @param {number} most */
  count(most) {
    const count = this.varint();
    check(count <= most, "a number in the header is out of range");
    return Number(count);
  }

  /**
   * @template T
   * @param {() => T} read
   */
  optional(read) {
    return this.count(1) === 1 ? read() : undefined;
  }

  /**
   * @template T
   * @param {number} most
   * @param {() => T} read
   */
  list(most, read) {
    return Array.from({ length: this.count(most) }, read);
  }
}

/**
 * @param {Header} header
 * @returns {number[]}
 */
export function writeHeader(header) {
  const { variant, hasher, target, label, lengths, parameters } = header;
  const start = [
    ...text(variant),
    HASHERS.indexOf(hasher.name),
    ...(hasher.name === "xxh3" ? varint(hasher.seed) : []),
    ...(hasher.name === "siphash13" ? hasher.secret : []),
    ...(target ? [1, ...varint(target.capacity), ...fixed(bitsOfDouble(target.fpRate))] : [0]),
  ];
  if (versionFor(header) === 2) {
    return [
      ...start,
      ...(label ? [1, ...text(label)] : [0]),
      ...list(lengths),
      ...list(parameters),
    ];
  }
  const layersEnd = 1 + 2 * lengths.length;
  const layers = [
    Number(parameters[0]),
    lengths.length,
    ...parameters.slice(1, layersEnd).flatMap(varint),
  ];
  if (parameters.length === layersEnd) return [...start, ...layers, 0];
  const [factor, tightening, room, cap] = parameters.slice(layersEnd);
  const optionalCap = cap === undefined ? [0] : [1, ...varint(cap)];
  return [
    ...start,
    ...layers,
    1,
    ...varint(factor),
    ...fixed(tightening),
    ...optionalCap,
    ...varint(room),
  ];
}

/** @type {(value: bigint) => number[]} */
const varint = (value) =>
  value < 0x80n ? [Number(value)] : [Number(value & 0x7fn) | 0x80, ...varint(value >> 7n)];

/** @type {(value: bigint) => number[]} */
const fixed = (value) =>
  Array.from({ length: 8 }, (_, i) => Number((value >> BigInt(8 * i)) & 0xffn));

/** @type {(values: bigint[]) => number[]} */
const list = (values) => [BigInt(values.length), ...values].flatMap(varint);

/** @type {(value: string) => number[]} */
const text = (value) => {
  const bytes = new TextEncoder().encode(value);
  return [...varint(BigInt(bytes.length)), ...bytes];
};
