package dev.eof.api.exchange;

import dev.eof.api.model.ForeignKey;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Tuple;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A bounded record of which to-many lists have gained or lost members. A save writes to it once, and each context reads
 * it when it next needs a list. Thread-safe.
 */
public final class MembershipLog {
    private static final int CAPACITY = 8192;

    /**
     * The holders that refer to a key have changed.
     *
     * @param origin the context that saved the change and so has it already, or null
     */
    public record Entry(
            ForeignKey foreignKey, Tuple key, @Nullable Object origin) {}

    private final Deque<Entry> entries = new ArrayDeque<>();
    private final AtomicLong end = new AtomicLong();

    MembershipLog() {}

    /** The position after the last entry. */
    public long end() {
        return end.get();
    }

    /** Notes the lists that some changes touch. */
    public void changed(List<ObjectChange> changes, @Nullable Object origin) {
        Set<Entry> touched = new HashSet<>();
        for (ObjectChange change : changes) {
            for (ForeignKey foreignKey : change.entity().foreignKeys()) {
                if (change.kind() != ObjectChange.Kind.UPDATE || foreignKey.differs(change.base(), change.values())) {
                    foreignKey.keysIn(change.base()).forEach(key -> touched.add(new Entry(foreignKey, key, origin)));
                    foreignKey.keysIn(change.values()).forEach(key -> touched.add(new Entry(foreignKey, key, origin)));
                }
            }
        }
        if (!touched.isEmpty()) {
            append(touched);
        }
    }

    private synchronized void append(Set<Entry> touched) {
        entries.addAll(touched);
        while (entries.size() > CAPACITY) {
            entries.removeFirst();
        }
        end.addAndGet(touched.size());
    }

    /** Makes every context fetch its lists again. */
    public synchronized void everythingChanged() {
        entries.clear();
        end.incrementAndGet();
    }

    /** The entries from a position on; empty if some are no longer kept, so that any list may have changed. */
    public synchronized Optional<List<Entry>> since(long position) {
        long missed = end.get() - position;
        if (missed > entries.size()) {
            return Optional.empty();
        }
        List<Entry> recent = new ArrayList<>();
        for (Iterator<Entry> newest = entries.descendingIterator(); recent.size() < missed; ) {
            recent.add(newest.next());
        }
        return Optional.of(recent);
    }
}
