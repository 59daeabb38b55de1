package dev.eof.adaptor.jdbc.dialect;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Keeps apart the tables and columns whose names differ only by case, such as {@code "User"} and {@code user}. Any other
 * name is found in whichever case the database has it. Thread-safe.
 */
public final class Namesakes {
    private final Dialect dialect;
    private final Ddl ddl;

    public Namesakes(Dialect dialect) {
        this.dialect = dialect;
        this.ddl = dialect.ddl();
    }

    /** Finds a table among those that the database lists for its name. */
    public Optional<QualifiedName> table(SqlSession session, Table table) throws SQLException {
        QualifiedName local = dialect.catalog().localName(QualifiedName.of(table));
        List<QualifiedName> listed = dialect.catalog().tables(session, local);
        if (table.namesakes().isEmpty() || !tellsTablesByCase(session)) {
            return local.among(listed);
        }
        List<QualifiedName> others =
                table.namesakes().stream().map(ddl::createdName).toList();
        return find(ddl.createdName(table), table.isNameFolded(), others, listed);
    }

    /** Finds an attribute's column among those of its table. */
    public Optional<QualifiedName> column(Table table, Attribute attribute, List<QualifiedName> listed) {
        QualifiedName created = createdName(attribute);
        List<QualifiedName> others = table.columns().stream()
                .filter(other -> other.isNameFolded() != attribute.isNameFolded()
                        && other.externalName().equalsIgnoreCase(attribute.externalName()))
                .map(this::createdName)
                .toList();
        if (!others.isEmpty() && ddl.tellsColumnsByCase()) {
            return find(created, attribute.isNameFolded(), others, listed);
        }
        return listed.contains(created)
                ? Optional.of(created)
                : new QualifiedName(null, attribute.externalName()).among(listed);
    }

    private QualifiedName createdName(Attribute column) {
        return new QualifiedName(null, ddl.createdName(column));
    }

    /** A folded name may still be found in another case, but never in that of a namesake. */
    private static Optional<QualifiedName> find(
            QualifiedName created, boolean folded, List<QualifiedName> others, List<QualifiedName> listed) {
        Optional<QualifiedName> exact = listed.stream().filter(created::spells).findFirst();
        return exact.isPresent() || !folded
                ? exact
                : created.among(listed.stream()
                        .filter(found -> others.stream().noneMatch(other -> other.spells(found)))
                        .toList());
    }

    private static boolean tellsTablesByCase(SqlSession session) throws SQLException {
        return session.metadata().supportsMixedCaseQuotedIdentifiers();
    }

    /** Throws {@link UnsupportedByStoreException} if the database would take a table for one of its namesakes. */
    public void requireApart(SqlSession session, Table table) throws SQLException {
        for (Table other : table.namesakes()) {
            if (!tellsTablesByCase(session) || ddl.createdName(table).equals(ddl.createdName(other))) {
                throw refusal("tables " + table + " of " + table.entity() + " and " + other + " of " + other.entity());
            }
        }
    }

    /** Throws {@link UnsupportedByStoreException} if the database would take two columns for one. */
    static void requireColumnsApart(Ddl ddl, TableDefinition definition) {
        Map<String, Attribute> made = new HashMap<>();
        for (Attribute column : definition.columns()) {
            String name = ddl.createdName(column);
            Attribute other = made.putIfAbsent(ddl.tellsColumnsByCase() ? name : name.toLowerCase(Locale.ROOT), column);
            if (other == null) {
                continue;
            }
            boolean meantAsOne = (other.isNameFolded() && column.isNameFolded())
                    || (name.equals(ddl.createdName(other)) && (other.isReadOnly() || column.isReadOnly()));
            if (!meantAsOne) {
                throw refusal("columns " + other.externalName() + " of " + other + " and " + column.externalName()
                        + " of " + column);
            }
        }
    }

    private static UnsupportedByStoreException refusal(String pair) {
        return new UnsupportedByStoreException("This database cannot keep the " + pair
                + " apart. Rename one of them in the model, or spell them alike if they are one.");
    }
}
