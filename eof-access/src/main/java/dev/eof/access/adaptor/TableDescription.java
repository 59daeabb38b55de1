package dev.eof.access.adaptor;

import dev.eof.access.naming.Spellings;
import dev.eof.api.model.KeyGenerator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A table, view, collection or file as its store has it. All names are the store's own.
 *
 * @param name where it is
 * @param basis how the columns were learnt
 * @param readOnly whether it takes no writes, as a view
 * @param columns what a model can map; empty if there is nothing, and then a remark says why
 * @param keys what identifies its rows, and what they refer to
 * @param remarks sentences for the user on what was left out or is in doubt
 * @param settings what the model's connection must add, for the table to be read as it is described
 */
public record TableDescription(
        Name name,
        Basis basis,
        boolean readOnly,
        List<ColumnDescription> columns,
        Keys keys,
        List<String> remarks,
        Map<String, String> settings) {
    /** A table that needs no settings. */
    public TableDescription(
            Name name,
            Basis basis,
            boolean readOnly,
            List<ColumnDescription> columns,
            Keys keys,
            List<String> remarks) {
        this(name, basis, readOnly, columns, keys, remarks, Map.of());
    }

    /** The name of a key column that the store does not hold: the row's position, from 1. */
    public static final String POSITION = "#row";

    /**
     * The name of a key column that no store holds. The access layer makes its text from the row's other values, for a
     * read-only entity whose rows nothing else tells apart.
     */
    public static final String CONTENT = "#content";

    /** How far a description can be trusted. */
    public enum Basis {
        /** The store declares and enforces it. */
        CATALOG,
        /** The columns are complete, and their types fit every row that is there now. */
        ALL_ROWS,
        /** Other rows may have other columns and types. */
        SAMPLE
    }

    /** A table's name, with its schema unless that is the connection's own. */
    public record Name(@Nullable String schema, String name) {
        /** Whether a column is named as this table's key would be: {@code id}, or {@code order_id} in {@code Orders}. */
        public boolean suggestsKey(String column) {
            String own = Spellings.fold(name);
            String other = Spellings.fold(column);
            return other.equals("id")
                    || other.equals(own + "id")
                    || other.equals(own.replaceFirst("ies$", "y").replaceFirst("s$", "") + "id");
        }

        @Override
        public String toString() {
            return schema == null ? name : schema + "." + name;
        }
    }

    /**
     * A table's keys, by column name.
     *
     * @param primary empty if it has none
     * @param generator {@link KeyGenerator#AUTO} unless the store has a generator for this table
     * @param unique the other sets of columns that the store keeps unique
     * @param foreign the references that the store declares
     * @param sequence the sequence of the primary key, if the adaptor would not find it unless the model named it
     * @param guessed whether the primary key is the adaptor's choice, and not the store's
     */
    public record Keys(
            List<String> primary,
            KeyGenerator generator,
            List<List<String>> unique,
            List<Reference> foreign,
            @Nullable String sequence,
            boolean guessed) {
        /** Keys that the store declares. */
        public Keys(
                List<String> primary,
                KeyGenerator generator,
                List<List<String>> unique,
                List<Reference> foreign,
                @Nullable String sequence) {
            this(primary, generator, unique, foreign, sequence, false);
        }

        /** Keys for which the model need name no sequence. */
        public Keys(List<String> primary, KeyGenerator generator, List<List<String>> unique, List<Reference> foreign) {
            this(primary, generator, unique, foreign, null);
        }

        /** Just a primary key. */
        public static Keys of(List<String> primary) {
            return new Keys(primary, KeyGenerator.AUTO, List.of(), List.of());
        }

        /**
         * The same keys, where the primary one is a guess. Introspection says so, and lets EOF make its values only if
         * it is {@linkplain Name#suggestsKey named like an id}.
         */
        public Keys asGuess() {
            return new Keys(primary, generator, unique, foreign, sequence, true);
        }
    }

    /**
     * A foreign key.
     *
     * @param columns those that hold it
     * @param target the table that it refers to
     * @param targetColumns what each column refers to; empty for the target's primary key
     * @param cascades whether the store deletes a row with the one that it refers to
     * @param onDelete what the store does when the row that it refers to is deleted
     * @param onUpdate what the store does when the value that it refers to changes
     * @param matchesByCollation whether it may refer to text that is spelled otherwise than its own
     */
    public record Reference(
            List<String> columns,
            Name target,
            List<String> targetColumns,
            boolean cascades,
            Action onDelete,
            Action onUpdate,
            boolean matchesByCollation) {
        /** A reference of which nothing more is known. */
        public Reference(List<String> columns, Name target, List<String> targetColumns, boolean cascades) {
            this(
                    columns,
                    target,
                    targetColumns,
                    cascades,
                    cascades ? Action.CASCADE : Action.UNDECLARED,
                    Action.UNDECLARED,
                    false);
        }
    }

    /** What a foreign key does to the rows that hold it. */
    public enum Action {
        /** The store does not say. */
        UNDECLARED,
        /** The store refuses while there are any, as under {@code RESTRICT} and {@code NO ACTION}. */
        REFUSE,
        CASCADE,
        SET_NULL,
        /** The store gives the key values of its own: defaults, or null in only some of its columns. */
        SET_DEFAULT
    }
}
