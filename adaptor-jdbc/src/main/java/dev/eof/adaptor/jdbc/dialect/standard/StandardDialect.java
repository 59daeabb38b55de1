package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.dialect.StandardCatalog;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.api.model.ConnectionSettings;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;

/** A database of which only its metadata is known. Its order of text is unknown too, so text is sorted in memory. */
final class StandardDialect extends Dialect {
    private final Map<Integer, Long> widths = new HashMap<>();
    private final boolean sequences;

    StandardDialect(DatabaseMetaData metadata, ConnectionSettings settings) throws SQLException {
        super(quotingOf(metadata), new Rules(settings));
        try (ResultSet type = metadata.getTypeInfo()) {
            while (type.next()) {
                widths.merge(type.getInt("DATA_TYPE"), type.getLong("PRECISION"), Math::max);
            }
        }
        this.sequences = !JdbcCalls.list(metadata.getTables(null, "INFORMATION_SCHEMA", "SEQUENCES", null), row -> true)
                .isEmpty();
    }

    private static Quoting quotingOf(DatabaseMetaData metadata) throws SQLException {
        String mark = metadata.getIdentifierQuoteString();
        return mark.isBlank() ? Quoting.STANDARD : new Quoting(mark);
    }

    @Override
    public CatalogReader catalog() {
        return new Catalog();
    }

    @Override
    public TypeMapping types() {
        return new StandardTypes();
    }

    @Override
    public QuerySyntax queries() {
        return new StandardQueries();
    }

    @Override
    public WriteSyntax writes() {
        return new Writes();
    }

    @Override
    public Ddl ddl() {
        return new StandardDdl(quoting(), catalog(), widths);
    }

    /** The standard has no lock timeout, so the adaptor must end a wait itself. */
    private static final class Rules extends ConnectionRules {
        Rules(ConnectionSettings settings) {
            super(settings);
        }

        @Override
        public boolean limitsLockWaits() {
            return false;
        }

        /** A database that derives from PostgreSQL or H2 may have a name of its own, and still use their codes. */
        @Override
        public FailureKind failureKind(SQLException e) {
            return switch (String.valueOf(e.getSQLState())) {
                case "23506" -> FailureKind.FOREIGN_KEY;
                case "40P01" -> FailureKind.ABORTED;
                case "55P03" -> FailureKind.LOCK_TIMEOUT;
                case "42P01", "42S03", "42S04" -> FailureKind.MISSING_TABLE;
                case "57P01", "57P02" -> FailureKind.CONNECTION;
                default -> super.failureKind(e);
            };
        }
    }

    /** Sequences are used only if the information schema lists them. */
    private final class Catalog extends StandardCatalog {
        Catalog() {
            super(StandardDialect.this.quoting(), types());
        }

        @Override
        public boolean hasSequences() {
            return sequences;
        }
    }

    /** Writes rely on none of the optional features of SQL and JDBC. */
    private static final class Writes extends WriteSyntax {
        @Override
        public boolean reportsBatches() {
            return false;
        }

        @Override
        public String overridingIdentity() {
            return "";
        }
    }
}
