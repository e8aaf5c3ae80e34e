// The filter that users hold: a header, its arrays, and the table that reads them.

import { fromBase64, toBase64 } from "./base64.js";
import { decode, encode, storedLength } from "./container.js";
import { FilterError } from "./errors.js";
import { createHasher } from "./hashers.js";
import { sum, writeHeader } from "./header.js";
import { KeyEncoder } from "./keys.js";
import { areEqual, asBytes, copyOf, typeName, zeroed } from "./memory.js";
import { requireMergeable } from "./merging.js";
import { plan } from "./plans.js";
import { word } from "./u64.js";
import { readVariant } from "./variants.js";

/** @import { Header } from "./header.js" */

/**
 * Text, bytes, an integer, an instant, or a tuple of keys in which `null` is a missing part. `42` and
 * `42n` are one key, and `"42"` is another unless the filter's label converts it. A number that is not
 * a safe integer is a key only under the label `float` or `double`.
 * @typedef {string | Uint8Array | ArrayBufferLike | number | bigint | boolean | Date | Tuple} Key
 */

/** @typedef {ReadonlyArray<Key | null>} Tuple */

/**
 * @typedef {object} Options
 * @property {"text" | "text,fold-case" | "hex" | "int64" | "int32" | "float" | "double"
 *   | "timestamp"} [keyLabel] How text becomes a key. It is stored, and obeyed in every language.
 * @property {Uint8Array | ArrayBufferLike} [secret] 16 random bytes, with which strangers cannot
 *   choose keys that collide. The stored filter holds them, so keep it private.
 */

/**
 * @typedef {object} Stats
 * @property {number} estimatedLen The distinct keys, estimated from the contents.
 * @property {number} currentFpRate The chance that an absent key tests present now.
 * @property {boolean} meetsTarget `false` once that is over `fpRate` by more than chance explains.
 * @property {number} memoryBytes The size of the arrays.
 */

const digest = word();

/** A filter of any variant. A call that its variant does not offer throws `Unsupported`. */
export class Filter {
  #header;
  #arrays;
  #table;
  #hasher;
  #keys;
  /** Whether the arrays are still the caller's bytes, which are never written to. */
  #isBorrowed;

  /**
   * Use `fromBytes`, or the class of a variant.
   * @protected
   * @param {unknown} contents
   */
  constructor(contents) {
    const {
      header,
      arrays,
      isBorrowed = false,
    } = /** @type {{header?: Header, arrays?: Uint8Array[], isBorrowed?: boolean}} */ (
      contents ?? {}
    );
    if (!header) {
      throw new FilterError("Unsupported", "use fromBytes, or a variant's class");
    }
    this.#header = header;
    this.#isBorrowed = isBorrowed;
    this.#arrays = arrays ?? header.lengths.map(zeroed);
    this.#table = readVariant(header)(this.#arrays);
    this.#hasher = createHasher(header.hasher);
    this.#keys = new KeyEncoder(header.label);
  }

  /**
   * The stored name, such as `blocked` or `static`.
   * @returns {string}
   */
  get variant() {
    return this.#header.variant;
  }

  /**
   * How text becomes a key, such as `int64` or `text,fold-case`.
   * @returns {string | undefined}
   */
  get keyLabel() {
    return this.#header.label;
  }

  /**
   * The keys that it was sized for, if it was. A filter that grows started with this many.
   * @returns {number | undefined}
   */
  get capacity() {
    return this.#header.target && Number(this.#header.target.capacity);
  }

  /**
   * The false positive rate that it was sized for, if it was.
   * @returns {number | undefined}
   */
  get fpRate() {
    return this.#header.target?.fpRate;
  }

