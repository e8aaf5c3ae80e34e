// The package's entry point. It imports none of Node's modules; `node.js` has the calls for files.

export { FilterError } from "./errors.js";
export {
  BlockedFilter,
  CountingFilter,
  Filter,
  fromBytes,
  fromJSON,
  ScalableFilter,
} from "./filter.js";

/** @typedef {import("./errors.js").ErrorCode} ErrorCode */
/** @typedef {import("./filter.js").Key} Key */
/** @typedef {import("./filter.js").Options} Options */
/** @typedef {import("./filter.js").Stats} Stats */
/** @typedef {import("./filter.js").Tuple} Tuple */
