package dev.eof.adaptor.csv.table;

import dev.eof.api.model.Attribute;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The key indexes of one adaptor, within a budget of memory. The least recently used go first. It is thread-safe. */
public final class Indexes {
    /** Below this size, reading the whole file is as quick as a lookup. */
    private static final int SMALLEST_INDEXED = 1 << 12;

    private record Name(FileVersion version, List<Attribute> key) {}

    /** What has happened to one index. Its monitor lets one thread build while the others wait. */
    private static final class History {
        private boolean asked;
        private boolean tooLarge;
    }

    private final long budget;
    private final Map<Name, KeyIndex> indexes = new LinkedHashMap<>(16, 0.75f, true);

    Indexes(long budget) {
        this.budget = budget;
    }

    /** The index for a lookup, or null to scan. A batch of keys builds it at once, a single key the second time. */
    @Nullable
    KeyIndex find(TableFile file, KeyLookup lookup) {
        if (file.file().size() < SMALLEST_INDEXED) {
            return null;
        }
        Name name = new Name(file.version(), lookup.attributes());
        History history = file.version().fact(lookup.attributes(), History.class, History::new);
        synchronized (history) {
            KeyIndex index = get(name);
            if (index == null
                    && !history.tooLarge
                    && (history.asked || lookup.keys().size() > 1)) {
                index = KeyIndex.build(file, lookup.attributes(), budget);
                history.tooLarge = index == null;
                if (index != null) {
                    put(name, index);
                }
            }
            history.asked = true;
            return index;
        }
    }

    synchronized void drop(FileVersion version) {
        indexes.keySet().removeIf(name -> name.version == version);
    }

    private synchronized @Nullable KeyIndex get(Name name) {
        return indexes.get(name);
    }

    private synchronized void put(Name name, KeyIndex index) {
        long used = index.bytes()
                + indexes.values().stream().mapToLong(KeyIndex::bytes).sum();
        for (Iterator<KeyIndex> oldest = indexes.values().iterator(); used > budget && oldest.hasNext(); ) {
            used -= oldest.next().bytes();
            oldest.remove();
        }
        indexes.put(name, index);
    }
}
