package dev.eof.adaptor.jdbc.dialect;

import dev.eof.adaptor.jdbc.alter.MigrationLock;
import dev.eof.adaptor.jdbc.alter.Script;
import dev.eof.adaptor.jdbc.alter.SqlTokens;
import dev.eof.adaptor.jdbc.alter.SqlTokens.Token;
import dev.eof.adaptor.jdbc.alter.StoredKey;
import dev.eof.adaptor.jdbc.alter.ValueSql;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Drops foreign keys while their columns change, and adds them again. Where the database cannot undo that, their
 * definitions wait in a table meanwhile, in which the next run finds them if this one is killed.
 */
public final class DetachedKeys {
    /** A key that is to be added again, with the names of its tables as statements have them. */
    private record Note(String table, String name, String target, String definition) {}

    private final Dialect dialect;
    private final KeyAlterations keys;
    private final QualifiedName notesName;
    private final Set<Note> notes = new LinkedHashSet<>();
    private final Set<Note> dropped = new HashSet<>();
    private boolean hasTable;

    /** Reads what an earlier run of a model has left. */
    public DetachedKeys(Dialect dialect, SqlSession session, String model) throws SQLException {
        this.dialect = dialect;
        this.keys = dialect.migrations().keys(session);
        this.notesName = new QualifiedName(null, "eof_keys_" + MigrationLock.nameFor(model));
        this.hasTable = keys.notesDetachedKeys()
                && notesName.among(dialect.catalog().tables(session, notesName)).isPresent();
        if (hasTable) {
            notes.addAll(session.query(
                    "SELECT holder, key_name, target, key_text FROM " + quotedNotes(),
                    row -> new Note(row.getString(1), row.getString(2), row.getString(3), row.getString(4))));
        }
    }

    private String quotedNotes() {
        return dialect.quoting().quote(notesName);
    }

    /** Names the keys from or to a table that wait to be added again. */
    public List<String> waitingFor(QualifiedName table) throws SQLException {
        String name = notes.isEmpty() ? "" : keys.quoted(table);
        return notes.stream()
                .filter(note -> note.table.equals(name) || note.target.equals(name))
                .map(note -> "the foreign key " + note.name)
                .toList();
    }

    /** The columns of each of a table's own keys that wait. */
    public List<List<String>> waitingColumns(QualifiedName table) throws SQLException {
        String name = notes.isEmpty() ? "" : keys.quoted(table);
        return notes.stream()
                .filter(note -> note.table.equals(name))
                .map(note -> SqlTokens.STANDARD.of(note.definition).stream()
                        .takeWhile(token -> !token.is(")"))
                        .filter(Token::isQuotedName)
                        .map(Token::name)
                        .toList())
                .toList();
    }

    List<Script> detach(List<StoredKey> hindering) throws SQLException {
        if (hindering.isEmpty()) {
            return List.of();
        }
        ValueSql values = dialect.migrations().values();
        List<String> statements = new ArrayList<>();
        if (keys.notesDetachedKeys() && !hasTable) {
            hasTable = true;
            statements.add("CREATE TABLE " + quotedNotes()
                    + " (id CHAR(16) PRIMARY KEY, holder TEXT, key_name TEXT, target TEXT, key_text TEXT)");
        }
        for (StoredKey key : hindering) {
            Note note = new Note(keys.quoted(key.table()), key.name(), keys.quoted(key.target()), key.definition());
            dropped.add(note);
            if (notes.add(note) && hasTable) {
                statements.add("INSERT INTO " + quotedNotes() + " VALUES "
                        + Stream.of(
                                        MigrationLock.nameFor(note.toString()),
                                        note.table,
                                        note.name,
                                        note.target,
                                        note.definition)
                                .map(values::text)
                                .collect(Collectors.joining(", ", "(", ")")));
            }
            statements.add("ALTER TABLE " + note.table + keys.dropForeignKey()
                    + dialect.quoting().quote(note.name));
        }
        return List.of(Script.of(
                "set aside the foreign keys "
                        + hindering.stream().map(StoredKey::name).collect(Collectors.joining(", ")),
                statements));
    }

    List<Script> restore() throws SQLException {
        List<String> statements = new ArrayList<>();
        for (Note note : notes) {
            if (dropped.contains(note) || !exists(note)) {
                statements.add("ALTER TABLE " + note.table + " ADD CONSTRAINT "
                        + dialect.quoting().quote(note.name) + " " + note.definition);
            }
        }
        if (hasTable) {
            statements.add("DROP TABLE " + quotedNotes());
        }
        return statements.isEmpty()
                ? List.of()
                : List.of(Script.of("put back the foreign keys that were set aside", statements));
    }

    private boolean exists(Note note) throws SQLException {
        List<Token> parts = SqlTokens.STANDARD.of(note.table);
        QualifiedName table = new QualifiedName(
                parts.size() > 1 ? parts.get(0).name() : keys.currentSchema(),
                parts.get(parts.size() - 1).name());
        return keys.foreignKeys(table).stream()
                .anyMatch(key -> key.table().equals(table) && key.name().equals(note.name));
    }
}
