// The scalable filter: each layer is larger than the one before, and has a lower rate.

import { BLOCKED_LAYOUT, layerBytes, readLayers, writeLayers } from "./bloom.js";
import { bitsOfDouble, check, doubleFromBits, sum } from "./header.js";
import { BlockedLayer } from "./layers.js";
import { zeroed } from "./memory.js";
import { BLOCKED, checkTarget, collisionFloor, smallestShape } from "./sizing.js";
import { Stack } from "./stack.js";

/**
 * @import { Target } from "./header.js"
 * @import { Shape } from "./layers.js"
 * @import { Word } from "./u64.js"
 * @import { Variant } from "./variants.js"
 */

/** @typedef {{target: Target, factor: bigint, tightening: number, maxMemory?: bigint}} Schedule */

/** @type {Variant} */
export function scalable(header) {
  const { target } = header;
  const { shapes, rest } = readLayers(header, BLOCKED_LAYOUT);
  check(
    target && (rest.length === 3 || rest.length === 4),
    "no scalable filter has these parameters",
  );
  const [factor, tighteningBits, room, maxMemory] = rest;
  const tightening = doubleFromBits(tighteningBits);
  check(
    factor >= 2n && factor <= 16n && tightening > 0 && tightening < 1,
    "the growth is out of range",
  );
  const schedule = { target, factor, tightening, maxMemory };
  // This ties the size of the next layer to the bytes that were really supplied.
  check(
    shapes.every(({ bits }, i) => bits >= layerTarget(schedule, i).capacity),
    "a layer has fewer bits than its capacity",
  );
  check(
    room <= layerTarget(schedule, shapes.length - 1).capacity,
    "the newest layer has more room than capacity",
  );
  return (arrays) => new GrowingStack(shapes, arrays, schedule, Number(room));
}

/**
 * The header's fields for a new filter.
 * @param {Target} target
 */
export function planScalable(target) {
  const schedule = { target, factor: 2n, tightening: 0.85 };
  checkTarget(target);
  checkTarget(layerTarget(schedule, 0));
  return writeStack([layerShape(schedule, 0)], schedule, target.capacity);
}

class GrowingStack extends Stack {
  /** Whether the next layer would pass the memory cap, so that keys overfill the newest. */
  #isCapped = false;

  /**
   * @param {Shape[]} shapes
   * @param {Uint8Array[]} arrays Gains each new layer's.
   * @param {Schedule} schedule
   * @param {number} room The new keys that the newest layer can still take.
   */
  constructor(shapes, arrays, schedule, room) {
    super(shapes, arrays);
    this.shapes = shapes;
    this.arrays = arrays;
    this.schedule = schedule;
    this.room = room;
  }

  /** @param {Word} digest */
  add(digest) {
    if (this.has(digest)) return false;
    if (this.room === 0 && !this.#isCapped) this.#grow();
    if (this.room > 0) this.room--;
    return this.layers[this.layers.length - 1].add(digest);
  }

  measure() {
    const { schedule } = this;
    const targetOf = (/** @type {number} */ index) => layerTarget(schedule, index);
    return this.measureLayers(schedule.target.fpRate, targetOf, { skipsPresentKeys: true });
  }

  fields() {
    return writeStack(this.shapes, this.schedule, BigInt(this.room));
  }

  fieldsWhenEmpty() {
    return writeStack([this.shapes[0]], this.schedule, this.schedule.target.capacity);
  }

  #grow() {
    const { schedule, shapes } = this;
    const shape = layerShape(schedule, shapes.length);
    const memory = sum([...shapes, shape].map(layerBytes));
    this.#isCapped = memory > (schedule.maxMemory ?? memory);
    if (this.#isCapped) return;
    const bytes = zeroed(layerBytes(shape));
    this.room = Number(layerTarget(schedule, shapes.length).capacity);
    shapes.push(shape);
    this.arrays.push(bytes);
    this.layers.push(new BlockedLayer(shape, bytes));
  }
}

/**
 * @param {Shape[]} shapes
 * @param {Schedule} schedule
 * @param {bigint} room
 */
function writeStack(shapes, { factor, tightening, maxMemory }, room) {
  const cap = maxMemory === undefined ? [] : [maxMemory];
  return writeLayers(shapes, [factor, bitsOfDouble(tightening), room, ...cap]);
}

/**
 * @param {Schedule} schedule
 * @param {number} index
 * @returns {Target}
 */
function layerTarget({ target, factor, tightening }, index) {
  let fpRate = target.fpRate * (1 - tightening);
  for (let i = 0; i < index; i++) fpRate *= tightening;
  return { capacity: target.capacity * factor ** BigInt(index), fpRate };
}

/**
 * @param {Schedule} schedule
 * @param {number} index
 */
function layerShape(schedule, index) {
  const { capacity, fpRate } = layerTarget(schedule, index);
  // A layer does not count its false positives, so by the time it is full it was offered more keys.
  const offered = BigInt(Math.ceil(Number(capacity) / (1 - fpRate)));
  const floor = collisionFloor(offered);
  return smallestShape(BLOCKED, { capacity: offered, fpRate: fpRate > floor ? fpRate : 2 * floor });
}
