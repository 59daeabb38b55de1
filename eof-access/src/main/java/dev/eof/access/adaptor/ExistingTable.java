package dev.eof.access.adaptor;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Index;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Join;
import java.util.List;
import java.util.Optional;

/**
 * A table that a {@link Migrator} has found for a definition. Each question is about a part of that definition, and is
 * answered for the store as it is now, where a table or a column may still have a former name.
 */
public interface ExistingTable {
    /** Whether the store is as the model asks in some respect. */
    enum Standing {
        /** It is, and the store sees to it that every row complies. */
        MET,
        /** The store declares something else, or nothing where it could. */
        UNMET,
        /** There is nothing for the store to declare, so only the rows can tell. */
        UNDECLARED
    }

    /**
     * A column that the table has.
     *
     * @param names those among the attribute's external name and former names for which it has a column; at least one
     * @param type whether it has the attribute's type, width and precision
     * @param required whether it refuses null exactly if {@link TableDefinition#required} has it
     */
    record Column(List<String> names, Standing type, Standing required) {}

    /** Those among the table's name and its former names for which the store has a table; at least one. */
    List<String> names();

    /** Whether it is a view, or otherwise not for EOF to alter. */
    default boolean isFixed() {
        return false;
    }

    /**
     * Empty if the table has no column for the attribute. A store of documents declares no columns: it gives each its
     * external name, leaves the rest undeclared, and lets {@link #rows} tell.
     */
    Optional<Column> column(Attribute attribute);

    /** Whether the store keeps these columns unique together. */
    Standing uniqueKey(List<Attribute> columns);

    /** Whether an index begins with these columns, in these directions or all in the opposite ones. */
    Standing index(Index index);

    /** Whether the store declares these columns as a foreign key, wherever that leads. */
    default boolean hasForeignKey(List<Attribute> columns) {
        return false;
    }

    /** Whether it could add a constraint for a reference that has none. */
    default boolean canEnforce(Join key) {
        return false;
    }

    /** Phrases for whatever else the adaptor makes with a new table and this one lacks, such as "the sequence t_seq". */
    default List<String> missingParts() {
        return List.of();
    }

    /** Streams some columns of every row, each row as a new array. Only columns that {@link #column} has found are asked for. */
    Cursor<StoredValue[]> rows(List<Attribute> columns);

    /**
     * Whether the column would hold a value exactly once it is migrated. The value is a scalar that its attribute allows,
     * and the path is as in {@link SchemaChange.OfColumn#path}.
     */
    default boolean willHold(List<Attribute> path, Object value) {
        return true;
    }

    /**
     * Whether a step has begun to add a field to documents, and has not finished. Otherwise a field that any document
     * has counts as added. It is asked after the rows have been read.
     */
    default boolean isBeingAdded(List<Attribute> path) {
        return false;
    }
}
