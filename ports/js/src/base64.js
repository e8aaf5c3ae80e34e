// A filter inside a message: its stored bytes in standard, padded base64.

import { FilterError } from "./errors.js";
import { zeroed } from "./memory.js";

/** A multiple of 3, so that only the last piece is padded; and few enough to be one call's arguments. */
const PIECE_BYTES = 3 * 4096;

/** @param {Uint8Array} bytes */
export function toBase64(bytes) {
  let text = "";
  try {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      const piece = bytes.subarray(at, at + PIECE_BYTES);
      text += btoa(Reflect.apply(String.fromCharCode, undefined, piece));
    }
  } catch {
    throw new FilterError("OutOfMemory", "the filter is too large for a string: use toBytes");
  }
  return text;
}

/** @param {string} text */
export function fromBase64(text) {
  let characters;
  try {
    characters = atob(text);
  } catch {
    throw new FilterError("NotAFilter", "the text is not a maybeset filter in standard base64");
  }
  const bytes = zeroed(characters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
  return bytes;
}
