package dev.eof.access.adaptor;

import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Cursor;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows of a command, over all its result sets in turn. Call one of the two methods, once, and close the cursor. */
public interface CommandResults {
    /**
     * The rows as values of these columns, found by external name.
     *
     * @throws dev.eof.api.StoreException naming a column that a result set lacks
     */
    Cursor<@Nullable Object[]> rows(List<Attribute> columns);

    /** The rows as maps keyed by the store's own labels, in order, with values of standard Java classes. */
    Cursor<Map<String, @Nullable Object>> rawRows();
}
