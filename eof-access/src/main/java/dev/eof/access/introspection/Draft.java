package dev.eof.access.introspection;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.modelfile.NodeBuilder;
import dev.eof.access.naming.NameLookup;
import dev.eof.access.naming.Spellings;
import dev.eof.api.internal.Variables;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.FieldForm;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.spi.reader.ModelDocument;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The entity for one table, while it is being written. */
final class Draft {
    private static final int MOST_DIGITS = 1000;
    private static final int NANOSECONDS = 9;

    final String name;
    final TableDescription table;
    final List<NodeBuilder> relationships = new ArrayList<>();

    /** The entities that stand for some of its columns, by the column's name. */
    final Map<String, Draft> embedded = new LinkedHashMap<>();

    /** Null unless it is embedded. */
    private final @Nullable NodeBuilder embeddedIn;

    private final Map<String, String> attributeNames;
    private final List<ColumnDescription> columns;
    private final List<String> key;
    private final boolean readOnly;

    Draft(String name, TableDescription table) {
        this(name, table, null);
    }

    private Draft(String name, TableDescription table, @Nullable NodeBuilder embeddedIn) {
        this.name = name;
        this.embeddedIn = embeddedIn;
        this.table = table;
        List<String> declared = table.keys().primary().isEmpty()
                ? uniqueKeyWithoutNulls()
                : table.keys().primary();
        boolean lacksKey = declared.isEmpty() && embeddedIn == null;
        this.key = lacksKey ? List.of(TableDescription.CONTENT) : declared;
        this.readOnly = table.readOnly() || lacksKey;
        this.columns = new ArrayList<>(table.columns());
        if (lacksKey) {
            columns.add(ColumnDescription.of(TableDescription.CONTENT, ValueType.STRING));
        }
        this.attributeNames = names(columns);
    }

    /** The entity for the documents in one of another's columns. Its {@link #table} describes that column. */
    static Draft embeddedIn(Draft owner, ColumnDescription column, String name) {
        Set<String> taken = new HashSet<>();
        names(column.fields()).values().forEach(field -> taken.add(field.toLowerCase(Locale.ROOT)));
        NodeBuilder declaration = newNode()
                .put("entity", owner.name)
                .put("name", requireNonNull(owner.attributeNames.get(column.name())))
                .put("owner", Spellings.claim(taken, List.of("owner", "owner" + owner.name)));
        if (!column.isList()) {
            declaration.put("toMany", false);
        }
        TableDescription fields = new TableDescription(
                new TableDescription.Name(null, column.name()),
                owner.table.basis(),
                false,
                column.fields(),
                TableDescription.Keys.of(List.of()),
                List.of());
        return new Draft(name, fields, declaration);
    }

    /** Starts an object of the model, which has no file and line to be located at. */
    static NodeBuilder newNode() {
        return new NodeBuilder("introspection");
    }

    /** The model that has these entities. */
    static ModelDocument document(String name, ConnectionSettings connection, Collection<Draft> drafts) {
        NodeBuilder settings = newNode().put("url", connection.url());
        connection.asMap().forEach(settings::put);
        if (connection.resolved().url().equals(connection.url())) {
            settings.put("url", Variables.literal(connection.url()));
        }
        NodeBuilder model = newNode()
                .put("formatVersion", 1)
                .put("name", name)
                .put("connection", settings)
                .putUnlessEmpty(
                        "entities",
                        drafts.stream()
                                .filter(draft -> draft.embeddedIn == null)
                                .flatMap(draft -> draft.toNodes(draft.name))
                                .toList());
        return new ModelDocument(model.node(), connection.directory(), List.of());
    }

    /** The name of its table. An embedded entity has none but its own. */
    String nameInStore() {
        return embeddedIn == null ? table.name().toString() : name;
    }

    /** The column of this name, in the model's spelling or the store's. */
    Optional<ColumnDescription> column(String wanted) {
        return NameLookup.among(
                wanted.strip(),
                columns,
                column -> requireNonNull(attributeNames.get(column.name())),
                ColumnDescription::name);
    }

    /** Whether the store keeps some columns unique, by which a row can be found. */
    boolean hasKey() {
        return !key.contains(TableDescription.CONTENT);
    }

    /** Whether the key is a guess that its name does not bear out. */
    boolean hasDoubtfulKey() {
        return table.keys().guessed() && key.size() == 1 && !table.name().suggestsKey(key.get(0));
    }

    /** Gives an attribute its column's other type, if it has one that joins this type, and returns whether it did. */
    boolean retype(Attribute attribute, ValueType toJoin) {
        int at = columnThatJoins(attribute, toJoin);
        if (at >= 0) {
            ColumnDescription column = columns.get(at);
            columns.set(at, column.withTypes(requireNonNull(column.otherType()), null));
        }
        return at >= 0;
    }

    /** Whether all of an attribute's values were seen, and cannot be read as a type. */
    boolean isKnownToDiffer(Attribute attribute, ValueType type) {
        return table.basis() == TableDescription.Basis.ALL_ROWS
                && table.columns().stream()
                        .filter(column -> attribute.name().equals(attributeNames.get(column.name())))
                        .noneMatch(column -> column.type().joins(type) || otherTypeJoins(column, type));
    }

    private int columnThatJoins(Attribute attribute, ValueType type) {
        return IntStream.range(0, columns.size())
                .filter(i -> attribute
                        .name()
                        .equals(attributeNames.get(columns.get(i).name())))
                .filter(i -> otherTypeJoins(columns.get(i), type))
                .findFirst()
                .orElse(-1);
    }

