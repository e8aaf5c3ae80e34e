// Which bytes a value stands for, under a filter's key label.

import { FilterError } from "./errors.js";
import { instantText, parseTimestamp } from "./instants.js";
import { asBytes, typeName } from "./memory.js";
import { parseDouble, parseHex, parseInteger, parseSingle, trim } from "./parsing.js";
import { KeyWriter } from "./writer.js";

/** @typedef {{expected: string, parse(text: string): Uint8Array | bigint | number | string | undefined}} Parser */

/** @type {Map<string, Parser>} */
const PARSERS = new Map([
  ["hex", { expected: "whole bytes in hexadecimal", parse: parseHex }],
  ["int64", { expected: "a 64-bit integer", parse: (text) => parseInteger(text, 64n) }],
  ["int32", { expected: "a 32-bit integer", parse: (text) => parseInteger(text, 32n) }],
  ["float", { expected: "a number", parse: parseSingle }],
  ["double", { expected: "a number", parse: parseDouble }],
  ["timestamp", { expected: "a date or an instant in ISO 8601", parse: parseTimestamp }],
]);
export const LABELS = ["text", "text,fold-case", ...PARSERS.keys()];

const NONE = Uint8Array.of(0xff, 0x6e, 0x6f, 0x6e, 0x65);
const DEEPEST_TUPLE = 32;

const writer = new KeyWriter();

export class KeyEncoder {
  #label;
  #isPlainText;
  #foldsCase;
  #isSingle;
  #wantsFloats;
  #parser;
  #parsesBytes;

  constructor(label = "text") {
    this.#label = label;
    this.#isPlainText = label === "text";
    this.#foldsCase = label === "text,fold-case";
    this.#isSingle = label === "float";
    this.#wantsFloats = label === "float" || label === "double";
    this.#parser = PARSERS.get(label);
    // Bytes are text, except where text stands for bytes or the label is unknown.
    this.#parsesBytes = this.#parser !== undefined && label !== "hex";
  }

  /**
   * The key's bytes, which last until the next key of any filter.
   * @param {unknown} key
   */
  encode(key) {
    writer.clear();
    if (typeof key === "string" && this.#isPlainText) {
      writer.text(key);
      return writer;
    }
    const { keysStarted } = writer;
    this.#write(key, 0);
    // A tuple's getter or proxy has asked a filter, whose key overwrote this one. A copy runs no code.
    if (writer.keysStarted !== keysStarted) {
      const copy = plainCopy(key);
      writer.clear();
      this.#write(copy, 0);
    }
    return writer;
  }

  /**
   * @param {unknown} key
   * @param {number} depth
   */
  #write(key, depth) {
    if (typeof key === "number") this.#writeNumber(key);
    else if (typeof key === "string") this.#writeText(key);
    else if (typeof key === "bigint" && !this.#wantsFloats) writer.bigInteger(key);
    else if (typeof key === "bigint" || typeof key === "boolean") this.#writeNumber(Number(key));
    else if (Array.isArray(key)) this.#writeTuple(key, depth);
    else this.#writeObject(key);
  }

  /** @param {number} number */
  #writeNumber(number) {
    if (this.#wantsFloats) return writer.double(this.#isSingle ? Math.fround(number) : number);
    if (Number.isSafeInteger(number)) return writer.integer(number);
    throw new FilterError(
      "InvalidKey",
      'a number must be a safe integer: use a bigint for a larger one, and the key label "double" for floats',
    );
  }

  /** @param {string} text */
  #writeText(text) {
    if (this.#isPlainText) return writer.text(text);
    if (this.#foldsCase) return writer.unicode(text, true);
    if (!this.#parser) {
      throw new FilterError(
        "Unsupported",
        `this release has no ${JSON.stringify(this.#label)} key label`,
      );
    }
    const value = this.#parser.parse(trim(text));
    if (value === undefined) {
      throw new FilterError(
        "InvalidKey",
        `this filter's keys are ${this.#label}, and the text is not ${this.#parser.expected}`,
      );
    }
    if (typeof value === "string") writer.text(value);
    else this.#write(value, 0);
  }

  /** @param {unknown} key */
  #writeObject(key) {
    const bytes = asBytes(key);
    if (bytes) return this.#writeBytes(bytes);
    if (typeName(key) !== "Date") {
      throw new FilterError(
        "InvalidKey",
        `a key is text, bytes, a number, a Date or an array of those, not ${typeName(key)}`,
      );
    }
    const text = instantText(/** @type {Date} */ (key));
    if (text === undefined) {
      throw new FilterError(
        "InvalidKey",
        "a Date must be valid, and in the years from -262143 to 262142",
      );
    }
    this.#writeText(text);
  }

  /** @param {Uint8Array} bytes */
  #writeBytes(bytes) {
    if (this.#foldsCase) writer.foldedBytes(bytes);
    else if (this.#parsesBytes) this.#writeText(latin1(bytes));
    else writer.raw(bytes);
  }

  /**
   * @param {unknown[]} parts
   * @param {number} depth
   */
  #writeTuple(parts, depth) {
    if (depth === DEEPEST_TUPLE) {
      throw new FilterError(
        "InvalidKey",
        `a key's arrays are nested more than ${DEEPEST_TUPLE} deep`,
      );
    }
    for (let i = 0; i < parts.length; i++) {
      const start = writer.length;
      writer.integer(0);
      const part = parts[i];
      if (part === null) writer.raw(NONE);
      else this.#write(part, depth + 1);
      writer.setInteger(start, writer.length - start - 8);
    }
  }
}

/** @type {(bytes: Uint8Array) => string} */
const latin1 = (bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");

/** @type {(key: unknown) => unknown} */
const plainCopy = (key) => (Array.isArray(key) ? Array.from(key, plainCopy) : key);
