package maybeset;

/** How full a filter was when {@link Filter#stats} measured it. The figures assume evenly spread keys. */
public final class FilterStats {
    private final Fill fill;
    private final long memoryBytes;

    FilterStats(Fill fill, long memoryBytes) {
        this.fill = fill;
        this.memoryBytes = memoryBytes;
    }

    /** {@return about how many different keys the filter holds} */
    public double estimatedLen() {
        return fill.keys();
    }

    /** {@return the share of absent keys that the filter now claims} */
    public double currentFpRate() {
        return fill.fpRate();
    }

    /** {@return whether the filter still keeps the rate that it was made for, or was made for none} */
    public boolean meetsTarget() {
        return fill.meetsTarget();
    }

    /** {@return the size of the filter's arrays, on the heap or mapped} */
    public long memoryBytes() {
        return memoryBytes;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof FilterStats stats && fill.equals(stats.fill) && memoryBytes == stats.memoryBytes;
    }

    @Override
    public int hashCode() {
        return 31 * fill.hashCode() + Long.hashCode(memoryBytes);
    }

    @Override
    public String toString() {
        return "FilterStats[estimatedLen=" + Math.round(estimatedLen()) + ", currentFpRate=" + currentFpRate()
            + ", meetsTarget=" + meetsTarget() + ", memoryBytes=" + memoryBytes + "]";
    }
}
