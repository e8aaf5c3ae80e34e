// Answers the requests of the conformance kit, which ports/kit/README.md describes.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createHasher } from "../src/hashers.js";
import { bitsOfDouble, doubleFromBits } from "../src/header.js";
import {
  BlockedFilter,
  CountingFilter,
  FilterError,
  fromBytes,
  fromJSON,
  ScalableFilter,
} from "../src/index.js";
import { KeyEncoder } from "../src/keys.js";
import * as math from "../src/math.js";
import { viewOf } from "../src/memory.js";
import { plan } from "../src/plans.js";
import { toBigInt, word } from "../src/u64.js";
import { ROOT } from "./command.js";

const CLASSES = { blocked: BlockedFilter, counting: CountingFilter, scalable: ScalableFilter };

const fromHex = (hex) => Buffer.from(hex, "hex");
const printBytes = (bytes) => `b:${Buffer.from(bytes).toString("hex")}`;
const printWord = (value) => value.toString(16).padStart(16, "0");
const range = (start, end) => Array.from({ length: end - start }, (_, i) => start + i);
const compare = (ours, given) => (Math.abs(ours - given) <= 0.02 * given ? "close" : ours);
const readDouble = (digits) => doubleFromBits(BigInt(`0x${digits}`));
const readInteger = (value) =>
  Number.isSafeInteger(Number(value)) ? Number(value) : BigInt(value);

function open(file) {
  return fromBytes(
    file.startsWith("@") ? readFileSync(join(ROOT, file.slice(1))) : fromHex(file.slice(2)),
  );
}

/** Takes one key from the front of `tokens`. */
function takeKey(tokens) {
  const [kind, first, second] = tokens.shift().split(":");
  switch (kind) {
    case "t":
      return fromHex(first).toString();
    case "b":
    case "uuid":
      return fromHex(first);
    case "i":
      return readInteger(first);
    case "f":
      return readDouble(first);
    case "bool":
      return first === "1";
    case "time":
      return new Date(1e3 * Number(first) + Number(second) / 1e6);
    case "date":
      return new Date(86_400_000 * Number(first));
    case "none":
      return null;
    case "pattern":
      return new Uint8Array(Number(first)).map((_, i) => (31 * i + 7) % 251);
    case "chars":
      return range(Number(first), Number(second))
        .filter((code) => code < 0xd800 || code > 0xdfff)
        .map((code) => String.fromCodePoint(code))
        .join("");
    case "(": {
      const parts = [];
      while (tokens[0] !== ")") parts.push(takeKey(tokens));
      tokens.shift();
      return parts;
    }
    default:
      throw new Error(`unknown key ${kind}`);
  }
}

function readKeys(field) {
  const [kind, start, end] = field.split(":");
  if (kind === "texts") return range(Number(start), Number(end)).map((i) => `key-${i}`);
  if (kind !== "ints") return [takeKey(field.split(" "))];
  return range(0, Number(BigInt(end) - BigInt(start))).map((i) =>
    readInteger(BigInt(start) + BigInt(i)),
  );
}

function encode(label, key) {
  const { bytes, length } = new KeyEncoder(label === "-" ? undefined : label).encode(
    takeKey(key.split(" ")),
  );
  return bytes.subarray(0, length);
}

function digest(hasher, bytes) {
  const [name, parameter = "0"] = hasher.split(":");
  const result = word();
  const choice = { name, seed: BigInt(`0x${parameter}`), secret: fromHex(parameter) };
  createHasher(choice).hash(result, viewOf(bytes), bytes.length);
  return printWord(toBigInt(result));
}

function codeOf(error) {
  if (error instanceof FilterError) return error.code;
  throw error;
}

/** Gives a function from a request to its answer. */
export function createDriver() {
  let filter;
  let keys = [];
  const answerEach = (answer) =>
    keys.map((key) => {
      try {
        return answer(key);
      } catch (error) {
        return codeOf(error)[0];
      }
    });
  const requests = {
    open(file) {
      filter = open(file);
      return filter.variant;
    },
    new(variant, capacity, rate) {
      filter = new CLASSES[variant](Number(capacity), Number(rate));
    },
    create(variant, capacity, rate, label, secret) {
      filter = new CLASSES[variant](Number(capacity), Number(rate), {
        keyLabel: label === "-" ? undefined : label,
        secret: secret === "-" ? undefined : fromHex(secret.slice(2)),
      });
    },
    receive(message) {
      filter = fromJSON(JSON.parse(message).seen);
      return filter.variant;
    },
    stats(len, rate) {
      const { estimatedLen, currentFpRate, meetsTarget, memoryBytes } = filter.stats();
      const figures = [compare(estimatedLen, Number(len)), compare(currentFpRate, Number(rate))];
      return [...figures, Number(meetsTarget), memoryBytes].join(" ");
    },
    empty() {
      filter = filter.emptyCopy();
    },
    keys(...fields) {
      keys = fields.flatMap(readKeys);
      return keys.length;
    },
    send: () => JSON.stringify({ seen: filter }),
    clear: () => filter.clear(),
    merge: (file) => filter.merge(open(file)),
    save: () => printBytes(filter.toBytes()),
    sum: () => digest("xxh3:0", filter.toBytes()),
    has: () => answerEach((key) => Number(filter.has(key))).join(""),
    add: () => answerEach((key) => Number(filter.add(key))).join(""),
    remove: () => answerEach((key) => Number(filter.delete(key))).join(""),
    get: () => answerEach((key) => filter.get(key) ?? "-").join(" "),
    encode: (label, key) => printBytes(encode(label, key)),
    digest: (hasher, label, key) => digest(hasher, encode(label, key)),
    plan: (variant, capacity, rate) =>
      plan(variant, Number(capacity), Number(rate)).parameters.slice(1, 3).join(" "),
    math: (name, digits) => printWord(bitsOfDouble({ ...math }[name](readDouble(digits)))),
  };
  return (request) => {
    const [name, ...fields] = request.split("\t");
    try {
      return String(requests[name](...fields) ?? "ok");
    } catch (error) {
      return codeOf(error);
    }
  };
}
