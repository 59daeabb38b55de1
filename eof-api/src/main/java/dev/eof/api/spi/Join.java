package dev.eof.api.spi;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.util.List;

/**
 * A way from a row to the rows of another table. Nulls join nothing.
 *
 * @param from columns of the row
 * @param table the other table
 * @param to the columns of that table that must equal them, exactly
 */
public record Join(List<Attribute> from, Table table, List<Attribute> to) {}
