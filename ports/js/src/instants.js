// Dates and instants, whose key is their text in UTC.

const FIRST_YEAR = -262_143;
const LAST_YEAR = 262_142;

const DAY = /([+-]?\d{4,6})-(\d\d)-(\d\d)/;
const TIME = /([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,18}))?)?/;
const ZONE = /Z|UTC|([+-])((?:[01]\d|2[0-3])(?:[0-5]\d|(?::[0-5]\d){1,2})?)/;
const TIMESTAMP = new RegExp(
  `^${DAY.source}(?:[T ]${TIME.source}(?: ?(?:${ZONE.source}))?)?$`,
  "i",
);

/** @type {(number: number, digits?: number) => string} */
const padded = (number, digits = 2) => String(number).padStart(digits, "0");

/** @type {(year: number) => boolean} */
const hasKeys = (year) => year >= FIRST_YEAR && year <= LAST_YEAR;

/**
 * `2026-01-31` at midnight, and else `2026-01-31 09:30:00`, with a fraction if it needs one.
 * `undefined` for an invalid date, or one outside the years that have keys.
 * @param {Date} date
 * @param {string} [fraction] The digits after the second, if they are finer than a `Date` holds.
 */
export function instantText(date, fraction = padded(date.getUTCMilliseconds(), 3)) {
  const year = date.getUTCFullYear();
  if (!hasKeys(year)) return undefined;
  const yearText = (year < 0 ? "-" : "") + padded(Math.abs(year), 4);
  const day = `${yearText}-${padded(date.getUTCMonth() + 1)}-${padded(date.getUTCDate())}`;
  const clock = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
  const time = clock.map((part) => padded(part)).join(":");
  const digits = fraction.replace(/0+$/, "");
  if (digits !== "") return `${day} ${time}.${digits}`;
  return time === "00:00:00" ? day : `${day} ${time}`;
}

/**
 * The text of the instant that `text` names, or `undefined`. `Date.parse` would take text with no
 * zone for local time, and guess at `01/02/2026`.
 * @param {string} text
 */
export function parseTimestamp(text) {
  const match = TIMESTAMP.exec(text);
  if (!match) return undefined;
  const [year, month, day, hour, minute, second] = match
    .slice(1, 7)
    .map((part) => Number(part ?? 0));
  const [fraction = "", sign, offset = ""] = match.slice(7);

  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  // A day that does not exist rolls over into another month.
  if (!hasKeys(year) || date.getUTCMonth() !== month - 1) return undefined;
  const [hours = 0, minutes = 0, seconds = 0] = (offset.match(/\d\d/g) ?? []).map(Number);
  const offsetSeconds = (sign === "-" ? -1 : 1) * (3600 * hours + 60 * minutes + seconds);
  date.setUTCHours(hour, minute, second - offsetSeconds);
  return instantText(date, fraction);
}
