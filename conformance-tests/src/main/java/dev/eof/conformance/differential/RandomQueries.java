package dev.eof.conformance.differential;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.FlattenedAttribute;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Makes random qualifiers, sorts and pages for the kit's model. */
final class RandomQueries {
    private static final List<String> ENTITIES = List.of("Item", "Item", "Item", "Owner", "Owner", "Label", "Part");
    private static final List<Operator> RELATIONS = List.of(
            Operator.EQUAL,
            Operator.NOT_EQUAL,
            Operator.LESS,
            Operator.LESS_OR_EQUAL,
            Operator.GREATER,
            Operator.GREATER_OR_EQUAL);

    /** A key path, and the scalar at its end. */
    private record KeyPath(String keys, Attribute end) {}

    private final ModelGroup models;
    private final Random random;
    private final boolean computes;

    /** With {@code computes}, paths end in derived attributes and aggregates too, and some fetches are reports. */
    RandomQueries(ModelGroup models, Random random, boolean computes) {
        this.computes = computes;
        this.models = models;
        this.random = random;
    }

    FetchSpecification<EnterpriseObject> next() {
        Entity entity = models.entity(oneOf(ENTITIES));
        List<SortOrdering> orderings = new ArrayList<>();
        for (int levels = random.nextInt(3); levels > 0; levels--) {
            KeyPath path = path(entity, false);
            orderings.add(
                    new SortOrdering(path.keys, random.nextBoolean(), path.end.type() == ValueType.STRING && oneIn(3)));
        }
        FetchSpecification<EnterpriseObject> fetch = FetchSpecification.of(entity.name())
                .where(oneIn(10) ? Qualifier.all() : qualifier(entity, 3))
                .orderBy(orderings);
        fetch = computes && oneIn(2) ? report(entity, fetch) : fetch;
        fetch = oneIn(3) ? fetch.limit(random.nextInt(15)) : fetch;
        return oneIn(5) ? fetch.offset(random.nextInt(8)) : fetch;
    }

    private FetchSpecification<EnterpriseObject> report(Entity entity, FetchSpecification<EnterpriseObject> rows) {
        List<String> keyPaths = Stream.concat(
                        Stream.generate(() -> path(entity, false).keys).limit(random.nextInt(3)),
                        Stream.generate(() -> aggregate(entity, true)).limit(1L + random.nextInt(2)))
                .distinct()
                .toList();
        FetchSpecification<EnterpriseObject> some = oneIn(2) ? rows : FetchSpecification.of(entity.name());
        return some.rawRows(keyPaths.toArray(String[]::new))
                .orderBy(new SortOrdering(oneOf(keyPaths), random.nextBoolean(), oneIn(4)));
    }

    /** An aggregate and the path after it. Doubles are added up over one to-many only, since each rounds its sum. */
    private String aggregate(Entity members, boolean mayGoOn) {
        String operator = oneOf(List.of("@count", "@sum", "@sum", "@avg", "@min", "@max"));
        if (operator.equals("@count") && !oneIn(3)) {
            return operator;
        }
        boolean adds = operator.equals("@sum") || operator.equals("@avg");
        return Stream.generate(() -> path(members, mayGoOn && oneIn(3)))
                .filter(path -> !adds
                        || (path.end.type().isNumber()
                                && (path.end.type() != ValueType.DOUBLE || !path.keys.contains("."))))
                .map(path -> operator + "." + path.keys)
                .findFirst()
                .orElseThrow();
    }

    /** A derived attribute, or an aggregate of a to-many. */
    private KeyPath computed(Entity start, String lead, Entity entity) {
        List<String> keys = new ArrayList<>();
        for (Property property : entity.properties()) {
            if (property instanceof FlattenedAttribute || (property instanceof Relationship step && step.isToMany())) {
                keys.add(property.name());
            }
        }
        String key = oneOf(keys);
        if (entity.property(key) instanceof Relationship step) {
            key += "." + aggregate(step.destination(), false);
        }
        List<Property> path = start.path(lead + key);
        return new KeyPath(lead + key, (Attribute) path.get(path.size() - 1));
    }

