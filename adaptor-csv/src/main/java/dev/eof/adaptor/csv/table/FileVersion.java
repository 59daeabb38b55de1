package dev.eof.adaptor.csv;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.csv.folder.Fingerprint;
import dev.eof.adaptor.csv.folder.Stamp;
import dev.eof.adaptor.csv.format.Layout;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One content of a file, and what has been learnt about it. It is thread-safe. */
final class Version {
    private final Fingerprint fingerprint;
    private final Layout layout;
    private final Map<Object, Object> facts = new ConcurrentHashMap<>();

    /** A stamp that the file is known to have this content under. */
    private volatile @Nullable Stamp trusted;

    Version(Fingerprint fingerprint, Layout layout) {
        this.fingerprint = fingerprint;
        this.layout = layout;
    }

    Fingerprint fingerprint() {
        return fingerprint;
    }

    Layout layout() {
        return layout;
    }

    boolean isTrusted(Stamp stamp) {
        return stamp.equals(trusted);
    }

    void trust(Stamp stamp) {
        trusted = stamp;
    }

    /** A fact that is worked out at its first use. That may read the file, so no lock is held meanwhile. */
    <T> T fact(Object key, Class<T> type, Supplier<T> compute) {
        Object known = facts.get(key);
        if (known == null) {
            T computed = requireNonNull(compute.get());
            known = Objects.requireNonNullElse(facts.putIfAbsent(key, computed), computed);
        }
        return type.cast(known);
    }
}
