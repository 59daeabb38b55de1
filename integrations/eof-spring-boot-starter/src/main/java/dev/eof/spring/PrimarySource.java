package dev.eof.spring;

import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * The {@code DataSource} whose users share each transaction.
 *
 * @param modelName a model whose store borrows it, or null if none does
 */
record PrimarySource(DataSource source, @Nullable String modelName) {}
