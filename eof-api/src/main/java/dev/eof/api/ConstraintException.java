package dev.eof.api;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A store rejected a write that would break one of its constraints. */
public final class ConstraintException extends StoreException {
    private static final long serialVersionUID = 1;

    /** The kinds of constraint. A primary key counts as {@code UNIQUE}. */
    public enum Kind {
        UNIQUE,
        FOREIGN_KEY,
        NOT_NULL,
        CHECK
    }

    private final Kind kind;
    private final String entityName;

    public ConstraintException(Kind kind, String entityName, String detail, @Nullable Throwable cause) {
        super(
                entityName + " breaks a " + kind.name().toLowerCase(Locale.ROOT).replace('_', '-') + " constraint: "
                        + detail,
                cause);
        this.kind = kind;
        this.entityName = entityName;
    }

    public Kind kind() {
        return kind;
    }

    /** The entity that was being written. */
    public String entityName() {
        return entityName;
    }
}
