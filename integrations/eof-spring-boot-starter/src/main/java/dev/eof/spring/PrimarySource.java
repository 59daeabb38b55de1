package dev.eof.spring;

import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * The {@code DataSource} whose users share each transaction.
 *
 * @param modelName a model whose store borrows it, or null if none does
 * @param lender gives the connections that are not those of EOF's transactions
 */
record PrimarySource(DataSource source, @Nullable String modelName, ConnectionLender lender) {}
