package dev.eof.access.introspection;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.naming.Spellings;
import dev.eof.access.support.SystemTableNames;
import dev.eof.access.support.TableFileNames;
import dev.eof.api.QueryException;
import dev.eof.api.internal.Names;
import dev.eof.api.model.ConnectionSettings;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;

/** Picks the tables that the user named, or all but EOF's own, and remembers what there was. */
final class TableChoice implements Predicate<TableDescription.Name> {
    private final List<String> wanted;
    private final Set<TableDescription.Name> seen = new LinkedHashSet<>();

    TableChoice(List<String> wanted) {
        this.wanted = wanted;
    }

    /** Those of the connection's own schema come first, and so get the plain names. */
    List<TableDescription> describe(Adaptor adaptor, ConnectionSettings connection) {
        List<TableDescription> tables = adaptor.describeTables(this).stream()
                .sorted(Comparator.comparing((TableDescription table) ->
                                Objects.toString(table.name().schema(), ""))
                        .thenComparing(table -> table.name().name()))
                .toList();
        for (String name : wanted) {
            if (seen.stream().noneMatch(table -> matches(name, table))) {
                throw new QueryException("There is no table, collection or file '" + name + "' in " + connection + "."
                        + Names.suggest(
                                name, seen.stream().map(Object::toString).toList()));
            }
        }
        return tables;
    }

    @Override
    public boolean test(TableDescription.Name table) {
        if (SystemTableNames.isReserved(table.name())) {
            return false;
        }
        seen.add(table);
        return wanted.isEmpty() || wanted.stream().anyMatch(name -> matches(name, table));
    }

    private static boolean matches(String name, TableDescription.Name table) {
        List<String> spellings = List.of(Spellings.fold(table.name()), Spellings.fold(table.toString()));
        return spellings.contains(Spellings.fold(name))
                || spellings.contains(Spellings.fold(TableFileNames.withoutExtension(name)));
    }
}
