// Filters that forget. They answer as of their last save, so their clocks are only checked.

import { BLOCKED_LAYOUT, readLayers } from "./bloom.js";
import { check, sum } from "./header.js";
import { Stack } from "./stack.js";

/**
 * @import { Target } from "./header.js"
 * @import { Shape } from "./layers.js"
 * @import { Variant } from "./variants.js"
 * @typedef {(parameters: bigint[], shapes: Shape[], capacity: bigint) => boolean} Policy
 * @typedef {{fpRate: number, layerTarget: (index: number) => Target, mostKeys: number}} WindowPlan
 */

const QUARTERS = 5;
const SHARES_BY_TIME = 8;
const MOST_LAYERS = 64;
const MOST_EXTRA_LAYERS = 6;
const LEAST_MEMORY_CAP = 2048n;
const UNSOUND = "no window filter has these parameters";

/** @type {Variant} */
export function boundedWindow(header) {
  const { shapes, rest } = readLayers(header, BLOCKED_LAYOUT);
  const { target } = header;
  const isByCount = rest.length === 2;
  const isSound = isByCount ? isSoundByCount : isSoundByTime;
  check(target && isSound(rest, shapes, target.capacity), UNSOUND);
  const shares = isByCount ? QUARTERS : SHARES_BY_TIME;
  const layerTarget = { capacity: (target.capacity + 3n) / 4n, fpRate: target.fpRate / shares };
  const plan = {
    fpRate: target.fpRate,
    layerTarget: () => layerTarget,
    // By time, layers that are each within their capacity can be too many.
    mostKeys: isByCount ? Infinity : 1.03 * shares * Number(layerTarget.capacity),
  };
  return (arrays) => new WindowStack(shapes, arrays, plan);
}

/** @type {Variant} */
export function growingWindow(header) {
  const { shapes, rest } = readLayers(header, BLOCKED_LAYOUT);
  const { target } = header;
  check(target && isSoundGrowing(rest, shapes, target.capacity), UNSOUND);
  // They follow `room`, `held`, the clock's four numbers, and each layer's age.
  const capacities = rest.slice(6 + shapes.length);
  /** @type {WindowPlan} */
  const plan = {
    fpRate: target.fpRate,
    layerTarget: (index) => ({ capacity: capacities[index], fpRate: target.fpRate / MOST_LAYERS }),
    mostKeys: Infinity,
  };
  return (arrays) => new WindowStack(shapes, arrays, plan);
}

class WindowStack extends Stack {
  #plan;

  /**
   * @param {Shape[]} shapes
   * @param {Uint8Array[]} arrays
   * @param {WindowPlan} plan
   */
  constructor(shapes, arrays, plan) {
    super(shapes, arrays);
    this.#plan = plan;
  }

  measure() {
    const { fpRate, layerTarget, mostKeys } = this.#plan;
    const total = this.measureLayers(fpRate, layerTarget, { skipsPresentKeys: false });
    if (total.currentFpRate > fpRate && total.estimatedLen > mostKeys) total.meetsTarget = false;
    return total;
  }
}

/** @type {Policy} */
function isSoundByCount([room, phase], shapes, capacity) {
  const quota = capacity / 4n + (phase < capacity % 4n ? 1n : 0n);
  return phase < 4n && shapes.length === QUARTERS && areAlike(shapes, quota) && room <= quota;
}

/** @type {Policy} */
function isSoundByTime([room, ...clock], shapes, capacity) {
  const quota = (capacity + 3n) / 4n;
  const extraLayers = shapes.length - new Set(clock.slice(4)).size;
  return (
    isSoundClock(clock, shapes) &&
    areAlike(shapes, quota) &&
    room <= quota &&
    extraLayers <= MOST_EXTRA_LAYERS
  );
}

/** @type {Policy} */
function isSoundGrowing([room, held, ...rest], shapes) {
  const clock = rest.splice(0, 4 + shapes.length);
  const capacities = rest.splice(0, shapes.length);
  return (
    isSoundClock(clock, shapes) &&
    capacities.length === shapes.length &&
    capacities.every((keys, i) => keys > 0n && keys <= shapes[i].bits) &&
    room <= capacities[shapes.length - 1] &&
    held <= sum(shapes.map(({ bits }) => bits)) &&
    (rest.length === 0 || (rest.length === 1 && rest[0] >= LEAST_MEMORY_CAP))
  );
}

/**
 * @param {bigint[]} clock
 * @param {Shape[]} shapes
 */
function isSoundClock([ttlSeconds, ttlNanos, _seconds, nanos, ...ages], shapes) {
  return (
    ages.length === shapes.length &&
    ttlSeconds + ttlNanos > 0n &&
    ttlNanos < 1e9 &&
    nanos < 1e9 &&
    ages.every((age, i) => (i === 0 ? age < QUARTERS : age <= ages[i - 1]))
  );
}

/**
 * Whether the layers have one shape, with a bit for each of the `quota` keys that one takes.
 * @param {Shape[]} shapes
 * @param {bigint} quota
 */
function areAlike(shapes, quota) {
  return shapes.every(
    ({ bits, hashes }) => bits === shapes[0].bits && hashes === shapes[0].hashes && bits >= quota,
  );
}
