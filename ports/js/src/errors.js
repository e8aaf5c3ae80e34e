/**
 * @typedef {"NotAFilter" | "NewerVersion" | "Truncated" | "Checksum" | "Inconsistent"
 *   | "Unsupported" | "InvalidKey" | "InvalidParameter" | "BelowCollisionFloor"
 *   | "Incompatible" | "OutOfMemory"} ErrorCode
 */

/** Whatever this package throws, but for the errors of files. Only `addMany` may have changed the filter. */
export class FilterError extends Error {
  /**
   * @param {ErrorCode} code
   * @param {string} message
   */
  constructor(code, message) {
    super(message);
    this.name = "FilterError";
    /**
     * The cause, for programs to test.
     * @readonly
     */
    this.code = code;
  }
}