    private static boolean otherTypeJoins(ColumnDescription column, ValueType type) {
        ValueType other = column.otherType();
        return other != null && other.joins(type);
    }

    /** The names of the attributes for some columns; empty unless every one is mapped. */
    List<String> attributes(List<String> names) {
        return attributeNames.keySet().containsAll(names)
                ? names.stream().map(attributeNames::get).toList()
                : List.of();
    }

    List<String> keyAttributes() {
        return attributes(key);
    }

    /** Its own declaration, and then those of the entities inside it. */
    private Stream<NodeBuilder> toNodes(String impliedExternalName) {
        return Stream.concat(
                Stream.of(toNode(impliedExternalName)),
                embedded.entrySet().stream()
                        .flatMap(
                                inner -> inner.getValue().toNodes(requireNonNull(attributeNames.get(inner.getKey())))));
    }

    private NodeBuilder toNode(String impliedExternalName) {
        String externalName = table.name().name();
        NodeBuilder entity = newNode()
                .put("name", name)
                .putIf(!externalName.equals(impliedExternalName), "externalName", externalName);
        Optional.ofNullable(embeddedIn).ifPresent(declaration -> entity.put("embeddedIn", declaration));
        Optional.ofNullable(table.name().schema()).ifPresent(schema -> entity.put("schema", schema));
        entity.flag("readOnly", readOnly);
        entity.putUnlessEmpty("primaryKey", keyAttributes());
        // A year or a postal code may identify rows, but the next one up is not ours to invent.
        KeyGenerator generator =
                hasDoubtfulKey() ? KeyGenerator.APPLICATION : table.keys().generator();
        if (generator != KeyGenerator.AUTO) {
            entity.put("keyGenerator", Spellings.lowerCamel(generator.name()));
        }
        Optional.ofNullable(table.keys().sequence()).ifPresent(sequence -> entity.put("sequence", sequence));
        entity.putUnlessEmpty(
                "unique",
                table.keys().unique().stream()
                        .filter(unique -> !Set.copyOf(unique).equals(Set.copyOf(key)))
                        .map(this::attributes)
                        .filter(names -> !names.isEmpty())
                        .distinct()
                        .toList());
        entity.putUnlessEmpty("attributes", attributeNodes(columns, embedded.keySet()));
        entity.putUnlessEmpty("relationships", relationships);
        return entity;
    }

    private List<String> uniqueKeyWithoutNulls() {
        List<String> neverNull = table.columns().stream()
                .filter(ColumnDescription::refusesNull)
                .map(ColumnDescription::name)
                .toList();
        return table.keys().unique().stream()
                .filter(neverNull::containsAll)
                .findFirst()
                .orElse(List.of());
    }

    /** A column that is already spelt as an attribute keeps its name, whatever comes before it. */
    private static Map<String, String> names(List<ColumnDescription> columns) {
        Set<String> taken = new HashSet<>();
        Map<String, String> names = new HashMap<>();
        columns.stream()
                .map(ColumnDescription::name)
                .sorted(Comparator.comparing(column -> !column.equals(wantedName(column))))
                .forEach(column -> names.put(column, Spellings.claim(taken, List.of(wantedName(column)))));
        return names;
    }

    private static String wantedName(String column) {
        return switch (column) {
            case TableDescription.POSITION -> "rowNumber";
            case TableDescription.CONTENT -> "rowKey";
            default -> Spellings.lowerCamel(column);
        };
    }

    private static List<NodeBuilder> attributeNodes(List<ColumnDescription> columns, Set<String> leftOut) {
        Map<String, String> names = names(columns);
        return columns.stream()
                .filter(column -> !leftOut.contains(column.name()))
                .map(column -> attributeNode(requireNonNull(names.get(column.name())), column))
                .toList();
    }

    private static NodeBuilder attributeNode(String name, ColumnDescription column) {
        NodeBuilder attribute = named(name, column.name());
        ValueType type = column.type();
        if (column.isList()) {
            attribute.put("type", ValueType.LIST.toString());
        }
        attribute.put(column.isList() ? "elementType" : "type", type.toString());
        if ((type == ValueType.STRING || type == ValueType.BYTES) && column.size() != ColumnDescription.ANY) {
            attribute.put("width", column.size());
        } else if (type.hasTime() && column.scale() < NANOSECONDS) {
            attribute.put("precision", column.scale());
        } else if (type == ValueType.DECIMAL
                && column.size() <= MOST_DIGITS
                && column.scale() >= 0
                && column.scale() <= column.size()) {
            attribute.put("precision", column.size());
            attribute.put("scale", column.scale());
        }
        attribute.putIf(
                column.form() != FieldForm.USUAL,
                "form",
                Spellings.lowerCamel(column.form().name()));
        attribute.flag("verbatim", column.verbatim());
        attribute.flag("required", column.refusesNull());
        attribute.flag("readOnly", column.presence() == ColumnDescription.Presence.COMPUTED);
        attribute.flag("storeDefault", column.hasDefault());
        if (column.name().equals(TableDescription.CONTENT)) {
            attribute.put("classProperty", false);
        }
        attribute.putUnlessEmpty("attributes", attributeNodes(column.fields(), Set.of()));
        return attribute;
    }

    private static NodeBuilder named(String name, String externalName) {
        return newNode().put("name", name).putIf(!name.equals(externalName), "externalName", externalName);
    }
}
