// Which bytes a value stands for, under a filter's key label.

import { FilterError } from "./errors.js";
import { asBytes, typeName } from "./memory.js";
import { parseDouble, parseHex, parseInteger, parseSingle, trim } from "./parsing.js";
import { KeyWriter } from "./writer.js";

/** @typedef {{expected: string, parse(text: string): Uint8Array | bigint | number | undefined}} Parser */

/** @type {Map<string, Parser>} */
const PARSERS = new Map([
  ["hex", { expected: "whole bytes in hexadecimal", parse: parseHex }],
  ["int64", { expected: "a 64-bit integer", parse: (text) => parseInteger(text, 64n) }],
  ["int32", { expected: "a 32-bit integer", parse: (text) => parseInteger(text, 32n) }],
  ["float", { expected: "a number", parse: parseSingle }],
  ["double", { expected: "a number", parse: parseDouble }],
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
    if (typeof key === "string" && this.#isPlainText) writer.text(key);
    else this.#write(key, 0);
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
    else this.#writeBytes(key);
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
    this.#write(value, 0);
  }

  /** @param {unknown} key */
  #writeBytes(key) {
    const bytes = asBytes(key);
    if (!bytes) {
      throw new FilterError(
        "InvalidKey",
        `a key is text, bytes, a number or an array of those, not ${typeName(key)}`,
      );
    }
    if (this.#foldsCase) writer.foldedBytes(bytes);
    else if (this.#parsesBytes)
      this.#writeText(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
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
      if (parts[i] === null) writer.raw(NONE);
      else this.#write(parts[i], depth + 1);
      writer.setInteger(start, writer.length - start - 8);
    }
  }
}
