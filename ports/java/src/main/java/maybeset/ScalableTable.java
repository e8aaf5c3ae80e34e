package maybeset;

import java.util.Arrays;
import java.util.stream.LongStream;

/** Layers that are added as keys come, each larger and stricter than the one before. */
final class ScalableTable implements WritableTable {
    private final Schedule schedule;
    /** Lookups read this with no lock, so it is replaced and never changed. */
    private volatile Layer[] layers;
    /** The new keys that the last layer can take. */
    private long room;
    /** The next layer is over the stored cap. Sizing is a search, so it is not tried again. */
    private boolean isCapped;

    ScalableTable(Schedule schedule, Layer[] layers, long room) {
        this.schedule = schedule;
        this.layers = layers;
        this.room = room;
    }

    static ScalableTable empty(Schedule schedule, Shape first) {
        return new ScalableTable(schedule, new Layer[] {Layer.empty(first)}, schedule.start().capacity());
    }

    @Override
    public boolean contains(long digest) {
        return Layer.anyContains(layers, digest);
    }

    @Override
    public Fill measure(Target target) {
        return LayerStats.ofStack(layers, schedule::layer, target);
    }

    @Override
    public boolean hasAtomicInserts() {
        return false;
    }

    @Override
    public boolean insert(long digest) {
        if (contains(digest)) {
            return false;
        }
        if (room == 0 && !isCapped) {
            grow();
        }
        // With no room the last layer is overfilled: the rate rises, and no key is lost.
        layers[layers.length - 1].insert(digest);
        room = Math.max(room - 1, 0);
        return true;
    }

    private void grow() {
        int index = layers.length;
        Shape shape = schedule.shape(index);
        long bytes = shape.bytes() + Arrays.stream(arrays()).mapToLong(Words::bytes).sum();
        isCapped = !Unsigned.atMost(bytes, schedule.maxMemory().orElse(Long.MAX_VALUE));
        if (!isCapped) {
            Layer[] grown = Arrays.copyOf(layers, index + 1);
            grown[index] = Layer.empty(shape);
            layers = grown;
            room = schedule.layer(index).capacity();
        }
    }

    @Override
    public void clear() {
        layers = new Layer[] {layers[0]};
        layers[0].clear();
        room = schedule.start().capacity();
        isCapped = false;
    }

    @Override
    public ScalableTable emptyCopy() {
        return empty(schedule, layers[0].shape());
    }

    @Override
    public Words[] arrays() {
        return Arrays.stream(layers).map(layer -> layer.arrays()[0]).toArray(Words[]::new);
    }

    @Override
    public long[] parameters() {
        LongStream.Builder parameters = LongStream.builder().add(layers[0].shape().counterBits());
        for (Layer layer : layers) {
            parameters.add(layer.shape().bits()).add(layer.shape().hashes());
        }
        parameters.add(schedule.factor()).add(Double.doubleToLongBits(schedule.tightening())).add(room);
        schedule.maxMemory().ifPresent(parameters);
        return parameters.build().toArray();
    }
}
