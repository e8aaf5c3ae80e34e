// A key's bytes, as they are written.

import { FilterError } from "./errors.js";
import { writeFolded } from "./folding.js";
import { viewOf, zeroed } from "./memory.js";

const USUAL_SIZE = 1 << 16;

/** A buffer that is used again for each key, so that a lookup need not allocate. */
export class KeyWriter {
  bytes = new Uint8Array(USUAL_SIZE);
  view = viewOf(this.bytes);
  length = 0;
  /** It wraps, to stay a small integer. */
  keysStarted = 0;

  /** Starts a key, and gives back the memory that a long one took. */
  clear() {
    if (this.bytes.length > USUAL_SIZE && this.length < USUAL_SIZE / 4) this.#resize(USUAL_SIZE);
    this.length = 0;
    this.keysStarted = (this.keysStarted + 1) & 0x3fffffff;
  }

  /** @param {number} count */
  #reserve(count) {
    if (this.length + count > this.bytes.length) this.#resize(2 * this.length + count);
  }

  /** @param {number} size */
  #resize(size) {
    const bytes = zeroed(size);
    bytes.set(this.bytes.subarray(0, this.length));
    this.bytes = bytes;
    this.view = viewOf(bytes);
  }

  /** @param {Uint8Array} bytes */
  raw(bytes) {
    this.#reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /**
   * Writes UTF-8. `TextEncoder` is slower for short text, and hides half a surrogate pair.
   * @param {string} text
   */
  text(text) {
    this.#reserve(text.length);
    const { view, length } = this;
    let seen = 0;
    let i = 0;
    // As if it were ASCII, four characters at a time, since the hashers read that many at once.
    for (; i + 4 <= text.length; i += 4) {
      const even = text.charCodeAt(i) | (text.charCodeAt(i + 2) << 16);
      const odd = text.charCodeAt(i + 1) | (text.charCodeAt(i + 3) << 16);
      seen |= even | odd;
      view.setInt32(length + i, even | (odd << 8), true);
    }
    for (; i < text.length; i++) {
      seen |= text.charCodeAt(i);
      view.setUint8(length + i, text.charCodeAt(i));
    }
    if ((seen & 0xff80ff80) === 0) this.length += text.length;
    else this.unicode(text, false);
  }

  /**
   * @param {string} text
   * @param {boolean} foldsCase
   */
  unicode(text, foldsCase) {
    for (let i = 0; i < text.length; i++) {
      const code = /** @type {number} */ (text.codePointAt(i));
      if (code >= 0xd800 && code <= 0xdfff) {
        throw new FilterError("InvalidKey", `the text has half a surrogate pair at index ${i}`);
      }
      if (code > 0xffff) i++;
      if (foldsCase) writeFolded(this, code);
      else this.codePoint(code);
    }
  }

  /**
   * Folds the case of what is UTF-8, and keeps the other bytes.
   * @param {Uint8Array} bytes
   */
  foldedBytes(bytes) {
    for (let at = 0; at < bytes.length; ) {
      const code = decodeUtf8(bytes, at);
      if (code < 0) {
        this.#reserve(1);
        this.bytes[this.length++] = bytes[at++];
      } else {
        writeFolded(this, code);
        at += utf8Length(code);
      }
    }
  }

  /** @param {number} code */
  codePoint(code) {
    this.#reserve(4);
    const count = utf8Length(code);
    let shift = 6 * (count - 1);
    this.bytes[this.length++] = count === 1 ? code : (0xff00 >> count) | (code >> shift);
    for (shift -= 6; shift >= 0; shift -= 6) {
      this.bytes[this.length++] = 0x80 | ((code >> shift) & 0x3f);
    }
  }

  /** @param {number} value A safe integer. */
  integer(value) {
    this.#reserve(8);
    this.setInteger(this.length, value);
    this.length += 8;
  }

  /**
   * @param {number} at
   * @param {number} value
   */
  setInteger(at, value) {
    this.view.setInt32(at, value, true);
    this.view.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
  }

  /** @param {bigint} value */
  bigInteger(value) {
    this.#reserve(16);
    const isNarrow = value >= -0x8000_0000_0000_0000n && value <= 0xffff_ffff_ffff_ffffn;
    this.view.setBigUint64(this.length, value, true);
    if (!isNarrow) {
      if (value < -(1n << 127n) || value >= 1n << 128n) {
        throw new FilterError("InvalidKey", "an integer key must fit in 128 bits");
      }
      this.view.setBigUint64(this.length + 8, value >> 64n, true);
    }
    this.length += isNarrow ? 8 : 16;
  }

  /** @param {number} value */
  double(value) {
    this.#reserve(8);
    if (Number.isNaN(value)) this.view.setBigUint64(this.length, 0x7ff8_0000_0000_0000n, true);
    else this.view.setFloat64(this.length, value === 0 ? 0 : value, true);
    this.length += 8;
  }
}

/** @param {number} code */
function utf8Length(code) {
  if (code < 0x800) return code < 0x80 ? 1 : 2;
  return code < 0x10000 ? 3 : 4;
}

/**
 * The number whose shortest encoding starts at `at`, or -1. It need not be a character: any other
 * number folds to itself, and is written back as the same bytes.
 * @param {Uint8Array} bytes
 * @param {number} at
 */
function decodeUtf8(bytes, at) {
  const count = Math.clz32(~bytes[at] << 24);
  if (count === 0) return bytes[at];
  if (count === 1 || count > 4 || at + count > bytes.length) return -1;
  let code = bytes[at] & (0x7f >> count);
  for (let i = 1; i < count; i++) {
    if (bytes[at + i] >> 6 !== 2) return -1;
    code = (code << 6) | (bytes[at + i] & 0x3f);
  }
  return utf8Length(code) === count ? code : -1;
}
