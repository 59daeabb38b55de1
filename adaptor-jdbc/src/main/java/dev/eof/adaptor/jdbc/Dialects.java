package dev.eof.adaptor.jdbc;

import dev.eof.adaptor.jdbc.dialect.DialectProviders;
import dev.eof.adaptor.jdbc.dialect.h2.H2Provider;
import dev.eof.adaptor.jdbc.dialect.mysql.MysqlProvider;
import dev.eof.adaptor.jdbc.dialect.postgresql.PostgresqlProvider;
import dev.eof.adaptor.jdbc.dialect.sqlite.SqliteProvider;
import dev.eof.adaptor.jdbc.dialect.standard.StandardProvider;
import java.util.List;

/** The databases that the adaptor knows. To add one, give it a package under {@code dialect} and a line here. */
final class Dialects {
    static final DialectProviders PROVIDERS = new DialectProviders(
            List.of(new H2Provider(), new MysqlProvider(), new PostgresqlProvider(), new SqliteProvider()),
            new StandardProvider());

    private Dialects() {}
}
