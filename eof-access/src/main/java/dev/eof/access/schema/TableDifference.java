package dev.eof.access.schema;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.api.model.Attribute;

/** One way in which a stored table is not what its entity expects. */
public sealed interface TableDifference {
    /** The table has no column for an attribute, so its rows cannot be read. */
    record MissingColumn(Attribute attribute) implements TableDifference {}

    /** A sample of documents shows no one type for an attribute's field. Other documents may still have it. */
    record UnsampledField(Attribute attribute) implements TableDifference {}

    /** A column may refuse values that its attribute allows. */
    record UnfitColumn(Attribute attribute, ColumnDescription column, Aspect aspect) implements TableDifference {}

    /** The table lets two rows have the same value for the entity's primary key. */
    record KeyNotUnique() implements TableDifference {}

    /** The table requires a column that no attribute fills, so inserts fail. */
    record UnfilledColumn(ColumnDescription column) implements TableDifference {}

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
