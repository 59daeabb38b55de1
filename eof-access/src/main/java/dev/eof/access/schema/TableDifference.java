package dev.eof.access.schema;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;

/** One way in which a stored table is not what its entities expect. */
public sealed interface TableDifference {
    /** Whether fetches fail or give wrong values because of it, or a key of the model that is about migration is unmet. */
    default boolean isSevere() {
        return false;
    }

    /**
     * The store is behind its model, and a migration can mend that.
     *
     * @param inJson whether the change is inside the JSON text of a column, of which the adaptor knows nothing
     */
    record Behind(SchemaChange change, boolean isSevere, boolean inJson) implements TableDifference {}

    /**
     * The store is behind its model, and what it holds forbids the change.
     *
     * @param problem sentences that name the attribute, the rows and the remedy
     */
    record Forbidden(String problem, boolean isSevere) implements TableDifference {}

    /** The table could not be compared. */
    record Unreadable(EnterpriseObjectsException failure) implements TableDifference {}

    /** A sample of documents shows no one type for an attribute's field. Other documents may still have it. */
    record UnsampledField(Table view, Attribute attribute) implements TableDifference {}

    /** A column may refuse values that its attribute allows. */
    record UnfitColumn(Attribute attribute, ColumnDescription column, Aspect aspect) implements TableDifference {}

    /** The table lets two rows have the same value for the entity's primary key. */
    record KeyNotUnique(Table view) implements TableDifference {}

    /** The table requires a column that no attribute fills, so inserts fail. */
    record UnfilledColumn(Table view, ColumnDescription column) implements TableDifference {}

    /** What makes a column unfit for its attribute. */
    enum Aspect {
        /** The column's type cannot hold the attribute's. */
        TYPE,
        /** The column is narrower. */
        WIDTH,
        /** The column keeps fewer digits after the point. */
        SCALE,
        /** The column refuses null, which the attribute allows. */
        NULLS
    }
}
