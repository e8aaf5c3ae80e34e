// The stored form: a head with its own checksum, the arrays, and a final checksum.

import { FilterError } from "./errors.js";
import { check, readHeader, sum, versionFor, writeHeader } from "./header.js";
import { viewOf, zeroed } from "./memory.js";

/** @import { Header } from "./header.js" */

const MAGIC = new TextEncoder().encode("MAYBESET");
const PREFIX_LENGTH = 16;
const CRC_LENGTH = 4;

/**
 * @param {Uint8Array} bytes
 * @param {(header: Header) => unknown} checkVariant Has its say before any array is looked at.
 */
export function decode(bytes, checkVariant) {
  const { version, header, headCrc, arraysStart } = decodeHead(bytes);
  checkVariant(header);
  check(version === versionFor(header), `it is not of version ${version}`);

  const arraysEnd = arraysStart + Number(sum(header.lengths));
  const finalCrc = readNumber(bytes, arraysEnd);
  const spare = bytes.length - arraysEnd - CRC_LENGTH;
  check(spare === 0, `${spare} bytes follow its end`);
  requireChecksum(finalCrc === crc32(bytes.subarray(arraysStart, arraysEnd), headCrc));

  let at = arraysStart;
  const arrays = header.lengths.map(Number).map((length) => {
    at += length;
    return bytes.subarray(at - length, at);
  });
  return { header, arrays };
}

/**
 * All that comes before the arrays.
 * @param {Uint8Array} bytes
 */
export function decodeHead(bytes) {
  if (MAGIC.some((byte, i) => i < bytes.length && bytes[i] !== byte)) {
    throw new FilterError("NotAFilter", whyNotAFilter(bytes));
  }
  const version = readNumber(bytes, 8);
  check(version !== 0, "there is no format version 0");
  if (version > 2) {
    throw new FilterError(
      "NewerVersion",
      `the filter is in format ${version}, and this release reads up to 2`,
    );
  }
  const headerLength = readNumber(bytes, 12);
  check(headerLength <= (version === 1 ? 1024 : 4096), `the header claims ${headerLength} bytes`);
  const arraysStart = headLength(headerLength);
  const head = bytes.subarray(0, arraysStart - CRC_LENGTH);
  const headCrc = readNumber(bytes, arraysStart - CRC_LENGTH);
  requireChecksum(headCrc === crc32(head));

  const headerEnd = PREFIX_LENGTH + headerLength;
  const header = readHeader(version, head.subarray(PREFIX_LENGTH, headerEnd));
  check(
    head.subarray(headerEnd).every((byte) => byte === 0),
    "the header's padding is not zero",
  );
  return { version, header, headCrc, arraysStart };
}

/** @param {Uint8Array} bytes */
function whyNotAFilter(bytes) {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b)
    return "these bytes are compressed with gzip: decompress them first";
  return "these bytes are not a maybeset filter (only the Rust library, the command and Python read those of Guava, Spark and Parquet)";
}

/**
 * @param {Header} header
 * @param {Uint8Array[]} arrays
 */
export function encode(header, arrays) {
  const fields = writeHeader(header);
  const arraysStart = headLength(fields.length);
  const bytes = zeroed(storedLength(header));
  const view = viewOf(bytes);
  bytes.set(MAGIC);
  view.setUint32(8, versionFor(header), true);
  view.setUint32(12, fields.length, true);
  bytes.set(fields, PREFIX_LENGTH);
  const headCrc = crc32(bytes.subarray(0, arraysStart - CRC_LENGTH));
  view.setUint32(arraysStart - CRC_LENGTH, headCrc, true);

  let at = arraysStart;
  for (const array of arrays) {
    bytes.set(array, at);
    at += array.length;
  }
  view.setUint32(at, crc32(bytes.subarray(arraysStart, at), headCrc), true);
  return bytes;
}

/** @param {Header} header */
export function storedLength(header) {
  return headLength(writeHeader(header).length) + Number(sum(header.lengths)) + CRC_LENGTH;
}

/** @param {number} headerLength */
function headLength(headerLength) {
  return 64 * Math.ceil((PREFIX_LENGTH + headerLength + CRC_LENGTH) / 64);
}

/**
 * @param {Uint8Array} bytes
 * @param {number} at
 */
function readNumber(bytes, at) {
  if (at + 4 > bytes.length) throw new FilterError("Truncated", "the stored filter ends early");
  return viewOf(bytes).getUint32(at, true);
}

/** @param {boolean} matches */
function requireChecksum(matches) {
  if (!matches) {
    throw new FilterError("Checksum", "the stored filter is damaged: a checksum differs");
  }
}

/** Four tables of 256, for four bytes at a step. Table `n` is for a byte that `n` more follow. */
const CRC_TABLES = new Int32Array(4 * 256).map((_, index) => {
  let crc = index & 0xff;
  for (let bits = 8 * (1 + (index >> 8)); bits > 0; bits--) {
    crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return crc;
});

/**
 * zlib's CRC-32 of `bytes`, after bytes whose CRC was `before`. A head's length and every array's
 * are multiples of 4.
 * @param {Uint8Array} bytes
 */
function crc32(bytes, before = 0) {
  const view = viewOf(bytes);
  let crc = ~before;
  for (let at = 0; at < bytes.length; at += 4) {
    crc ^= view.getInt32(at, true);
    crc =
      CRC_TABLES[768 + (crc & 0xff)] ^
      CRC_TABLES[512 + ((crc >>> 8) & 0xff)] ^
      CRC_TABLES[256 + ((crc >>> 16) & 0xff)] ^
      CRC_TABLES[crc >>> 24];
  }
  return ~crc >>> 0;
}
