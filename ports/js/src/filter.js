import { decode, encode, storedLength } from "./container.js";
import { FilterError } from "./errors.js";
import { createHasher } from "./hashers.js";
import { KeyEncoder } from "./keys.js";
import { asBytes, typeName, zeroed } from "./memory.js";
import { requireMergeable } from "./merging.js";
import { plan } from "./plans.js";
import { word } from "./u64.js";
import { readVariant } from "./variants.js";

export { FilterError };

/** @import { Header } from "./header.js" */

/** @typedef {import("./errors.js").ErrorCode} ErrorCode */

/**
 * Text, bytes, an integer, or a tuple of keys in which `null` is a missing part. `42` and `42n` are
 * one key, and `"42"` is another unless the filter's label converts it. A number that is not a safe
 * integer is a key only under the label `float` or `double`.
 * @typedef {string | Uint8Array | ArrayBufferLike | number | bigint | boolean | Tuple} Key
 */

/** @typedef {ReadonlyArray<Key | null>} Tuple */

/**
 * @typedef {object} Options
 * @property {"text" | "text,fold-case" | "hex" | "int64" | "int32" | "float" | "double"} [keyLabel]
 *   How text becomes a key. It is stored, and obeyed in every language.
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
    const { header, arrays } = /** @type {{header?: Header, arrays?: Uint8Array[]}} */ (
      contents ?? {}
    );
    if (!header) {
      throw new FilterError("Unsupported", "use fromBytes, or a variant's class");
    }
    this.#header = header;
    this.#isBorrowed = arrays !== undefined;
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
    // One text or one `Uint8Array` would otherwise be taken for its characters or its bytes.
    if (typeof keys !== "object" || !keys?.[Symbol.iterator] || asBytes(keys)) {
      throw new FilterError(
        "InvalidKey",
        `hasMany takes a collection of keys, not ${typeName(keys)}`,
      );
    }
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
   * Inserts a key, and returns whether it was certainly new.
   * @param {Key} key
   * @returns {boolean}
   */
  add(key) {
    if (this.#isBorrowed && this.#table.add) this.#copyArrays();
    if (!this.#table.add) throw this.#refusal("add to");
    return this.#table.add(this.#digest(key));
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
   * differ, and a filter without one takes the other's.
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
    return /** @type {this} */ (
      construct({ header: { ...this.#header, ...this.#table.fieldsWhenEmpty?.() } })
    );
  }

  /**
   * The stored form, which every language's maybeset opens.
   * @returns {Uint8Array<ArrayBuffer>}
   */
  toBytes() {
    this.#requireBytes();
    return encode(this.#currentHeader(), this.#arrays);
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

  #copyArrays() {
    this.#requireBytes();
    this.#arrays = this.#arrays.map((array) => {
      const copy = zeroed(array.length);
      copy.set(array);
      return copy;
    });
    this.#table = readVariant(this.#header)(this.#arrays);
    this.#isBorrowed = false;
  }

  /** @param {string} action */
  #refusal(action) {
    return new FilterError("Unsupported", `this package cannot ${action} ${this.variant} filters`);
  }
}

/** The fastest filter, for a known number of keys. */
export class BlockedFilter extends Filter {
  /**
   * @param {number} capacity
   * @param {number} [fpRate] The false positive rate with `capacity` keys; 1% by default.
   * @param {Options} [options]
   */
  constructor(capacity, fpRate = 0.01, options = {}) {
    super({ header: plan("blocked", capacity, fpRate, options.keyLabel) });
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
    super({ header: plan("counting", capacity, fpRate, options.keyLabel) });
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
    super({ header: plan("scalable", capacity, fpRate, options.keyLabel) });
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
  return construct(decode(given, readVariant));
}

/** @type {Record<string, Function | undefined>} */
const CLASSES = { blocked: BlockedFilter, counting: CountingFilter, scalable: ScalableFilter };

/**
 * A filter of its variant's class, made without that class's sizing.
 * @param {{header: Header, arrays?: Uint8Array[]}} contents
 * @returns {Filter}
 */
function construct(contents) {
  return Reflect.construct(Filter, [contents], CLASSES[contents.header.variant] ?? Filter);
}
