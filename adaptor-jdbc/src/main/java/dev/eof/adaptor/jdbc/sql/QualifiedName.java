package dev.eof.adaptor.jdbc.sql;

import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The name of a table, sequence or routine, with its schema if one is known. */
public record QualifiedName(@Nullable String schema, String name) {
    public static QualifiedName of(Table table) {
        return new QualifiedName(table.schema().orElse(null), table.name());
    }

    /** Reads {@code name} or {@code schema.name}. */
    public static QualifiedName parse(String text, @Nullable String defaultSchema) {
        int dot = text.indexOf('.');
        return dot < 0
                ? new QualifiedName(defaultSchema, text)
                : new QualifiedName(text.substring(0, dot), text.substring(dot + 1));
    }

    /**
     * Finds the candidate that has this name, or else the one whose name differs only by case. Throws
     * {@link StoreException} if several differ only by case.
     */
    public Optional<QualifiedName> among(List<QualifiedName> candidates) {
        List<QualifiedName> alike = candidates.stream()
                .filter(other ->
                        name.equalsIgnoreCase(other.name) && (schema == null || schema.equalsIgnoreCase(other.schema)))
                .distinct()
                .toList();
        Optional<QualifiedName> exact = alike.stream().filter(this::spells).findFirst();
        if (exact.isEmpty() && alike.size() > 1) {
            throw new StoreException(
                    "The name " + this + " could mean any of " + alike + ". Spell it exactly in the model.");
        }
        return exact.or(() -> alike.stream().findFirst());
    }

    /** Whether another name is this one in the same case. Without a schema, this one may be in any. */
    public boolean spells(QualifiedName other) {
        return name.equals(other.name) && (schema == null || schema.equals(other.schema));
    }

    /** This and the hash code are written out, since the JVM is slow to make its first of a record's own. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof QualifiedName that && name.equals(that.name) && Objects.equals(schema, that.schema);
    }

    @Override
    public int hashCode() {
        return 31 * Objects.hashCode(schema) + name.hashCode();
    }

    @Override
    public String toString() {
        return schema == null ? name : schema + "." + name;
    }

    /**
     * The sequence for a table's keys: the one that the model names, or else the root table's name with {@code _seq}.
     */
    public static QualifiedName sequenceOf(Table table) {
        QualifiedName root = QualifiedName.of(table.entity().root().table());
        return table.entity()
                .sequence()
                .map(name -> QualifiedName.parse(name, root.schema()))
                .orElse(new QualifiedName(root.schema(), root.name() + "_seq"));
    }
}
