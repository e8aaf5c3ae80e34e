import { FilterError } from "./errors.js";
export { FilterError };
export type ErrorCode = import("./errors.js").ErrorCode;
export type Key = string | Uint8Array | ArrayBufferLike | number | bigint | boolean | Tuple;
export type Tuple = ReadonlyArray<Key | null>;
export type Options = {
    /**
     * How text becomes a key. It is stored, and obeyed in every language.
     */
    keyLabel?: "text" | "text,fold-case" | "hex" | "int64" | "int32" | "float" | "double";
};
/** A filter of any variant. A call that its variant does not offer throws `Unsupported`. */
export declare class Filter {
    #private;
    /**
     * Use `fromBytes`, or the class of a variant.
     * @protected
     * @param {unknown} contents
     */
    protected constructor(contents: unknown);
    /**
     * The stored name, such as `blocked` or `static`.
     * @returns {string}
     */
    get variant(): string;
    /**
     * How text becomes a key, such as `int64` or `text,fold-case`.
     * @returns {string | undefined}
     */
    get keyLabel(): string | undefined;
    /**
     * The keys that it was sized for, if it was. A filter that grows started with this many.
     * @returns {number | undefined}
     */
    get capacity(): number | undefined;
    /**
     * The false positive rate that it was sized for, if it was.
     * @returns {number | undefined}
     */
    get fpRate(): number | undefined;
    /**
     * The length of `toBytes()`.
     * @returns {number}
     */
    get byteLength(): number;
    /**
     * `false` if the key is certainly absent, and `true` if it may be present.
     * @param {Key} key
     * @returns {boolean}
     */
    has(key: Key): boolean;
    /**
     * `has` for each key, in order.
     * @param {Iterable<Key>} keys
     * @returns {boolean[]}
     */
    hasMany(keys: Iterable<Key>): boolean[];
    /**
     * The key's value in a static map, if it may be there.
     * @param {Key} key
     * @returns {bigint | undefined}
     */
    get(key: Key): bigint | undefined;
    /**
     * Inserts a key, and returns whether it was certainly new.
     * @param {Key} key
     * @returns {boolean}
     */
    add(key: Key): boolean;
    /**
     * Undoes one `add` in a counting filter, and returns whether the key tested present. Delete only
     * keys that were added: deleting a false positive can lose other keys.
     * @param {Key} key
     * @returns {boolean}
     */
    delete(key: Key): boolean;
    /**
     * Adds the keys of a fixed-size filter of the same variant, shape and hasher. Their labels must not
     * differ, and a filter without one takes the other's.
     * @param {Filter} other
     * @returns {void}
     */
    merge(other: Filter): void;
    /**
     * An empty filter with this one's variant, shape, hasher and label.
     * @returns {this}
     */
    emptyCopy(): this;
    /**
     * The stored form, which every language's maybeset opens.
     * @returns {Uint8Array<ArrayBuffer>}
     */
    toBytes(): Uint8Array<ArrayBuffer>;
}
/** The fastest filter, for a known number of keys. */
export declare class BlockedFilter extends Filter {
    /**
     * @param {number} capacity
     * @param {number} [fpRate] The false positive rate with `capacity` keys; 1% by default.
     * @param {Options} [options]
     */
    constructor(capacity: number, fpRate?: number, options?: Options);
}
/** A filter that can delete keys, at four times the size. */
export declare class CountingFilter extends Filter {
    /**
     * @param {number} capacity
     * @param {number} [fpRate] The false positive rate with `capacity` keys; 1% by default.
     * @param {Options} [options]
     */
    constructor(capacity: number, fpRate?: number, options?: Options);
}
/** A filter that grows, and keeps its rate however many keys come. */
export declare class ScalableFilter extends Filter {
    /**
     * @param {number} capacity The keys to make room for at first.
     * @param {number} [fpRate] 1% by default.
     * @param {Options} [options]
     */
    constructor(capacity: number, fpRate?: number, options?: Options);
}
/**
 * Opens a stored filter of any variant, and verifies its checksums.
 *
 * The bytes are not copied, so do not change or transfer them while the filter is in use. They are
 * never written to: the filter makes its own copy when it is first changed.
 * @param {ArrayBufferLike | Uint8Array} bytes
 * @returns {Filter}
 */
export declare function fromBytes(bytes: ArrayBufferLike | Uint8Array): Filter;
