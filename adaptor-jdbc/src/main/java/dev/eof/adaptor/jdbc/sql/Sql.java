package dev.eof.adaptor.jdbc.sql;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Statement;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A statement under construction: its text, and a value for each {@code ?} in it. */
public final class Sql {
    /** Longer chains of AND or OR are nested, because SQLite limits the depth of an expression and others recurse on it. */
    public static final int LONGEST_CHAIN = 32;

    /** Sets one parameter. */
    @FunctionalInterface
    public interface Binder {
        void bind(PreparedStatement statement, int at, Object value) throws SQLException;
    }

    private final StringBuilder text;
    private final @Nullable String finished;
    private final List<Object> values = new ArrayList<>();
    private final List<Binder> binders = new ArrayList<>();
    private Set<Table> doubted = Set.of();

    public Sql() {
        this(new StringBuilder(256), null);
    }

    private Sql(StringBuilder text, @Nullable String finished) {
        this.text = text;
        this.finished = finished;
    }

    /** A statement that takes only values. A driver finds its prepared form sooner if it is given the very same text. */
    public static Sql finished(String text) {
        return new Sql(new StringBuilder(0), text);
    }

    public Sql add(String more) {
        text.append(more);
        return this;
    }

    public Sql prepend(String start) {
        text.insert(0, start);
        return this;
    }

    /** Supplies the value for the next {@code ?} that has none yet. */
    public Sql value(Binder binder, Object value) {
        binders.add(binder);
        values.add(value);
        return this;
    }

    public Sql value(String value) {
        return value(ColumnKind.TEXT::bind, value);
    }

    /** Notes that the text leaves out a value because, as far as is known, a table's column cannot hold it. */
    public void doubt(Table table) {
        if (doubted.isEmpty()) {
            doubted = new HashSet<>(2);
        }
        doubted.add(table);
    }

    /** The tables for which the text is wrong if a column has been widened. */
    public Set<Table> doubted() {
        return doubted;
    }

    public String text() {
        return finished != null ? finished : text.toString();
    }

    public void bind(PreparedStatement statement) throws SQLException {
        for (int i = 0; i < values.size(); i++) {
            binders.get(i).bind(statement, i + 1, values.get(i));
        }
    }

    /** The text and the values, as EOF shows them to an application. */
    public Statement describe() {
        return new Statement(text(), new ArrayList<>(values));
    }

    /** Joins copies of an item with commas. */
    public static String repeated(String item, int times) {
        return String.join(", ", Collections.nCopies(times, item));
    }

    /** Joins the quoted names of columns with commas. */
    public static String names(List<MappedColumn> columns) {
        StringJoiner names = new StringJoiner(", ");
        columns.forEach(column -> names.add(column.quoted()));
        return names.toString();
    }
}
