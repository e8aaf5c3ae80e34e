import { BlockedLayer } from "./layers.js";
import { collisionFloor } from "./sizing.js";

/**
 * @import { Target } from "./header.js"
 * @import { Shape } from "./layers.js"
 * @import { Measurement } from "./stats.js"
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

  /**
   * The layers' measurements, added up.
   * @protected
   * @param {number} fpRate The target of all the layers together.
   * @param {(index: number) => Target} layerTarget
   * @param {{skipsPresentKeys: boolean}} policy Whether a key that an older layer claims, perhaps
   *   wrongly, never reaches a newer one.
   * @returns {Measurement}
   */
  measureLayers(fpRate, layerTarget, { skipsPresentKeys }) {
    let estimatedLen = 0;
    let currentFpRate = 0;
    let allMeetTheirs = true;
    for (const [index, layer] of this.layers.entries()) {
      const measured = layer.measure(layerTarget(index));
      const reached = skipsPresentKeys ? Math.max(1 - currentFpRate, 0.01) : 1;
      estimatedLen += measured.estimatedLen / reached;
      currentFpRate += measured.currentFpRate * (1 - currentFpRate);
      allMeetTheirs &&= measured.meetsTarget;
    }
    const meetsTarget =
      collisionFloor(estimatedLen) < fpRate && (allMeetTheirs || currentFpRate <= fpRate);
    return { estimatedLen, currentFpRate, meetsTarget };
  }
}
