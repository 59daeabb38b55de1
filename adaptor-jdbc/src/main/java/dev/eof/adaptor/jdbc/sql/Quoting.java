package dev.eof.adaptor.jdbc.sql;

/**
 * How a database quotes names, so that no name is ever read as SQL.
 *
 * @param mark what stands before and after a name, and is doubled inside it
 */
public record Quoting(String mark) {
    public static final Quoting STANDARD = new Quoting("\"");

    public String quote(String name) {
        return mark + name.replace(mark, mark + mark) + mark;
    }

    public String quote(QualifiedName name) {
        return name.schema() == null ? quote(name.name()) : quote(name.schema()) + "." + quote(name.name());
    }
}
