package dev.eof.adaptor.mongodb.migration;

import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.schema.WantedIndex;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonString;

/**
 * An index that is to give way to another, as both are listed. The server can neither change an index nor rename it.
 *
 * @param former the name of the one that goes
 */
record IndexMove(String former, BsonDocument index) {
    /** The move of an index to the present names of its fields, if it has former ones. */
    static Optional<IndexMove> of(BsonDocument listed, Renames renames, List<BsonDocument> all) {
        BsonDocument index = listed.clone();
        for (String part : List.of("key", "weights", "wildcardProjection")) {
            if (listed.get(part) instanceof BsonDocument fields) {
                BsonDocument renamed = new BsonDocument();
                fields.forEach((path, value) -> renamed.put(renames.present(path), value));
                index.put(part, renamed.size() == fields.size() ? renamed : fields);
            }
        }
        if (listed.get("partialFilterExpression") instanceof BsonDocument filter) {
            index.put("partialFilterExpression", new RenamedFilters(renames).filter(filter));
        }
        if (index.equals(listed) || CollectionInfo.fieldsOf(listed).equals(List.of(FieldPaths.ID))) {
            return Optional.empty();
        }
        // The server refuses an index that another name already stands for, and a name that is in use.
        String wanted = presentName(listed, index, renames);
        String name = all.stream()
                .filter(other -> areAlike(other, index))
                .map(IndexMove::nameOf)
                .findFirst()
                .orElse(all.stream().map(IndexMove::nameOf).anyMatch(wanted::equals) ? nameOf(listed) : wanted);
        return Optional.of(new IndexMove(nameOf(listed), index.append("name", new BsonString(name))));
    }

    static String nameOf(BsonDocument index) {
        return index.getString("name").getValue();
    }

    private static boolean areAlike(BsonDocument one, BsonDocument other) {
        return CollectionInfo.fieldsOf(one).equals(CollectionInfo.fieldsOf(other))
                && one.clone().append("name", other.getString("name")).equals(other);
    }

    /** A name that EOF or a driver made of the fields follows them. One that somebody chose stays. */
    private static String presentName(BsonDocument listed, BsonDocument index, Renames renames) {
        String name = nameOf(listed);
        if (name.startsWith(WantedIndex.PREFIX)) {
            String prefix = CollectionInfo.isOurs(listed) ? CollectionInfo.UNIQUE_PREFIX : WantedIndex.PREFIX;
            return Stream.of(name.substring(prefix.length()).split("\\+", -1))
                    .map(field ->
                            field.startsWith("-") ? "-" + renames.present(field.substring(1)) : renames.present(field))
                    .collect(Collectors.joining("+", prefix, ""));
        }
        return name.equals(driversName(listed)) ? driversName(index) : name;
    }

    private static String driversName(BsonDocument index) {
        return index.getDocument("key").entrySet().stream()
                .map(field -> field.getKey() + "_"
                        + (field.getValue() instanceof BsonString kind
                                ? kind.getValue()
                                : field.getValue().asNumber().intValue()))
                .collect(Collectors.joining("_"));
    }

    /** Whether it must be dropped before it can be made again. */
    boolean keepsName() {
        return former.equals(nameOf(index));
    }
}
