package dev.eof.adaptor.jdbc.dialect;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.adaptor.TableEffect;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Routine;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a database says about its own schema. Queries, writes, introspection and schema changes all ask here, so
 * that they agree. {@link StandardCatalog} is the default. Thread-safe.
 */
public interface CatalogReader {
    /** A table or a view. */
    record Relation(QualifiedName name, boolean isView) {}

    /**
     * An index of a table.
     *
     * @param name its name
     * @param columns its columns in order, where an expression may be an empty name
     * @param unique whether it refuses equal rows
     * @param partial whether it covers only the rows that meet a condition, or is checked only at the commit
     * @param directions a letter for each column: {@code A} if it ascends, {@code D} if it descends, and {@code ?} if the
     *     index does not sort by it
     */
    record Index(String name, List<String> columns, boolean unique, boolean partial, String directions) {
        /** Adds the columns of a later part, since catalogs list an index one column at a time. */
        public Index followedBy(Index part) {
            return new Index(name, concat(columns, part.columns), unique, partial, directions + part.directions);
        }

        /** Whether it begins with some columns, in any order. */
        public boolean beginsWith(List<String> wanted) {
            return columns.size() >= wanted.size()
                    && columns.subList(0, wanted.size()).containsAll(wanted);
        }

        /**
         * Whether it serves for an index that a model declares: it begins with its columns, in the same directions or all
         * in the opposite ones.
         *
         * @param ownName the name that EOF gives that index, by which it is known where directions are ignored
         */
        public boolean covers(List<String> wanted, dev.eof.api.model.Index declared, String ownName) {
            if (partial || Collections.indexOfSubList(columns, wanted) != 0) {
                return false;
            }
            String asked = Ddl.directions(declared);
            return directions.startsWith(asked)
                    || directions.startsWith(
                            asked.replace('A', 'd').replace('D', 'A').replace('d', 'D'))
                    || name.equals(ownName);
        }
    }

    /**
     * A foreign key of a table.
     *
     * @param columns the columns that refer
     * @param target the table that they refer to
     * @param targetColumns the columns there; empty if the database only implies the primary key
     * @param onDelete what becomes of a row when its target is deleted
     * @param onUpdate what becomes of it when the values that it refers to change
     */
    record ForeignKey(
            List<String> columns,
            QualifiedName target,
            List<String> targetColumns,
            TableDescription.Action onDelete,
            TableDescription.Action onUpdate) {
        /** Adds the columns of a later part, since catalogs list a key one column at a time. */
        public ForeignKey followedBy(ForeignKey part) {
            return new ForeignKey(
                    concat(columns, part.columns),
                    target,
                    concat(targetColumns, part.targetColumns),
                    onDelete,
                    onUpdate);
        }
    }

    /** The name that a model's table has in this database. */
    QualifiedName localName(QualifiedName name);

    boolean hasSequences();

    boolean hasSchema(SqlSession session, String schema) throws SQLException;

    /** The schema in which names without one are looked up; null if the database has no schemas. */
    @Nullable
    String currentSchema(SqlSession session) throws SQLException;

    /** Lists the users' tables and views, without the database's own. */
    List<Relation> relations(SqlSession session) throws SQLException;

    /** Lists at least the tables and views that have a name, ignoring case. */
    List<QualifiedName> tables(SqlSession session, QualifiedName wanted) throws SQLException;

    /** Lists at least the sequences that have a name, ignoring case. */
    List<QualifiedName> sequences(SqlSession session, QualifiedName wanted) throws SQLException;

    /** Lists a table's columns in order. The table's name must be one that this reader gave. */
    List<StoredColumn> columns(SqlSession session, QualifiedName table) throws SQLException;

    /** The type that a new model should give a column's attribute. */
    ValueType modelType(SqlSession session, QualifiedName table, StoredColumn column) throws SQLException;

    /** The type of the elements, if a new model should give a column's attribute a list. */
    default Optional<ValueType> elementType(SqlSession session, QualifiedName table, StoredColumn column)
            throws SQLException {
        return Optional.empty();
    }

    /** Lists the triggers on a table that the account may see. */
    List<Trigger> triggers(SqlSession session, QualifiedName table) throws SQLException;

    /** What writing a table may do, besides what its columns and triggers tell. */
    default Set<TableEffect> effects(SqlSession session, QualifiedName table) throws SQLException {
        return Set.of();
    }

    /** The sequence that belongs to a column without being its default, if there is one that the account may use. */
    default Optional<QualifiedName> ownedSequence(SqlSession session, QualifiedName table, String column)
            throws SQLException {
        return Optional.empty();
    }

    /** Whether a foreign key may refer to a column by text that is spelled otherwise. */
    default boolean matchesLoosely(SqlSession session, QualifiedName table, StoredColumn column) throws SQLException {
        return column.collation() == StoredColumn.Collation.LOOSE;
    }

    /** Whether a column is seen to hold text with trailing spaces, which a {@code CHAR} that it refers to ignores. */
    default boolean holdsPadding(SqlSession session, QualifiedName table, StoredColumn column) throws SQLException {
        return false;
    }

    /** Lists the columns of a table's primary key in order. */
    List<String> primaryKey(SqlSession session, QualifiedName table) throws SQLException;

    /** Lists a table's indexes in the order of their names. */
    List<Index> indexes(SqlSession session, QualifiedName table) throws SQLException;

    List<ForeignKey> foreignKeys(SqlSession session, QualifiedName table) throws SQLException;

    /** Finds out how to call a stored routine. Throws {@link StoreException} if none takes that many arguments. */
    Routine routine(SqlSession session, QualifiedName wanted, int arguments) throws SQLException;

    private static List<String> concat(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
