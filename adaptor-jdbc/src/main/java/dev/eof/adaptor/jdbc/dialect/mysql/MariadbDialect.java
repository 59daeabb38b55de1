package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.model.ConnectionSettings;

/** MariaDB, which differs from MySQL in its collations, its sequences and its cache of subqueries. */
final class MariadbDialect extends MysqlDialect {
    /** Whether inserts take a {@code RETURNING} clause, as they do from version 10.5 on. */
    private final boolean hasReturning;

    MariadbDialect(ConnectionSettings settings, int sortLength, boolean hasReturning) {
        super(settings, sortLength);
        this.hasReturning = hasReturning;
    }

    @Override
    String exactCollation() {
        return "utf8mb4_nopad_bin";
    }

    @Override
    public CatalogReader catalog() {
        return new Catalog(quoting(), types(), exactCollation());
    }

    @Override
    public QuerySyntax queries() {
        return new Queries(sortLength());
    }

    @Override
    public WriteSyntax writes() {
        return new Writes();
    }

    private static final class Catalog extends MysqlCatalog {
        Catalog(Quoting quoting, TypeMapping types, String exactCollation) {
            super(quoting, types, exactCollation);
        }

        @Override
        public boolean hasSequences() {
            return true;
        }
    }

    private static final class Queries extends MysqlQueries {
        Queries(int sortLength) {
            super(sortLength);
        }

        /** From the third on, MariaDB may materialise a subquery anew for each row of the one around it. */
        @Override
        public boolean affordsSubqueries(int toManys, int revisits) {
            return toManys <= 2 && super.affordsSubqueries(toManys, revisits);
        }

        /** MariaDB reuses a subquery's result for every outer value that the column's collation takes for equal. */
        @Override
        public String beforeSubqueries() {
            return "SET STATEMENT optimizer_switch = 'subquery_cache=off' FOR ";
        }
    }

    private final class Writes extends MysqlWrites {
        @Override
        public Returning returning() {
            return hasReturning ? Returning.BY_QUERY : super.returning();
        }

        /** An update has no such clause, and several rows are inserted and read faster by two statements. */
        @Override
        public boolean returnsRows(Write write) {
            return hasReturning
                    && write.kind() == Write.Kind.INSERT
                    && write.rows().size() == 1;
        }

        @Override
        public Sql nextValues(String sequence, int count) {
            return new Sql().add("SELECT NEXT VALUE FOR " + sequence + " FROM seq_1_to_" + count);
        }
    }
}
