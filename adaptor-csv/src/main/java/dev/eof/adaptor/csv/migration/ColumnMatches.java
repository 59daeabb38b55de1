package dev.eof.adaptor.csv.migration;

import dev.eof.adaptor.csv.format.Header;
import dev.eof.adaptor.csv.table.TableFile;
import dev.eof.api.model.Attribute;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds a table's columns in a header, under their present and their former names. Names match as loosely as in a fetch,
 * but an exact name comes first, so {@code first_name} can be renamed to {@code firstName}, and only once.
 */
final class ColumnMatches {
    private final Header header;
    private final List<String> allNames;

    /** For each external name, the columns that were found, by the name under which each was. */
    private final Map<String, Map<String, Integer>> found = new LinkedHashMap<>();

    /** Attributes that could be any of several columns. */
    private final Set<String> unclear = new HashSet<>();

    ColumnMatches(Header header, List<Attribute> columns) {
        this.header = header;
        this.allNames = namesOf(columns);
        List<Attribute> stored = columns.stream()
                .filter(column -> !TableFile.isRowNumber(column))
                .toList();
        stored.forEach(column -> found.put(column.externalName(), match(column)));
        // A column that one attribute is taking to another name is not there for a newcomer that resembles it.
        Set<Integer> leaving = new HashSet<>();
        found.forEach((present, columnsOf) -> columnsOf.forEach((name, position) -> {
            if (!name.equals(present)) {
                leaving.add(position);
            }
        }));
        found.forEach((present, columnsOf) -> columnsOf
                .entrySet()
                .removeIf(entry -> entry.getKey().equals(present) && leaving.contains(entry.getValue())));
    }

    /** Every name that the columns have or had. */
    static List<String> namesOf(List<Attribute> columns) {
        return Stream.concat(
                        TableFile.names(columns).stream(),
                        columns.stream().flatMap(column -> column.formerNames().stream()))
                .toList();
    }

    private Map<String, Integer> match(Attribute column) {
        Map<String, Integer> matches = new LinkedHashMap<>();
        for (String name : Stream.concat(Stream.of(column.externalName()), column.formerNames().stream())
                .toList()) {
            int exact = header.positionOf(name);
            List<Integer> positions = exact >= 0
                    ? List.of(exact)
                    : header.find(name, allNames).stream()
                            .filter(position -> !matches.containsValue(position)
                                    && !allNames.contains(header.labels().get(position)))
                            .toList();
            if (positions.size() > 1) {
                unclear.add(name);
            } else if (positions.size() == 1) {
                matches.put(name, positions.get(0));
            }
        }
        return matches;
    }

    /** A name that several columns may have. */
    Optional<String> unclearName() {
        return unclear.stream().sorted().findFirst();
    }

    /** Those among an attribute's names under which the header has a column. */
    List<String> namesFound(Attribute column) {
        return List.copyOf(found.getOrDefault(column.externalName(), Map.of()).keySet());
    }

    /** The position of each column that was found, by its present external name. */
    Map<String, Integer> positions() {
        Map<String, Integer> positions = new HashMap<>();
        found.forEach(
                (name, matches) -> matches.values().stream().findFirst().ifPresent(at -> positions.put(name, at)));
        return positions;
    }
}
