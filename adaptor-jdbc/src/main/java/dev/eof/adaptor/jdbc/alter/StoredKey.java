package dev.eof.adaptor.jdbc.alter;

import dev.eof.adaptor.jdbc.sql.QualifiedName;
import java.util.List;

/**
 * A foreign key that the database has.
 *
 * @param definition its SQL from {@code FOREIGN KEY} on, with its actions
 */
public record StoredKey(
        String name,
        QualifiedName table,
        List<String> columns,
        QualifiedName target,
        List<String> targetColumns,
        String definition) {}
