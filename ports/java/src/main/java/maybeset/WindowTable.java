package maybeset;

import java.util.List;

/**
 * The layers of a window, which a port only reads.
 *
 * @param mostKeys above this many keys, the window meets its target only by its measured rate
 */
record WindowTable(Layer[] layers, List<Target> layerTargets, double mostKeys) implements Table {
    @Override
    public boolean contains(long digest) {
        return Layer.anyContains(layers, digest);
    }

    @Override
    public Fill measure(Target target) {
        Fill fill = LayerStats.ofRing(layers, layerTargets::get, target);
        if (fill.keys() > mostKeys && fill.fpRate() > target.fpRate()) {
            return new Fill(fill.keys(), fill.fpRate(), false);
        }
        return fill;
    }
}
