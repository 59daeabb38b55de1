package dev.eof.adaptor.mongodb.migration;

import dev.eof.access.adaptor.ExistingTable;
import dev.eof.access.adaptor.StoredValue;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.mongodb.codec.Encoder;
import dev.eof.adaptor.mongodb.schema.WantedIndex;
import dev.eof.adaptor.mongodb.schema.WantedIndexes;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Index;
import dev.eof.api.spi.Cursor;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** A collection as a migration finds it. Its indexes and its validator are judged as they will be once they have followed the renames. */
final class ExistingCollection implements ExistingTable {
    private static final int BATCH_SIZE = 5000;

    final TableDefinition definition;
    final CollectionInfo info;
    final Renames renames;
    final StoredFields fields;
    private final MigrationSession session;
    private final List<String> names;
    private final WantedIndexes wanted;
    private final Marks marks;
    private @Nullable List<IndexMove> moves;

    /** The first of the names is that of the collection which the information is about. */
    ExistingCollection(MigrationSession session, TableDefinition definition, List<String> names, CollectionInfo info) {
        this.session = session;
        this.definition = definition;
        this.names = List.copyOf(names);
        this.info = info;
        this.renames = new Renames(definition.columns());
        this.fields = new StoredFields(definition.columns());
        this.wanted = new WantedIndexes(definition);
        this.marks = new Marks(session, definition.table());
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public boolean isFixed() {
        return info.isView();
    }

    @Override
    public Optional<Column> column(Attribute attribute) {
        return Optional.of(new Column(List.of(attribute.externalName()), Standing.UNDECLARED, Standing.UNDECLARED));
    }

    @Override
    public Standing uniqueKey(List<Attribute> columns) {
        if (!showsIndexes() || !WantedIndexes.areAddressable(columns)) {
            return Standing.UNDECLARED;
        }
        WantedIndex index = wanted.unique(columns);
        if (WantedIndexes.isOnId(index)) {
            return info.keepsUnique(columns) ? Standing.MET : Standing.UNDECLARED;
        }
        if (loosening(columns).isPresent()) {
            return Standing.UNMET;
        }
        if (info.keepsUnique(columns)) {
            return Standing.MET;
        }
        // Where no index can be unique, a plain one serves the look for duplicates.
        boolean canBeUnique = index.allowedIn(info).unique() && !info.shardKey().isUnknown();
        boolean isServed = has(index.allowedIn(info)) || has(WantedIndex.plain(index.key()));
        boolean isImitation = index.partial() != null && !session.features().sessions();
        return isImitation || (!canBeUnique && isServed) ? Standing.UNDECLARED : Standing.UNMET;
    }

    /** EOF's index for attributes that were required takes two nulls for duplicates, so it goes when one becomes optional. */
    Optional<IndexMove> loosening(List<Attribute> columns) {
        WantedIndex index = wanted.unique(columns).allowedIn(info);
        BsonDocument optional = index.partial();
        return indexes().stream()
                .filter(existing -> IndexMove.nameOf(existing).equals(index.name())
                        && optional != null
                        && !existing.getDocument("partialFilterExpression", new BsonDocument())
                                .keySet()
                                .containsAll(optional.keySet()))
                .findFirst()
                .map(existing -> new IndexMove(index.name(), index.specification()));
    }

    @Override
    public Standing index(Index index) {
        if (!showsIndexes() || !WantedIndexes.areAddressable(index.attributes())) {
            return Standing.UNDECLARED;
        }
        return has(WantedIndexes.of(index)) ? Standing.MET : Standing.UNMET;
    }

    @Override
    public List<String> missingParts() {
        List<String> parts = new ArrayList<>();
        moves().forEach(move -> parts.add("the index " + IndexMove.nameOf(move.index()) + " on the renamed fields"));
        if (!validator().equals(renamedValidator()) && !isFixed()) {
            parts.add("the validator's rules for the renamed fields");
        }
        missingIndexes().forEach(index -> parts.add("the index " + index.name()));
        return parts;
    }

    /** The indexes that are missing, of those about which the access layer does not ask. */
    List<WantedIndex> missingIndexes() {
        if (!showsIndexes()) {
            return List.of();
        }
        List<WantedIndex> indexes = new ArrayList<>(wanted.ofEmbeddedEntities());
        for (List<Attribute> key : definition.uniqueKeys()) {
            if (WantedIndexes.areAddressable(key)
                    && indexes().stream()
                            .map(IndexMove::nameOf)
                            .anyMatch(wanted.unique(key).name()::equals)) {
                wanted.companionOf(key).ifPresent(indexes::add);
            }
        }
        List<Attribute> key = definition.table().primaryKey();
        if (uniqueKey(key) == Standing.UNMET) {
            indexes.add(0, wanted.unique(key).allowedIn(info));
        }
        return indexes.stream().filter(index -> !has(index)).toList();
    }

    private boolean has(WantedIndex index) {
        return WantedIndexes.isOnId(index) || indexes().stream().anyMatch(index::isServedBy);
    }

    /** A view has none, and an account that may not list them is shown none. */
    private boolean showsIndexes() {
        return !info.indexes().isEmpty() || info.kind() == CollectionInfo.Kind.TIME_SERIES;
    }

    /** The indexes that have former names of fields, and those that a killed step had yet to make again. */
    List<IndexMove> moves() {
        if (moves == null) {
            Map<String, IndexMove> found = new LinkedHashMap<>();
            info.indexes().stream()
                    .filter(index -> !index.getDocument("key").containsKey(IndexActions.STAND_IN))
                    .flatMap(index -> IndexMove.of(index, renames, info.indexes()).stream())
                    .forEach(move -> found.put(move.former(), move));
            for (BsonDocument owed : showsIndexes() ? marks.owedIndexes() : List.<BsonDocument>of()) {
                found.put(IndexMove.nameOf(owed), new IndexMove(IndexMove.nameOf(owed), owed));
            }
            moves = List.copyOf(found.values());
        }
        return moves;
    }

    /** The indexes after the {@link #moves}. */
    List<BsonDocument> indexes() {
        Set<String> going = moves().stream().map(IndexMove::former).collect(Collectors.toSet());
        return Stream.concat(
                        info.indexes().stream().filter(index -> !going.contains(IndexMove.nameOf(index))),
                        moves().stream().map(IndexMove::index))
                .toList();
    }

    BsonDocument validator() {
        return info.options().getDocument("validator", new BsonDocument());
    }

    BsonDocument renamedValidator() {
        return new RenamedFilters(renames).filter(validator());
    }

    @Override
    public Cursor<StoredValue[]> rows(List<Attribute> columns) {
        BsonDocument projection = StoredFields.projection(columns);
        return session.open(
                        definition.table(),
                        () -> session.collection(names.get(0))
                                .find(RawBsonDocument.class)
                                .projection(projection)
                                .batchSize(BATCH_SIZE)
                                .cursor())
                .map(document -> fields.row(document, columns));
    }

    @Override
    public boolean willHold(List<Attribute> path, Object value) {
        try {
            Encoder.encode(Renames.memberOf(path.get(path.size() - 1)), value);
            return true;
        } catch (UnsupportedByStoreException e) {
            return false;
        }
    }

    @Override
    public boolean isBeingAdded(List<Attribute> path) {
        return marks.isBeingAdded(path);
    }
}
