package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.MigrationParts;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.dialect.TableDescriber;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.Quoting;

/** SQLite, where a column's type is only a preference, and one writer locks the whole file. */
final class SqliteDialect extends Dialect {
    private final SqliteRules rules;

    /** Whether the file keeps text in UTF-8, whose bytes have the order of code points. */
    private final boolean utf8;

    SqliteDialect(SqliteRules rules, boolean utf8) {
        super(Quoting.STANDARD, rules);
        this.rules = rules;
        this.utf8 = utf8;
    }

    @Override
    public SqliteCatalog catalog() {
        return new SqliteCatalog(quoting(), types());
    }

    @Override
    public TypeMapping types() {
        return new SqliteTypes(utf8);
    }

    @Override
    public QuerySyntax queries() {
        return new SqliteQueries();
    }

    @Override
    public WriteSyntax writes() {
        return new SqliteWrites();
    }

    @Override
    public Ddl ddl() {
        return new SqliteDdl(quoting(), catalog(), rules);
    }

    @Override
    public TableDescriber describer() {
        return new SqliteDescriber(catalog());
    }

    @Override
    public MigrationParts migrations() {
        return new SqliteMigrations(this);
    }
}
