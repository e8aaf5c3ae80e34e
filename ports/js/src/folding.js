// Unicode's full case folding. `toLowerCase` is not that: it leaves "Straße" and "STRASSE" apart.

import { FOLD_EXPANSIONS, FOLD_RUNS } from "./fold-table.js";

const RUNS = sumGaps(FOLD_RUNS, 2);
const EXPANSIONS = sumGaps(FOLD_EXPANSIONS, 1);

/**
 * Writes the code points that `code` folds to.
 * @param {{codePoint(code: number): void}} writer
 * @param {number} code
 */
export function writeFolded(writer, code) {
  if (code < 0x80) return writer.codePoint(code >= 0x41 && code <= 0x5a ? code + 0x20 : code);

  const run = lastRowUpTo(RUNS, code);
  if (code <= RUNS[run + 1] && (code - RUNS[run]) % RUNS[run + 2] === 0) {
    return writer.codePoint(code + RUNS[run + 3]);
  }
  const row = lastRowUpTo(EXPANSIONS, code);
  if (EXPANSIONS[row] !== code) return writer.codePoint(code);
  for (let at = row + 1; at < row + 4 && EXPANSIONS[at] !== 0; at++) {
    writer.codePoint(EXPANSIONS[at]);
  }
}

/**
 * Where the last row of four starts whose first column is at most `code`, or else 0.
 * @param {number[]} table
 * @param {number} code
 */
function lastRowUpTo(table, code) {
  let low = 0;
  for (let high = table.length / 4; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (table[4 * middle] <= code) low = middle;
    else high = middle;
  }
  return 4 * low;
}

/**
 * Restores the code points in a table's first columns, which are stored as gaps to compress well.
 * @param {number[]} table
 * @param {number} columns
 */
function sumGaps(table, columns) {
  let code = 0;
  return table.map((value, at) => {
    if (at % 4 >= columns) return value;
    code += value;
    return code;
  });
}
