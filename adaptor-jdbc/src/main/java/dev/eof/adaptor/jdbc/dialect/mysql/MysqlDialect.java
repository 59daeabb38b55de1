package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.MigrationParts;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.api.model.ConnectionSettings;

/** MySQL, whose usual collations ignore case, accents and trailing spaces. */
class MysqlDialect extends Dialect {
    private final int sortLength;

    MysqlDialect(ConnectionSettings settings, int sortLength) {
        super(new Quoting("`"), new MysqlRules(settings));
        this.sortLength = sortLength;
    }

    /** The collation that compares by code point, and counts trailing spaces. */
    String exactCollation() {
        return "utf8mb4_0900_bin";
    }

    /** How many bytes of each value a sort looks at. */
    final int sortLength() {
        return sortLength;
    }

    @Override
    public CatalogReader catalog() {
        return new MysqlCatalog(quoting(), types(), exactCollation());
    }

    @Override
    public TypeMapping types() {
        return new MysqlTypes(exactCollation());
    }

    @Override
    public QuerySyntax queries() {
        return new MysqlQueries(sortLength);
    }

    @Override
    public WriteSyntax writes() {
        return new MysqlWrites();
    }

    @Override
    public Ddl ddl() {
        return new MysqlDdl(quoting(), catalog(), exactCollation());
    }

    @Override
    public MigrationParts migrations() {
        return new MysqlMigrations(this, exactCollation());
    }
}
