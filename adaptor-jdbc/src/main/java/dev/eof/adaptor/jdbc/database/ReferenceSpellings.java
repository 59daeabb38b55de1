package dev.eof.adaptor.jdbc.database;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.ReferenceSpelling;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a foreign key and its target agree on the spelling of a value, where the database and a model do not take the
 * same spellings for equal. Above the adaptor, keys can then always be compared exactly.
 */
final class ReferenceSpellings {
    /** Keys can refer to each other in a circle. */
    private static final int DEEPEST = 4;

    private final TypeMapping types;
    private final Function<Table, @Nullable StoredTable> tables;

    ReferenceSpellings(TypeMapping types, Function<Table, @Nullable StoredTable> tables) {
        this.types = types;
        this.tables = tables;
    }

    /** Finds an attribute's column, with the spelling that its foreign key asks for. Returns null if there is none. */
    @Nullable
    MappedColumn map(StoredTable stored, Table table, Attribute attribute) {
        return map(stored, table, attribute, 1);
    }

    private @Nullable MappedColumn map(StoredTable stored, Table table, Attribute attribute, int depth) {
        MappedColumn plain = stored.map(table, attribute, ReferenceSpelling.NONE);
        if (plain == null || depth > DEEPEST) {
            return plain;
        }
        boolean manySpellings = types.hasManySpellings(plain.stored(), plain.type());
        for (ForeignKey key : table.entity().foreignKeys()) {
            int place = key.attributes().stream().map(Attribute::index).toList().indexOf(attribute.index());
            boolean applies = place >= 0
                    && !key.isList()
                    && key.target().model() == table.entity().model()
                    && (manySpellings || (key.matchesByCollation() && plain.isText()));
            ReferenceSpelling spelling = applies ? spelling(stored, table, key, place, depth) : null;
            if (spelling != null) {
                return stored.map(table, attribute, spelling);
            }
        }
        return plain;
    }

    private @Nullable ReferenceSpelling spelling(
            StoredTable stored, Table table, ForeignKey key, int place, int depth) {
        Table target = key.target().tables().stream()
                .filter(each -> each.columns().containsAll(key.targetAttributes()))
                .findFirst()
                .orElse(null);
        StoredTable storedTarget = target == null || key.target().isAbstract() ? null : tables.apply(target);
        if (target == null || storedTarget == null) {
            return null;
        }
        List<MappedColumn> held = new ArrayList<>();
        List<MappedColumn> referred = new ArrayList<>();
        for (int i = 0; i < key.attributes().size(); i++) {
            MappedColumn from = stored.map(table, key.attributes().get(i), ReferenceSpelling.NONE);
            MappedColumn to = map(storedTarget, target, key.targetAttributes().get(i), depth + 1);
            if (from == null || to == null) {
                return null;
            }
            held.add(from);
            referred.add(to);
        }
        String alias = "eof_target" + depth;
        String from = " FROM " + storedTarget.quoted() + " " + alias + " WHERE ";
        MappedColumn own = held.get(place);
        MappedColumn theirs = referred.get(place);
        if (!own.isText()) {
            return new ReferenceSpelling(
                    null,
                    false,
                    "(SELECT COALESCE((SELECT " + alias + "." + theirs.quoted() + from
                            + theirs.equalTo(alias + ".", "eof_given") + "), eof_given) FROM (SELECT ? AS eof_given))");
        }
        // The target's column stands on the left, where it decides the collation.
        return new ReferenceSpelling(
                holder -> "COALESCE((SELECT MIN(" + unpadded(own, theirs, theirs.value(alias + ".")) + ")" + from
                        + IntStream.range(0, held.size())
                                .mapToObj(i -> alias + "." + referred.get(i).quoted() + " = "
                                        + unpadded(
                                                held.get(i),
                                                referred.get(i),
                                                holder + held.get(i).quoted()))
                                .collect(Collectors.joining(" AND "))
                        + "), " + holder + own.quoted() + ")",
                types.collateAlike(own.stored(), theirs.stored()),
                "?");
    }

    /** A {@code CHAR} ignores trailing spaces, which a holder of varying length would take for a part of the key. */
    private static String unpadded(MappedColumn holder, MappedColumn target, String text) {
        return holder.stored().kind() == ColumnKind.TEXT ? TypeMapping.unpadded(target.stored(), text) : text;
    }
}
