package dev.eof.adaptor.jdbc.query;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;

/** Writes a bulk write as one UPDATE or DELETE. The table goes by its own name, since not every database takes an alias there. */
public final class BulkStatement {
    private final SqlDatabase database;
    private final BulkWrite write;
    private final Table table;

    public BulkStatement(SqlDatabase database, BulkWrite write) {
        this.database = database;
        this.write = write;
        this.table = write.table();
    }

    /** Whether the database would do exactly what is asked, given that no row is among {@link #unnoticedOverflows}. */
    public boolean isExact() {
        boolean hasRowLocks = database.dialect().rules().hasRowLocks();
        return !readsOwnTable(table, write.condition())
                && write.additions().stream()
                        .allMatch(each -> addsExactly(each) && (refusesOverflow(each) || !hasRowLocks));
    }

    /** MySQL refuses a subquery of the table that it changes, and others may let it see the changes. A computed value may need one. */
    private boolean readsOwnTable(Table tested, Condition condition) {
        for (Condition leaf : condition.leaves()) {
            if (leaf.computed() != null
                    || leaf.columns().stream()
                            .anyMatch(each ->
                                    database.catalog().column(tested, each).isSpelledByTarget())
                    || (leaf instanceof Condition.Exists exists
                            && (quoted(exists.join().table()).equals(quoted(table))
                                    || readsOwnTable(exists.join().table(), exists.condition())))) {
                return true;
            }
        }
        return false;
    }

    /** A database without row locks is SQLite, which keeps no exact decimals. */
    private boolean addsExactly(BulkWrite.Addition addition) {
        MappedColumn column = columnOf(addition.column());
        ColumnKind kind = column.stored().kind();
        return column.toColumnValueOrNull(addition.amount()) != null
                && !column.hasOtherNulls()
                && column.value("").equals(column.quoted())
                && (addition.amount() instanceof BigDecimal
                        ? kind == ColumnKind.DECIMAL
                                && database.dialect().rules().hasRowLocks()
                        : kind == ColumnKind.WHOLE && !(addition.amount() instanceof Double));
    }

    /** Whether the column holds no more than the attribute, so that the database itself refuses too large a sum. */
    private boolean refusesOverflow(BulkWrite.Addition addition) {
        Attribute attribute = addition.column();
        StoredColumn column = columnOf(attribute).stored();
        if (attribute.type() == ValueType.DECIMAL) {
            return attribute.precision().isEmpty()
                    || (column.scale() != StoredColumn.ANY
                            && column.size() - column.scale()
                                    <= attribute.precision().getAsInt()
                                            - attribute.scale().orElse(0));
        }
        return database.dialect().rules().hasRowLocks()
                && column.size() < (attribute.type() == ValueType.INT ? Integer.SIZE : Long.SIZE);
    }

    /** The matching rows whose sums would be too large without an error. The caller holds the whole database, if there can be any. */
    public Query unnoticedOverflows() {
        Condition overflows = Condition.or(write.additions().stream()
                .filter(each -> !refusesOverflow(each))
                .map(BulkWrite.Addition::overflows)
                .toList());
        return Query.of(table, table.primaryKey(), Condition.and(List.of(write.condition(), overflows)))
                .withPage(0, 1);
    }

    /** Throws {@link UnsupportedByStoreException} if a column cannot hold its value. */
    public Sql sql() {
        Sql sql = new Sql().add((write.isDelete() ? "DELETE FROM " : "UPDATE ") + quoted(table));
        String lead = " SET ";
        for (BulkWrite.Assignment assignment : write.assignments()) {
            MappedColumn column = columnOf(assignment.column());
            Object value = assignment.value();
            sql.add(lead + column.quoted() + " = "
                    + (value == null ? column.parameter().replace("?", "NULL") : column.parameter()));
            if (value != null) {
                sql.value(column::bind, column.toColumnValue(value));
            }
            lead = ", ";
        }
        for (BulkWrite.Addition addition : write.additions()) {
            MappedColumn column = columnOf(addition.column());
            String before = addition.countsNullAsZero() && column.stored().nullable()
                    ? "COALESCE(" + column.quoted() + ", 0)"
                    : column.quoted();
            // The amount is a number, and as a literal it has the same exact type in every database.
            sql.add(lead + column.quoted() + " = " + before + " + (" + ValueType.format(addition.amount()) + ")");
            lead = ", ";
        }
        ConditionWriter conditions = new ConditionWriter(database, sql);
        if (!write.condition().isAlways()) {
            sql.add(" WHERE ");
            if (!conditions.write(table, quoted(table), write.condition(), false)) {
                throw new UnsupportedByStoreException(
                        "The database cannot test this condition on " + table + " exactly. Ask canFilter first.");
            }
        }
        return conditions.usesOtherTables()
                ? sql.prepend(database.dialect().queries().beforeSubqueries())
                : sql;
    }

    /** Runs what {@link #sql} gave, and returns the number of rows that matched. */
    public long run(SqlSession session, Sql sql) throws SQLException {
        database.lent().read(session, Query.of(table, table.primaryKey(), write.condition()));
        database.lent().write(session, table);
        try (JdbcStatement statement = session.prepare(sql.text())) {
            sql.bind(statement.parameters());
            return database.watchLocking(statement, statement::executeUpdate);
        } catch (SQLException e) {
            // The constants were checked beforehand, so a data exception is about a sum.
            if (!write.additions().isEmpty()
                    && Set.of("22001", "22003", "22004").contains(String.valueOf(e.getSQLState()))) {
                throw new ArithmeticException("A sum does not fit its column in " + table + ".");
            }
            throw e;
        }
    }

    private MappedColumn columnOf(Attribute attribute) {
        return database.catalog().column(table, attribute);
    }

    private String quoted(Table any) {
        return database.catalog().table(any).quoted();
    }
}
