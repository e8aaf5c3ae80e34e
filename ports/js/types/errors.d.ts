/**
 * @typedef {"NotAFilter" | "NewerVersion" | "Truncated" | "Checksum" | "Inconsistent"
 *   | "Unsupported" | "InvalidKey" | "InvalidParameter" | "BelowCollisionFloor"
 *   | "Incompatible" | "OutOfMemory"} ErrorCode
 */
export type ErrorCode = "NotAFilter" | "NewerVersion" | "Truncated" | "Checksum" | "Inconsistent" | "Unsupported" | "InvalidKey" | "InvalidParameter" | "BelowCollisionFloor" | "Incompatible" | "OutOfMemory";
/** Whatever this package throws, but for the errors of files. Only `addMany` may have changed the filter. */
export declare class FilterError extends Error {
    /**
     * The cause, for programs to test.
     * @readonly
     */
    readonly code: ErrorCode;
    /**
     * @param {ErrorCode} code
     * @param {string} message
     */
    constructor(code: ErrorCode, message: string);
}
