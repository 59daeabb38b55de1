package dev.eof.api.spi;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Relationship;
import dev.eof.api.model.Table;
import java.util.List;

/**
 * A way from a row to the rows of another table. Nulls join nothing.
 *
 * @param from columns of the row
 * @param table the other table
 * @param to the columns of that table that must equal them, exactly
 */
public record Join(List<Attribute> from, Table table, List<Attribute> to) {
    /** The join that a relationship which is not flattened makes from a table of its source, or of a sub-entity of that. */
    public static Join of(Table near, Relationship relationship) {
        return new Join(
                relationship.sourceAttributes().stream()
                        .map(attribute -> near.entity().attributes().get(attribute.index()))
                        .toList(),
                relationship.destination().table(),
                relationship.destinationAttributes());
    }
}
