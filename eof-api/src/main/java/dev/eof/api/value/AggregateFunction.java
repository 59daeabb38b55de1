package dev.eof.api.value;

/** A way to make one value of many. Each skips nulls. An average is a sum over a count, and so needs none of its own. */
public enum AggregateFunction {
    /** How many there are. */
    COUNT,
    /** The sum of counts, as of a path through several to-manys. */
    TOTAL_COUNT,
    /** Their exact sum, which is zero if there are none. A sum of doubles is rounded once, at the end. */
    SUM,
    /** The lowest by {@link Values#compare}, or null if there are none. */
    MIN,
    /** The highest by {@link Values#compare}, or null if there are none. */
    MAX
}
