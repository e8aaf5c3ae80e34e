// The text of numbers and bytes, as key labels read it. Each parser gives `undefined` for other text.

/**
 * Trims only ASCII's white space, unlike `String.prototype.trim`.
 * @param {string} text
 */
export function trim(text) {
  const SPACES = " \t\n\f\r";
  let start = 0;
  let end = text.length;
  while (start < end && SPACES.includes(text[start])) start++;
  while (start < end && SPACES.includes(text[end - 1])) end--;
  return text.slice(start, end);
}

/** @param {string} text */
export function parseHex(text) {
  const groups = text.replace(/^0x/i, "").split("-");
  const isWhole = groups.every(
    (group) => group.length % 2 === 0 && (group !== "" || groups.length === 1),
  );
  const digits = groups.join("");
  if (!isWhole || /[^0-9a-f]/i.test(digits)) return undefined;
  return new Uint8Array(digits.length / 2).map((_, i) =>
    Number.parseInt(digits.slice(2 * i, 2 * i + 2), 16),
  );
}

/**
 * An integer that fits `bits`, with a sign or without.
 * @param {string} text
 * @param {bigint} bits
 */
export function parseInteger(text, bits) {
  if (!/^[+-]?\d+$/.test(text)) return undefined;
  const value = BigInt(text);
  return value >= -(1n << (bits - 1n)) && value < 1n << bits ? value : undefined;
}

/** @param {string} text */
export function parseDouble(text) {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  if (/^[+-]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  return /^[+-]?nan$/i.test(text) ? Number.NaN : undefined;
}

/**
 * The nearest single. The nearest double may be halfway between two singles when the text is not,
 * so rounding that again could give the wrong one.
 * @param {string} text
 */
export function parseSingle(text) {
  const double = parseDouble(text);
  if (double === undefined || Number.isNaN(double)) return double;
  const below = Math.fround(Math.abs(double) * (1 - 2 ** -40));
  const above = Math.fround(Math.abs(double) * (1 + 2 ** -40));
  if (below === above) return Math.fround(double);

  // Both sides are scaled to integers: every midpoint is a multiple of 2^-150.
  const midpoint = (below + Math.min(above, 2 ** 128)) / 2;
  const [digits, exponent = "0"] = text.replace(/^[+-]/, "").split(/e/i);
  const [whole, fraction = ""] = digits.split(".");
  const power = Number(exponent) - fraction.length;
  const exact = (BigInt(whole + fraction) * 10n ** BigInt(Math.max(power, 0))) << 150n;
  const halfway = BigInt(midpoint * 2 ** 150) * 10n ** BigInt(Math.max(-power, 0));
  if (exact === halfway) return Math.fround(double);
  return Math.sign(double) * (exact < halfway ? below : above);
}
