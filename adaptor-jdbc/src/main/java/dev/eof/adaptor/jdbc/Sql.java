package dev.eof.adaptor.jdbc;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;

/** A statement under construction: its text, and a value for each {@code ?} in it. */
final class Sql {
    /** Sets one parameter. */
    @FunctionalInterface
    interface Binder {
        void bind(PreparedStatement statement, int at, Object value) throws SQLException;
    }

    private final StringBuilder text = new StringBuilder(256);
    private final List<Object> values = new ArrayList<>();
    private final List<Binder> binders = new ArrayList<>();

    Sql add(String more) {
        text.append(more);
        return this;
    }

    Sql prepend(String start) {
        text.insert(0, start);
        return this;
    }

    /** Gives the value of the next {@code ?} that has none yet. */
    Sql value(Binder binder, Object value) {
        binders.add(binder);
        values.add(value);
        return this;
    }

    Sql value(String value) {
        return value(Storage.TEXT::bind, value);
    }

    String text() {
        return text.toString();
    }

    void bind(PreparedStatement statement) throws SQLException {
        for (int i = 0; i < values.size(); i++) {
            binders.get(i).bind(statement, i + 1, values.get(i));
        }
    }

    dev.eof.api.spi.Statement describe() {
        return new dev.eof.api.spi.Statement(text(), new ArrayList<>(values));
    }

    static String repeated(String item, int times) {
        return String.join(", ", Collections.nCopies(times, item));
    }

    static String names(List<Field> fields) {
        StringJoiner names = new StringJoiner(", ");
        fields.forEach(field -> names.add(field.quoted));
        return names.toString();
    }
}
