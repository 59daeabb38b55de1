package dev.eof.access.support;

import dev.eof.api.model.Table;
import java.util.List;

/** Spells the names that a table once had. */
public final class FormerTableNames {
    private FormerTableNames() {}

    /** Its former names in order, each qualified as {@link Table#qualifiedName} is. */
    public static List<String> qualified(Table table) {
        String prefix = table.schema().map(schema -> schema + ".").orElse("");
        return table.formerNames().stream().map(name -> prefix + name).toList();
    }
}