  /**
   * The length of `toBytes()`.
   * @returns {number}
   */
  get byteLength() {
    return storedLength(this.#currentHeader());
  }

  /**
   * `false` if the key is certainly absent, and `true` if it may be present.
   * @param {Key} key
   * @returns {boolean}
   */
  has(key) {
    return this.#table.has(this.#digest(key));
  }

  /**
   * `has` for each key, in order.
   * @param {Iterable<Key>} keys
   * @returns {boolean[]}
   */
  hasMany(keys) {
    requireCollection("hasMany", keys);
    const found = [];
    for (const key of keys) found.push(this.has(key));
    return found;
  }

  /**
   * The key's value in a static map, if it may be there.
   * @param {Key} key
   * @returns {bigint | undefined}
   */
  get(key) {
    if (!this.#table.get) throw this.#refusal("get values from");
    return this.#table.get(this.#digest(key));
  }

  /**
   * Inserts a key, and returns whether it was certainly new. An array is one key, a tuple: for
   * several keys, use `addMany`.
   * @param {Key} key
   * @returns {boolean}
   */
  add(key) {
    if (this.#isBorrowed && this.#table.add) this.#copyArrays();
    if (!this.#table.add) throw this.#refusal("add to");
    return this.#table.add(this.#digest(key));
  }

  /**
   * `add` for each key, in order. If a key is refused, those before it stay added.
   * @param {Iterable<Key>} keys
   * @returns {boolean[]}
   */
  addMany(keys) {
    requireCollection("addMany", keys);
    if (!this.#table.add) throw this.#refusal("add to");
    const areNew = [];
    for (const key of keys) areNew.push(this.add(key));
    return areNew;
  }

  /**
   * Undoes one `add` in a counting filter, and returns whether the key tested present. Delete only
   * keys that were added: deleting a false positive can lose other keys.
   * @param {Key} key
   * @returns {boolean}
   */
  delete(key) {
    if (this.#isBorrowed && this.#table.delete) this.#copyArrays();
    if (!this.#table.delete) throw this.#refusal("delete from");
    return this.#table.delete(this.#digest(key));
  }

  /**
   * Adds the keys of a fixed-size filter of the same variant, shape and hasher. Their labels must not
   * differ, and a filter without one takes the other's. So its keys must be spelled as that label
   * spells them: `Apple`, added with no label, is absent once the label is `text,fold-case`.
   * @param {Filter} other
   * @returns {void}
   */
  merge(other) {
    if (!this.#table.merge) throw this.#refusal("merge into");
    if (!(other instanceof Filter)) {
      throw new FilterError("Incompatible", `merge takes a filter, not ${typeName(other)}`);
    }
    requireMergeable(this.#header, other.#header);
    other.#requireBytes();
    if (this.#isBorrowed) this.#copyArrays();
    this.#table.merge(other.#arrays[0]);
    this.#header = { ...this.#header, label: this.keyLabel ?? other.keyLabel };
    this.#keys = new KeyEncoder(this.keyLabel);
  }

  /**
   * An empty filter with this one's variant, shape, hasher and label.
   * @returns {this}
   */
  emptyCopy() {
    if (!this.#table.add) throw this.#refusal("make empty copies of");
    return /** @type {this} */ (construct({ header: this.#emptyHeader() }));
  }

  /**
   * Removes every key. A scalable filter goes back to its first size.
   * @returns {void}
   */
  clear() {
    if (!this.#table.add) throw this.#refusal("clear");
    const header = this.#emptyHeader();
    this.#adopt(header, header.lengths.map(zeroed));
  }

  /**
   * A copy that shares no memory with this filter.
   * @returns {this}
   */
  clone() {
    this.#requireBytes();
    const contents = { header: this.#currentHeader(), arrays: this.#arrays.map(copyOf) };
    return /** @type {this} */ (construct(contents));
  }

  /**
   * Whether `other` is a filter with the same stored bytes.
   * @param {unknown} other
   * @returns {boolean}
   */
  equals(other) {
    if (!(other instanceof Filter)) return false;
    this.#requireBytes();
    other.#requireBytes();
    return (
      areEqual(writeHeader(this.#currentHeader()), writeHeader(other.#currentHeader())) &&
      this.#arrays.every((array, i) => areEqual(array, other.#arrays[i]))
    );
  }

  /**
   * How full it is. This reads the whole filter, so do not call it for each key.
   * @returns {Stats}
   */
  stats() {
    this.#requireBytes();
    const memoryBytes = Number(sum(this.#currentHeader().lengths));
    return { ...this.#table.measure(this.#header.target), memoryBytes };
  }

  /**
   * The stored form, which every language's maybeset opens.
   * @returns {Uint8Array<ArrayBuffer>}
   */
  toBytes() {
    this.#requireBytes();
    return encode(this.#currentHeader(), this.#arrays);
  }

  /**
   * The stored form in base64, which `JSON.stringify` writes and `fromJSON` reads.
   * @returns {string}
   */
  toJSON() {
    return toBase64(this.toBytes());
  }

  /**
   * One line, without the secret.
   * @returns {string}
   */
  toString() {
    const facts = [`${this.byteLength} bytes`];
    if (this.#header.target) facts.push(`capacity ${this.capacity}`, `rate ${this.fpRate}`);
    if (this.keyLabel) facts.push(`key label ${JSON.stringify(this.keyLabel)}`);
    if (this.#header.hasher.name === "siphash13") facts.push("keyed");
    return `${this.variant} filter (${facts.join(", ")})`;
  }

  /** @param {Key} key */
  #digest(key) {
    this.#requireBytes();
    const { view, length } = this.#keys.encode(key);
    this.#hasher.hash(digest, view, length);
    return digest;
  }

  /** A buffer that is transferred to a worker reads as empty, which would deny every key. */
  #requireBytes() {
    if (this.#isBorrowed && this.#arrays[0].length === 0) {
      throw new FilterError("Truncated", "the filter's buffer was transferred");
    }
  }

  #currentHeader() {
    return { ...this.#header, ...this.#table.fields?.() };
  }

  #emptyHeader() {
    return { ...this.#header, ...this.#table.fieldsWhenEmpty?.() };
  }

  #copyArrays() {
    this.#requireBytes();
    this.#adopt(this.#header, this.#arrays.map(copyOf));
  }

  /**
   * @param {Header} header
   * @param {Uint8Array[]} arrays Nothing else refers to them.
   */
  #adopt(header, arrays) {
    this.#table = readVariant(header)(arrays);
    this.#header = header;
    this.#arrays = arrays;
    this.#isBorrowed = false;
  }

  /** @param {string} action */
  #refusal(action) {
    return new FilterError("Unsupported", `this package cannot ${action} ${this.variant} filters`);
  }
}

// These are for other programs' eyes, so they stay out of the class's type.
Object.defineProperties(Filter.prototype, {
  // Private fields cannot be read through a proxy, and Vue makes none of an object with a tag.
  [Symbol.toStringTag]: { value: "Filter", configurable: true },
  [Symbol.for("nodejs.util.inspect.custom")]: {
    value: Filter.prototype.toString,
    configurable: true,
  },
});

/** The fastest filter, for a known number of keys. */
export class BlockedFilter extends Filter {
  /**
   * @param {number} capacity
   * @param {number} [fpRate] The false positive rate with `capacity` keys; 1% by default.
   * @param {Options} [options]
   */
  constructor(capacity, fpRate = 0.01, options = {}) {
    super({ header: plan("blocked", capacity, fpRate, options) });
  }
}

/** A filter that can delete keys, at four times the size. */
export class CountingFilter extends Filter {
  /**
   * @param {number} capacity
   * @param {number} [fpRate] The false positive rate with `capacity` keys; 1% by default.
   * @param {Options} [options]
   */
  constructor(capacity, fpRate = 0.01, options = {}) {
    super({ header: plan("counting", capacity, fpRate, options) });
  }
}

/** A filter that grows, and keeps its rate however many keys come. */
export class ScalableFilter extends Filter {
  /**
   * @param {number} capacity The keys to make room for at first.
   * @param {number} [fpRate] 1% by default.
   * @param {Options} [options]
   */
  constructor(capacity, fpRate = 0.01, options = {}) {
    super({ header: plan("scalable", capacity, fpRate, options) });
  }
}

/**
 * Opens a stored filter of any variant, and verifies its checksums.
 *
 * The bytes are not copied, so do not change or transfer them while the filter is in use. They are
 * never written to: the filter makes its own copy when it is first changed.
 * @param {ArrayBufferLike | Uint8Array} bytes
 * @returns {Filter}
 */
export function fromBytes(bytes) {
  const given = asBytes(bytes);
  if (!given) {
    throw new FilterError(
      "NotAFilter",
      `fromBytes takes an ArrayBuffer or a Uint8Array, not ${typeName(bytes)}`,
    );
  }
  return construct({ ...decode(given, readVariant), isBorrowed: true });
}

/**
 * Opens the string that `toJSON` gives, with or without the quotes that `JSON.stringify` adds. Go and
 * Java write the same string, and so does a Rust field with `#[serde(with = "maybeset::as_bytes")]`.
 * @param {string} text
 * @returns {Filter}
 */
export function fromJSON(text) {
  if (typeof text !== "string" || /^\s*\{/.test(text)) {
    throw new FilterError(
      "NotAFilter",
      "fromJSON takes the string of base64 in a message's field; if Rust wrote an object there, " +
        'give the field #[serde(with = "maybeset::as_bytes")]',
    );
  }
  return fromOwnBytes(fromBase64(unquote(text)));
}

/** @param {string} text */
function unquote(text) {
  if (!/^\s*"/.test(text)) return text;
  try {
    return JSON.parse(text);
  } catch {
    throw new FilterError("NotAFilter", "the text is not a whole string of JSON");
  }
}

/**
 * As `fromBytes`, but the filter changes these bytes in place. The package does not export it.
 * @param {Uint8Array} bytes
 * @returns {Filter}
 */
export function fromOwnBytes(bytes) {
  return construct(decode(bytes, readVariant));
}

/**
 * One text or one `Uint8Array` would otherwise be taken for its characters or its bytes.
 * @param {string} call
 * @param {Iterable<Key>} keys
 */
function requireCollection(call, keys) {
  if (typeof keys !== "object" || !keys?.[Symbol.iterator] || asBytes(keys)) {
    throw new FilterError(
      "InvalidKey",
      `${call} takes a collection of keys, not ${typeName(keys)}`,
    );
  }
}

/** @type {Record<string, Function | undefined>} */
const CLASSES = { blocked: BlockedFilter, counting: CountingFilter, scalable: ScalableFilter };

/**
 * A filter of its variant's class, made without that class's sizing.
 * @param {{header: Header, arrays?: Uint8Array[], isBorrowed?: boolean}} contents
 * @returns {Filter}
 */
function construct(contents) {
  return Reflect.construct(Filter, [contents], CLASSES[contents.header.variant] ?? Filter);
}
