package maybeset;

import static maybeset.FilterException.Reason.INVALID_PARAMETER;

import java.util.function.Supplier;

/** Makes the allocations whose size a filter decides, so that one that is too large is an ordinary refusal. */
final class Heap {
    /** A JVM keeps a few of the int's values for an array's header. */
    static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

    private Heap() {
    }

    /** The allocation must change nothing else, so that it can fail at any point. */
    static <T> T allocate(long bytes, Supplier<T> allocation) {
        if (bytes > Runtime.getRuntime().maxMemory()) {
            throw tooSmallFor(bytes);
        }
        try {
            return allocation.get();
        } catch (OutOfMemoryError error) {
            throw tooSmallFor(bytes).causedBy(error);
        }
    }

    private static FilterException tooSmallFor(long bytes) {
        return INVALID_PARAMETER.because("the heap (-Xmx) has no room for " + bytes + " bytes of the filter");
    }
}
