package dev.eof.adaptor.jdbc.sql;

import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.Locale;

/**
 * How a database quotes names, so that no name is ever read as SQL.
 *
 * @param mark what stands before and after a name, and is doubled inside it
 * @param folding what becomes of a name without quotes
 */
public record Quoting(String mark, Folding folding) {
    public static final Quoting STANDARD = new Quoting("\"");

    /** The cases that a name without quotes may get. */
    public enum Folding {
        NONE,
        LOWER,
        UPPER
    }

    public Quoting(String mark) {
        this(mark, Folding.NONE);
    }

    public static Quoting of(DatabaseMetaData metadata) throws SQLException {
        String mark = metadata.getIdentifierQuoteString();
        Folding folding = metadata.storesLowerCaseIdentifiers()
                ? Folding.LOWER
                : metadata.storesUpperCaseIdentifiers() ? Folding.UPPER : Folding.NONE;
        return new Quoting(mark.isBlank() ? STANDARD.mark : mark, folding);
    }

    /** The name that SQL without quotes would mean. One that needs quotes stays as it is. */
    public String fold(String name) {
        if (folding == Folding.NONE || !name.matches("[A-Za-z_][\\w$#]*")) {
            return name;
        }
        return folding == Folding.LOWER ? name.toLowerCase(Locale.ROOT) : name.toUpperCase(Locale.ROOT);
    }

    public String quote(String name) {
        return mark + name.replace(mark, mark + mark) + mark;
    }

    public String quote(QualifiedName name) {
        return name.schema() == null ? quote(name.name()) : quote(name.schema()) + "." + quote(name.name());
    }
}
