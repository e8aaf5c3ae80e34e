// The stored parameters of filters that are made of layers, and the variants that have just one.

import { bytesFor, check, checkLengths, sum } from "./header.js";
import { BlockedLayer, CounterLayer, CountingLayer, RegisterLayer } from "./layers.js";
import { MOST_BITS } from "./sizing.js";

/**
 * @import { Header } from "./header.js"
 * @import { Shape } from "./layers.js"
 * @import { Table, Variant } from "./variants.js"
 */

/**
 * @typedef {object} Layout The shapes that a layer may have.
 * @property {number[]} counterBits
 * @property {number} hashesPerProbe
 * @property {(hashes: number) => number} bitStep
 */

/** @type {Layout} */
const CLASSIC = { counterBits: [1], hashesPerProbe: 1, bitStep: () => 1 };

/** @type {Layout} */
export const BLOCKED_LAYOUT = { counterBits: [1], hashesPerProbe: 8, bitStep: () => 512 };

export const classic = oneLayer(CLASSIC, (shape, bytes) => new CounterLayer(shape, bytes));
export const blocked = oneLayer(BLOCKED_LAYOUT, (shape, bytes) => new BlockedLayer(shape, bytes));
export const partitioned = oneLayer(
  { ...CLASSIC, bitStep: (hashes) => hashes },
  (shape, bytes) => new CounterLayer(shape, bytes, { isSliced: true }),
);
export const counting = oneLayer(
  { ...CLASSIC, counterBits: [4, 8] },
  (shape, bytes) => new CountingLayer(shape, bytes),
);
export const register = oneLayer(
  { counterBits: [1], hashesPerProbe: 6, bitStep: (hashes) => (64 * hashes) / 6 },
  (shape, bytes) => new RegisterLayer(shape, bytes),
);

/**
 * @param {Layout} layout
 * @param {(shape: Shape, bytes: Uint8Array) => Table} createLayer
 * @returns {Variant}
 */
function oneLayer(layout, createLayer) {
  return (header) => {
    const { shapes, rest } = readLayers(header, layout);
    check(
      shapes.length === 1 && rest.length === 0,
      `no ${header.variant} filter has these parameters`,
    );
    const [shape] = shapes;
    return ([bytes]) => {
      const used = Number(shape.bits) * shape.counterBits;
      const padding = bytes.subarray(Math.floor(used / 8));
      check(
        padding.every((byte, i) => byte >> (i === 0 ? used % 8 : 0) === 0),
        "bits are set past the end of the array",
      );
      return createLayer(shape, bytes);
    };
  };
}

/**
 * The shapes of the layers, and the parameters that follow them.
 * @param {Header} header
 * @param {Layout} layout
 */
export function readLayers(header, layout) {
  const { lengths, parameters } = header;
  const layersEnd = 1 + 2 * lengths.length;
  check(parameters.length >= layersEnd, "there are too few parameters");
  const counterBits = Number(parameters[0]);
  const mostHashes = layout.hashesPerProbe * Math.ceil(64 / layout.hashesPerProbe);
  const shapes = lengths.map((_, i) => {
    const bits = parameters[1 + 2 * i];
    const hashes = Number(parameters[2 + 2 * i]);
    const isSound =
      layout.counterBits.includes(counterBits) &&
      hashes > 0 &&
      hashes <= mostHashes &&
      hashes % layout.hashesPerProbe === 0 &&
      bits > 0n &&
      bits % BigInt(layout.bitStep(hashes)) === 0n;
    check(
      isSound,
      `no ${header.variant} layer has ${bits} positions of ${counterBits} bits and ${hashes} hashes`,
    );
    return { bits, hashes, counterBits };
  });
  check(sum(shapes.map(({ bits }) => bits)) <= MOST_BITS, "the layers have over 2^60 positions");
  checkLengths(header, shapes.map(layerBytes));
  return { shapes, rest: parameters.slice(layersEnd) };
}

/**
 * The header's fields for these layers.
 * @param {Shape[]} shapes
 * @param {bigint[]} rest
 * @returns {Pick<Header, "lengths" | "parameters">}
 */
export function writeLayers(shapes, rest = []) {
  const layers = shapes.flatMap(({ bits, hashes }) => [bits, BigInt(hashes)]);
  return {
    lengths: shapes.map(layerBytes),
    parameters: [BigInt(shapes[0].counterBits), ...layers, ...rest],
  };
}

/** @param {Shape} shape */
export function layerBytes({ bits, counterBits }) {
  return bytesFor(bits * BigInt(counterBits));
}
