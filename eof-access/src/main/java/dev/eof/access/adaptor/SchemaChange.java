package dev.eof.access.adaptor;

import dev.eof.access.support.ExactConversion;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Index;
import dev.eof.api.spi.Join;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * One way in which a store is behind its model, and which the stored data allows a {@link Migrator} to mend. A migrator
 * refuses a kind that it does not know.
 */
public sealed interface SchemaChange {
    /** The table as it should be. */
    TableDefinition table();

    /** What is to be done, as a phrase such as "add Track.rating". */
    String description();

    /** A change to one column, or to a field inside one. */
    sealed interface OfColumn extends SchemaChange {
        /**
         * The column, followed by the fields that lead into its embedded objects, through any lists. Only a store with
         * {@link Capability#DOCUMENTS} gets a path of more than one.
         */
        List<Attribute> path();

        /** The last of the path. */
        default Attribute attribute() {
            return path().get(path().size() - 1);
        }
    }

    /**
     * What some rows are filled with. Of several, the first that applies to a row wins; a row to which none applies stays null.
     *
     * @param value in stored form
     * @param where the values that tell these rows from those of the table's other entities; empty for all rows
     */
    record Fill(Object value, Map<Attribute, Object> where) {}

    /** Makes a missing table with its keys, indexes and foreign keys. Those may refer to tables that later changes make. */
    record CreateTable(TableDefinition table) implements SchemaChange {
        @Override
        public String description() {
            return "create the table " + table.table();
        }
    }

    /** Gives a table its name, with its rows and all that depends on it. */
    record RenameTable(TableDefinition table, String formerName) implements SchemaChange {
        @Override
        public String description() {
            return "rename the table " + formerName + " to " + table.table();
        }
    }

    /** Gives a column its external name. In a document that has both names, the former one holds null or the same value, or the new one holds null. */
    record RenameColumn(TableDefinition table, List<Attribute> path, String formerName) implements OfColumn {
        @Override
        public String description() {
            return "rename " + formerName + " to " + attribute().externalName() + " for " + attribute();
        }
    }

    /** Adds a column, which refuses null if the table requires it, and fills it. Documents that have the field keep their value. */
    record AddColumn(TableDefinition table, List<Attribute> path, List<Fill> fills) implements OfColumn {
        @Override
        public String description() {
            return "add " + attribute() + (fills.isEmpty() ? "" : ", filled with its default");
        }
    }

    /** Gives a column, and each of its values, the attribute's type, width and precision. */
    record ChangeType(TableDefinition table, List<Attribute> path) implements OfColumn {
        /**
         * What becomes of a stored scalar, or of an element of a list.
         *
         * @throws IllegalArgumentException if it would not survive, as one that was written since the check may not
         */
        public Object convert(Object value) {
            return ExactConversion.of(attribute(), value);
        }

        @Override
        public String description() {
            return "change " + attribute() + " to " + ExactConversion.typeOf(attribute());
        }
    }

    /** Fills the rows in which a required attribute is null or absent. */
    record FillNulls(TableDefinition table, List<Attribute> path, List<Fill> fills) implements OfColumn {
        @Override
        public String description() {
            return "fill the nulls of " + attribute() + " with its default";
        }
    }

    /** Has a column refuse null, or allow it. */
    record ChangeRequired(TableDefinition table, List<Attribute> path, boolean required) implements OfColumn {
        @Override
        public String description() {
            return "make " + attribute() + (required ? " required" : " optional");
        }
    }

    /** Has the store keep some columns unique together. */
    record AddUniqueKey(TableDefinition table, List<Attribute> columns) implements SchemaChange {
        @Override
        public String description() {
            return "make " + names(columns) + " unique";
        }
    }

    /** Adds an index that the model declares, or that serves a relationship. */
    record AddIndex(TableDefinition table, Index index) implements SchemaChange {
        @Override
        public String description() {
            return "index " + table.table() + " by " + index;
        }
    }

    /** Has the store enforce a reference. */
    record AddForeignKey(TableDefinition table, Join key) implements SchemaChange {
        @Override
        public String description() {
            return "make " + names(key.from()) + " refer to " + key.table();
        }
    }

    /** Makes what {@link ExistingTable#missingParts} has named. */
    record AddParts(TableDefinition table, List<String> parts) implements SchemaChange {
        @Override
        public String description() {
            return "add " + String.join(" and ", parts) + " for " + table.table();
        }
    }

    private static String names(List<Attribute> attributes) {
        return attributes.stream().map(Attribute::toString).collect(Collectors.joining(" with "));
    }
}
