import { BlockedLayer } from "./layers.js";

/**
 * @import { Shape } from "./layers.js"
 * @import { Word } from "./u64.js"
 */

/** Blocked layers, oldest first. A key is present if any has it. */
export class Stack {
  /**
   * @param {Shape[]} shapes
   * @param {Uint8Array[]} arrays
   */
  constructor(shapes, arrays) {
    this.layers = shapes.map((shape, i) => new BlockedLayer(shape, arrays[i]));
  }

  /** @param {Word} digest */
  has(digest) {
    // The newest layer has the most keys.
    for (let i = this.layers.length - 1; i >= 0; i--) {
      if (this.layers[i].has(digest)) return true;
    }
    return false;
  }
}