    private Qualifier qualifier(Entity entity, int depth) {
        return switch (depth == 0 ? -1 : random.nextInt(9)) {
            case 0 -> qualifier(entity, depth - 1).and(qualifier(entity, depth - 1));
            case 1, 2 -> qualifier(entity, depth - 1).or(qualifier(entity, depth - 1));
            case 3 -> qualifier(entity, depth - 1).not();
            case 4 -> {
                Relationship step = oneOf(entity.relationships());
                yield new Qualifier.Exists(
                        step.name(), oneIn(5) ? Qualifier.all() : qualifier(step.destination(), depth - 1));
            }
            default -> comparison(entity);
        };
    }

    private Qualifier comparison(Entity entity) {
        KeyPath path = path(entity, true);
        if (path.end.type() == ValueType.STRING && oneIn(2)) {
            return new Qualifier.Comparison(
                    path.keys, oneIn(2) ? Operator.LIKE : Operator.CASE_INSENSITIVE_LIKE, pattern());
        }
        return switch (random.nextInt(9)) {
            case 0 -> new Qualifier.Comparison(path.keys, oneIn(2) ? Operator.EQUAL : Operator.NOT_EQUAL, null);
            case 1 ->
                new Qualifier.Comparison(
                        path.keys,
                        Operator.IN,
                        Stream.generate(() -> literal(path.end))
                                .limit(random.nextInt(6))
                                .toList());
            case 2 ->
                new Qualifier.Comparison(path.keys, Operator.BETWEEN, List.of(literal(path.end), literal(path.end)));
            case 3 -> new Qualifier.Comparison(path.keys, oneOf(RELATIONS), Key.of(comparableWith(path, entity).keys));
            default -> new Qualifier.Comparison(path.keys, oneOf(RELATIONS), literal(path.end));
        };
    }

    private KeyPath comparableWith(KeyPath path, Entity entity) {
        ValueType type = path.end.type();
        return Stream.generate(() -> path(entity, true))
                .limit(20)
                .filter(other -> other.end.type() == type
                        || (type.isNumber() && other.end.type().isNumber()))
                .findFirst()
                .orElse(path);
    }

    private KeyPath path(Entity start, boolean toMany) {
        StringBuilder keys = new StringBuilder();
        Entity entity = start;
        for (int steps = 0; steps < 3 && oneIn(3); steps++) {
            Relationship step = oneOf(entity.relationships());
            if (toMany || !step.isToMany()) {
                keys.append(step.name()).append('.');
                entity = step.destination();
            }
        }
        if (computes && oneIn(3)) {
            KeyPath computed = computed(start, keys.toString(), entity);
            // Two aggregates are enough for one path, and doubles are added up over one to-many only.
            if (computed.keys.split("@", -1).length <= 3
                    && (computed.end.type() != ValueType.DOUBLE || keys.isEmpty())) {
                return computed;
            }
        }
        Attribute end = oneOf(entity.attributes().stream()
                .filter(attribute -> toMany || attribute.type() != ValueType.LIST)
                .toList());
        keys.append(end.name());
        if (end.type() == ValueType.EMBEDDED) {
            Attribute field = oneOf(end.fields());
            return new KeyPath(keys + "." + field.name(), field);
        }
        return new KeyPath(keys.toString(), end.type() == ValueType.LIST ? end.element() : end);
    }

    /** Mostly a value that rows have; otherwise one just beside it, finer than the column can hold. */
    private Object literal(Attribute attribute) {
        Object value = oneOf(HardValues.of(attribute));
        if (!oneIn(5)) {
            return value;
        }
        if (value instanceof Number && !(value instanceof Double)) {
            return new BigDecimal(value.toString()).add(new BigDecimal(oneOf(List.of("0.5", "-1", "1E-12", "-1E-40"))));
        }
        if (value instanceof LocalDateTime dateTime) {
            return dateTime.plusNanos(1);
        }
        if (value instanceof LocalTime time) {
            return time.plusNanos(1);
        }
        return value instanceof Instant instant ? instant.minusNanos(1) : value;
    }

    private String pattern() {
        StringBuilder pattern = new StringBuilder(oneIn(3) ? "*" : "");
        oneOf(HardValues.TEXTS)
                .codePoints()
                .mapToObj(Character::toString)
                .forEach(character ->
                        pattern.append(oneIn(4) ? oneOf(List.of("?", "*", character)) : LikePattern.escape(character)));
        return pattern.append(oneIn(2) ? "*" : "").toString();
    }

    private boolean oneIn(int times) {
        return random.nextInt(times) == 0;
    }

    private <T> T oneOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
