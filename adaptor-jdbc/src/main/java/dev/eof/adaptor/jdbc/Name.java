package dev.eof.adaptor.jdbc;

import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The name of a table, sequence or routine, with its schema if one is known. */
record Name(@Nullable String schema, String name) {
    static Name of(Table table) {
        return new Name(table.schema().orElse(null), table.name());
    }

    /** Reads {@code name} or {@code schema.name}. */
    static Name parse(String text, @Nullable String defaultSchema) {
        int dot = text.indexOf('.');
        return dot < 0 ? new Name(defaultSchema, text) : new Name(text.substring(0, dot), text.substring(dot + 1));
    }

    /** The candidate that has this name, or else the one whose name differs only by case. */
    Optional<Name> among(List<Name> candidates) {
        List<Name> alike = candidates.stream()
                .filter(other ->
                        name.equalsIgnoreCase(other.name) && (schema == null || schema.equalsIgnoreCase(other.schema)))
                .distinct()
                .toList();
        Optional<Name> exact = alike.stream()
                .filter(other -> name.equals(other.name) && (schema == null || schema.equals(other.schema)))
                .findFirst();
        if (exact.isEmpty() && alike.size() > 1) {
            throw new StoreException(
                    "The name " + this + " could mean any of " + alike + ". Spell it exactly in the model.");
        }
        return exact.or(() -> alike.stream().findFirst());
    }

    @Override
    public String toString() {
        return schema == null ? name : schema + "." + name;
    }
}
