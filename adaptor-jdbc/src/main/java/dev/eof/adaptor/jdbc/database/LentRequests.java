package dev.eof.adaptor.jdbc.database;

import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Readies an application's connection for each request. It does nothing to the adaptor's own. Thread-safe. */
public final class LentRequests {
    private final CatalogCache catalog;
    private final CallLimits limits;

    LentRequests(CatalogCache catalog, CallLimits limits) {
        this.catalog = catalog;
        this.limits = limits;
    }

    public void read(SqlSession session, Query query) throws SQLException {
        Loan loan = session.loan();
        if (loan != null) {
            List<Table> tables = new ArrayList<>(List.of(query.table()));
            for (Order order : query.orders()) {
                order.joins().forEach(join -> tables.add(join.table()));
                order.attribute().expression().ifPresent(expression -> addJoined(expression, tables));
            }
            addJoined(query.condition(), tables);
            serve(session, loan, Loan.Purpose.READ, tables);
        }
    }

    public void read(SqlSession session, Aggregation aggregation) throws SQLException {
        Loan loan = session.loan();
        if (loan != null) {
            List<Table> tables = new ArrayList<>(List.of(aggregation.table()));
            aggregation.groups().forEach(group -> addJoined(group, tables));
            aggregation.aggregates().forEach(aggregate -> addJoined(aggregate, tables));
            addJoined(aggregation.condition(), tables);
            serve(session, loan, Loan.Purpose.READ, tables);
        }
    }

    private static void addJoined(Expression expression, List<Table> tables) {
        for (Property property : expression.properties()) {
            if (property instanceof Relationship step) {
                tables.add(step.destination().table());
            }
        }
    }

    private static void addJoined(Condition condition, List<Table> tables) {
        for (Condition leaf : condition.leaves()) {
            Attribute computed = leaf.computed();
            if (computed != null) {
                addJoined(computed.expression().orElseThrow(), tables);
            }
            if (leaf instanceof Condition.Exists exists) {
                tables.add(exists.join().table());
                addJoined(exists.condition(), tables);
            }
        }
    }

    public void write(SqlSession session, Table table) throws SQLException {
        Loan loan = session.loan();
        if (loan != null) {
            serve(session, loan, Loan.Purpose.WRITE, List.of(table));
        }
    }

    /** Takes the table that the command's rows are for, if there is one. */
    public void command(SqlSession session, @Nullable Table table) throws SQLException {
        Loan loan = session.loan();
        if (loan != null) {
            limits.readying(session, () -> {
                loan.serve(Loan.Purpose.COMMAND, table != null && isZoned(session, loan, table));
                return true;
            });
        }
    }

    private void serve(SqlSession session, Loan loan, Loan.Purpose purpose, List<Table> tables) throws SQLException {
        limits.readying(session, () -> {
            boolean zoned = false;
            for (Table table : tables) {
                catalog.requireSameTable(session, table);
                zoned |= isZoned(session, loan, table);
            }
            loan.serve(purpose, zoned);
            return true;
        });
    }

    private boolean isZoned(SqlSession session, Loan loan, Table table) throws SQLException {
        List<Attribute> instants = table.columns().stream()
                .filter(attribute -> loan.hasZonedColumns() && attribute.type() == ValueType.INSTANT)
                .toList();
        // A second connection, to read the catalog with, might never come.
        if (instants.isEmpty() || (catalog.needsPoolFor(table) && !catalog.loadOn(session, table))) {
            return false;
        }
        StoredTable stored = catalog.table(table);
        return instants.stream()
                .map(attribute -> catalog.map(stored, table, attribute))
                .anyMatch(column -> column != null && loan.isZoned(column.stored()));
    }
}
