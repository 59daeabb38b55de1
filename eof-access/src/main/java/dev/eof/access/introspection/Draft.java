package dev.eof.access.introspection;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.modelfile.NodeBuilder;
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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** The entity for one table, while it is being written. */
final class Draft {
    private static final int MOST_DIGITS = 1000;
    private static final int NANOSECONDS = 9;

    final String name;
    final TableDescription table;
    final List<NodeBuilder> relationships = new ArrayList<>();

    private final Map<String, String> attributeNames;
    private final List<ColumnDescription> columns;
    private final List<String> key;
    private final boolean readOnly;

    Draft(String name, TableDescription table) {
        this.name = name;
        this.table = table;
        List<String> declared = table.keys().primary().isEmpty()
                ? uniqueKeyWithoutNulls()
                : table.keys().primary();
        this.key = declared.isEmpty() ? List.of(TableDescription.CONTENT) : declared;
        this.readOnly = table.readOnly() || declared.isEmpty();
        this.columns = new ArrayList<>(table.columns());
        if (declared.isEmpty()) {
            columns.add(ColumnDescription.of(TableDescription.CONTENT, ValueType.STRING));
        }
        this.attributeNames = names(columns);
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
                .putUnlessEmpty("entities", drafts.stream().map(Draft::toNode).toList());
        return new ModelDocument(model.node(), connection.directory(), List.of());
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

    private NodeBuilder toNode() {
        NodeBuilder entity = named(name, table.name().name());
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
        entity.putUnlessEmpty("attributes", attributeNodes(columns));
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

    private static List<NodeBuilder> attributeNodes(List<ColumnDescription> columns) {
        Map<String, String> names = names(columns);
        return columns.stream()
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
        attribute.putUnlessEmpty("attributes", attributeNodes(column.fields()));
        return attribute;
    }

    private static NodeBuilder named(String name, String externalName) {
        return newNode().put("name", name).putIf(!name.equals(externalName), "externalName", externalName);
    }
}
