package dev.eof.adaptor.csv.table;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.csv.folder.FileStamp;
import dev.eof.adaptor.csv.folder.Fingerprint;
import dev.eof.adaptor.csv.format.Layout;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One content of a file, and what has been learnt about it. It is thread-safe. */
public final class FileVersion {
    private final Fingerprint fingerprint;
    private final Layout layout;
    private final Map<Object, Object> facts = new ConcurrentHashMap<>();

    /** A stamp that the file is known to have this content under. */
    private volatile @Nullable FileStamp trusted;

    /** The columns by their external names, where a migration has found them; null if the header is to tell. */
    final @Nullable Map<String, Integer> positions;

    public FileVersion(Fingerprint fingerprint, Layout layout) {
        this(fingerprint, layout, null);
    }

    public FileVersion(Fingerprint fingerprint, Layout layout, @Nullable Map<String, Integer> positions) {
        this.positions = positions;
        this.fingerprint = fingerprint;
        this.layout = layout;
    }

    public Fingerprint fingerprint() {
        return fingerprint;
    }

    Layout layout() {
        return layout;
    }

    boolean isTrusted(FileStamp stamp) {
        return stamp.equals(trusted);
    }

    void trust(FileStamp stamp) {
        trusted = stamp;
    }

    /** Returns a fact about this content, working it out at its first use. That may read the file, so no lock is held meanwhile. */
    <T> T fact(Object key, Class<T> type, Supplier<T> compute) {
        Object known = facts.get(key);
        if (known == null) {
            T computed = requireNonNull(compute.get());
            known = Objects.requireNonNullElse(facts.putIfAbsent(key, computed), computed);
        }
        return type.cast(known);
    }
}
