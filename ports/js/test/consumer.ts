// A strict user of the installed package. It is compiled, and then run.

import {
  BlockedFilter,
  type ErrorCode,
  type Filter,
  FilterError,
  fromBytes,
  fromJSON,
  type Key,
  type Stats,
} from "maybeset";
import { load, save } from "maybeset/node";

const keys: Key[] = ["apple", 42, 2n ** 63n, new Uint8Array(4), new Date(0), ["a", null, [1]]];
const made: BlockedFilter = new BlockedFilter(100, 0.001, {
  keyLabel: "text,fold-case",
}).emptyCopy();
made.addMany(keys);
await save(fromJSON(made.toJSON()), "made.filter");
const stats: Stats = (await load("made.filter")).stats();

const opened: Filter = fromBytes(await new Response(made.toBytes()).arrayBuffer());
const found: boolean[] = opened.hasMany(keys);

let code: ErrorCode | undefined;
try {
  // @ts-expect-error: an object is not a key
  opened.has({});
} catch (error) {
  if (error instanceof FilterError) code = error.code;
}
console.log(found.every(Boolean), stats.meetsTarget, opened instanceof BlockedFilter, code);
