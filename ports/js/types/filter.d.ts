export type Key = string | Uint8Array | ArrayBufferLike | number | bigint | boolean | Date | Tuple;
export type Tuple = ReadonlyArray<Key | null>;
export type Options = {
    /**
     * How text becomes a key. It is stored, and obeyed in every language.
     */
    keyLabel?: "text" | "text,fold-case" | "hex" | "int64" | "int32" | "float" | "double" | "timestamp";
    /**
     * 16 random bytes, with which strangers cannot
     * choose keys that collide. The stored filter holds them, so keep it private.
     */
    secret?: Uint8Array | ArrayBufferLike;
};
export type Stats = {
    /**
     * The distinct keys, estimated from the contents.
     */
    estimatedLen: number;
    /**
     * The chance that an absent key tests present now.
     */
    currentFpRate: number;
    /**
     * `false` once that is over `fpRate` by more than chance explains.
     */
    meetsTarget: boolean;
    /**
     * The size of the arrays.
     */
    memoryBytes: number;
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
     * Inserts a key, and returns whether it was certainly new. An array is one key, a tuple: for
     * several keys, use `addMany`.
     * @param {Key} key
     * @returns {boolean}
     */
    add(key: Key): boolean;
    /**
     * `add` for each key, in order. If a key is refused, those before it stay added.
     * @param {Iterable<Key>} keys
     * @returns {boolean[]}
     */
    addMany(keys: Iterable<Key>): boolean[];
    /**
     * Undoes one `add` in a counting filter, and returns whether the key tested present. Delete only
     * keys that were added: deleting a false positive can lose other keys.
     * @param {Key} key
     * @returns {boolean}
     */
    delete(key: Key): boolean;
    /**
     * Adds the keys of a fixed-size filter of the same variant, shape and hasher. Their labels must not
     * differ, and a filter without one takes the other's. So its keys must be spelled as that label
     * spells them: `Apple`, added with no label, is absent once the label is `text,fold-case`.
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
     * Removes every key. A scalable filter goes back to its first size.
     * @returns {void}
     */
    clear(): void;
    /**
     * A copy that shares no memory with this filter.
     * @returns {this}
     */
    clone(): this;
    /**
     * Whether `other` is a filter with the same stored bytes.
     * @param {unknown} other
     * @returns {boolean}
     */
    equals(other: unknown): boolean;
    /**
     * How full it is. This reads the whole filter, so do not call it for each key.
     * @returns {Stats}
     */
    stats(): Stats;
    /**
     * The stored form, which every language's maybeset opens.
     * @returns {Uint8Array<ArrayBuffer>}
     */
    toBytes(): Uint8Array<ArrayBuffer>;
    /**
     * The stored form in base64, which `JSON.stringify` writes and `fromJSON` reads.
     * @returns {string}
     */
    toJSON(): string;
    /**
     * One line, without the secret.
     * @returns {string}
     */
    toString(): string;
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
/**
 * Opens the string that `toJSON` gives, with or without the quotes that `JSON.stringify` adds. Go and
 * Java write the same string, and so does a Rust field with `#[serde(with = "maybeset::as_bytes")]`.
 * @param {string} text
 * @returns {Filter}
 */
export declare function fromJSON(text: string): Filter;
/**
 * As `fromBytes`, but the filter changes these bytes in place. The package does not export it.
 * @param {Uint8Array} bytes
 * @returns {Filter}
 */
export declare function fromOwnBytes(bytes: Uint8Array): Filter;
