export { FilterError } from "./errors.js";
export { BlockedFilter, CountingFilter, Filter, fromBytes, fromJSON, ScalableFilter, } from "./filter.js";
export type ErrorCode = import("./errors.js").ErrorCode;
export type Key = import("./filter.js").Key;
export type Options = import("./filter.js").Options;
export type Stats = import("./filter.js").Stats;
export type Tuple = import("./filter.js").Tuple;
/** @typedef {import("./errors.js").ErrorCode} ErrorCode */
/** @typedef {import("./filter.js").Key} Key */
/** @typedef {import("./filter.js").Options} Options */
/** @typedef {import("./filter.js").Stats} Stats */
/** @typedef {import("./filter.js").Tuple} Tuple */
