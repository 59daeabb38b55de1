package dev.eof.adaptor.csv.migration;

import dev.eof.access.adaptor.SchemaChange;
import dev.eof.adaptor.csv.format.Header;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.table.ColumnCodec;
import dev.eof.adaptor.csv.table.TableFile;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What becomes of a file's header: the names that change, and the columns that are added. */
final class NewHeader {
    /** The names that are written anew, by their positions. */
    final SortedMap<Integer, String> renamed = new TreeMap<>();

    final List<Attribute> added;

    /** Where the added columns go: at the end, but before the empty columns that a separator after each line makes. */
    final int at;

    private final FoundFile found;
    private final Layout layout;

    NewHeader(FoundFile found, List<SchemaChange.OfColumn> changes, List<Attribute> added) {
        this.found = found;
        this.layout = found.file.layout();
        Header header = layout.header();
        if (found.isStrange()) {
            throw refusal("it has none of the model's columns, but "
                    + ColumnCodec.quote(String.join(", ", header.labels()), 400)
                    + ". Check the externalNames, and the connection settings header, headerLine and separator.");
        }
        this.added = header.isWritten()
                ? added
                : added.stream()
                        .sorted(Comparator.comparingInt(NewHeader::numberOf))
                        .toList();
        this.at = added.isEmpty() || header.namedWidth() == header.width() || usesUnnamedEnd()
                ? header.width()
                : header.namedWidth();
        for (SchemaChange.OfColumn change : changes) {
            if (change instanceof SchemaChange.RenameColumn) {
                renamed.put(
                        found.codec(change.attribute()).position(),
                        change.attribute().externalName());
            }
        }
        if (header.isWritten()) {
            keepLabels();
            Stream.concat(renamed.values().stream(), TableFile.names(added).stream())
                    .forEach(this::requireWritable);
        } else {
            requirePositions();
        }
    }

    private static int numberOf(Attribute column) {
        String digits = column.externalName().replaceAll("\\D", "");
        return digits.isEmpty() || digits.length() > 5 ? 0 : Integer.parseInt(digits);
    }

    private boolean usesUnnamedEnd() {
        int named = layout.header().namedWidth();
        return found.matches.positions().values().stream().anyMatch(position -> position >= named)
                || found.rows()
                                .map(row -> row.fields().isBlankFrom(named, true) ? null : row)
                                .next()
                        != null;
    }

    /** Once {@code Phone 1} has another name, the other {@code Phone} is {@code Phone 2} only if the header says so. */
    private void keepLabels() {
        List<String> names = new ArrayList<>(layout.header().names());
        renamed.forEach(names::set);
        List<String> labels = Header.of(names, 1).labels();
        found.matches.positions().forEach((name, position) -> {
            if (!labels.get(position).equals(layout.header().labels().get(position))) {
                renamed.putIfAbsent(position, name);
            }
        });
    }

    private void requireWritable(String name) {
        if (!layout.punctuation().holds(name) || !layout.encoding().holds(name)) {
            throw refusal("its "
                    + (layout.encoding().holds(name)
                            ? "lack of quotes"
                            : "encoding " + layout.encoding().charset()) + " does not allow the column name '" + name
                    + "'. Choose another externalName.");
        }
    }

    private void requirePositions() {
        if (!renamed.isEmpty()) {
            throw refusal("it has no header, so its columns are known by their places. Keep the externalName '"
                    + Header.unnamed(renamed.firstKey()) + "', and change only the attribute's name.");
        }
        for (int i = 0; i < added.size(); i++) {
            if (!Header.fold(added.get(i).externalName()).equals(Header.fold(Header.unnamed(at + i)))) {
                throw refusal("it has no header, so its columns are known by their places. Give " + added.get(i)
                        + " the externalName '" + Header.unnamed(at + i) + "'.");
            }
        }
    }

    /** The position that a column is to have. */
    int positionOf(Attribute column) {
        return added.contains(column)
                ? at + added.indexOf(column)
                : found.codec(column).position();
    }

    UnsupportedByStoreException refusal(String reason) {
        return new UnsupportedByStoreException("Cannot migrate " + found.file.file() + ": " + reason);
    }
}
