package dev.eof.spring;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.jdbc.support.SQLExceptionSubclassTranslator;
import org.springframework.transaction.TransactionSystemException;

/** A transaction's connection as Spring JDBC looks for it. No other class needs that library. */
final class SpringJdbc {
    private final ConnectionHolder holder;

    SpringJdbc(Connection connection, int timeout) {
        this.holder = new ConnectionHolder(connection, true);
        holder.setSynchronizedWithTransaction(true);
        if (timeout >= 0) {
            holder.setTimeoutInSeconds(timeout);
        }
    }

    static DataSource withoutProxy(DataSource source) {
        return source instanceof TransactionAwareDataSourceProxy proxy
                ? withoutProxy(requireNonNull(proxy.getTargetDataSource()))
                : source;
    }

    static RuntimeException failureOfCommit(SQLException failure) {
        RuntimeException known = new SQLExceptionSubclassTranslator().translate("JDBC commit", null, failure);
        return known != null ? known : new TransactionSystemException("JDBC commit failed", failure);
    }

    Object resource() {
        return holder;
    }

    /** Spring JDBC marks it when it meets the timeout, and so does a JDBC transaction manager that has taken part. */
    boolean isRollbackOnly() {
        return holder.isRollbackOnly();
    }

    void endTransaction() {
        holder.clear();
        holder.setSynchronizedWithTransaction(true);
    }
}
