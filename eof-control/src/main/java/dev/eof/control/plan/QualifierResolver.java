package dev.eof.control.plan;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.Qualifier.Comparison;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.QueryException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Join;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import dev.eof.control.restriction.Restrictions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns a qualifier into a condition on tables. Its key paths become nested joins, which may still cross stores. */
final class QualifierResolver {
    /** Compares the values of two key paths by reading rows, for the comparisons that no condition can express. */
    @FunctionalInterface
    interface PathComparer {
        /** Returns the primary keys of the rows that match {@code scope} and for which the comparison holds. */
        List<Tuple> keysWhere(
                Entity entity, Condition scope, List<Property> left, Operator operator, List<Property> right);
    }

    /** What the keys of a qualifier start from: a concrete entity, or an embedded object or list element within one. */
    private record Scope(Entity entity, @Nullable Attribute member) {
        List<Property> path(String keyPath) {
            return member == null ? entity.path(keyPath) : member.path(keyPath);
        }

        Condition on(Condition leaf) {
            return member == null ? TableConditions.on(entity, leaf) : leaf;
        }

        Attribute own(Attribute attribute) {
            return member == null && attribute.expression().isEmpty()
                    ? entity.attributes().get(attribute.index())
                    : attribute;
        }
    }

    /** The rest of a qualifier's path, from one concrete entity on. */
    private record Remainder(Entity entity, List<Property> path, Property last, boolean inverted) {}

    /**
     * Where a qualifier's path leads to.
     *
     * @param onNull the answer where a to-one on the way is empty
     * @param test gives the condition at the end
     * @param known what has been resolved. Ways through sub-entities meet again, and must share their conditions, or each
     *     step would multiply the work
     */
    private record End(
            Property last, boolean onNull, Function<Scope, Condition> test, Map<Remainder, Condition> known) {}

    private final Restrictions restrictions;
    private final PathComparer comparer;
    private final IdentityHashMap<Qualifier, Map<Remainder, Condition>> resolved = new IdentityHashMap<>(2);

    QualifierResolver(Restrictions restrictions, PathComparer comparer) {
        this.restrictions = restrictions;
        this.comparer = comparer;
    }

    /** Returns the condition, on a concrete entity's main table, for the rows that belong to it and match a qualifier. */
    Condition resolve(Entity entity, Qualifier qualifier) {
        return Condition.and(
                List.of(membership(entity), resolve(new Scope(entity, null), qualifier, Condition.always())));
    }

    /** Returns the condition for those rows among some that match a qualifier. It reads no others to compare key paths. */
    Condition resolveAmong(Entity entity, Qualifier qualifier, Condition some) {
        return Condition.and(List.of(some, resolve(new Scope(entity, null), qualifier, some)));
    }

    /** Returns the condition that tells a concrete entity's visible rows from all others in its main table. */
    Condition membership(Entity entity) {
        Embedding embedding = entity.embedding().orElse(null);
        Restrictions opposite = restrictions.opposite();
        if (embedding != null && opposite != null) {
            return new QualifierResolver(opposite, comparer).membership(entity).not();
        }
        return embedding == null || !restrictions.hidesSomeOf(embedding.owner())
                ? ownMembership(entity)
                : Condition.and(List.of(ownMembership(entity), hasVisibleOwner(embedding)));
    }

    QualifierResolver unrestricted() {
        return new QualifierResolver(Restrictions.NONE, comparer);
    }

    Condition restrictionOf(Entity entity) {
        return restrictions.conditionOf(entity);
    }

    private Condition hasVisibleOwner(Embedding embedding) {
        Relationship down = embedding.relationship();
        return Condition.or(embedding.owner().concreteEntities().stream()
                .map(owner -> TableConditions.joined(
                        down.destinationAttributes(), owner, down.sourceAttributes(), membership(owner)))
                .toList());
    }

    private Condition ownMembership(Entity entity) {
        if (entity.restrictingQualifier().isEmpty() && entity.concreteEntities().size() == 1) {
            return restrictions.conditionOf(entity);
        }
        List<Condition> parts = new ArrayList<>(List.of(restrictions.conditionOf(entity)));
        entity.restrictingQualifier()
                .ifPresent(own -> parts.add(resolve(new Scope(entity, null), own, Condition.always())));
        int depth = entity.tables().size();
        for (Entity below : entity.concreteEntities()) {
            boolean sharesTable = below != entity
                    && below.tables().size() >= depth
                    && below.tables()
                            .get(depth - 1)
                            .qualifiedName()
                            .equals(entity.table().qualifiedName());
            if (sharesTable && below.tables().size() > depth) {
                parts.add(TableConditions.exists(
                                new Join(entity.primaryKey(), below.tables().get(depth), below.primaryKey()),
                                Condition.always())
                        .not());
            } else if (sharesTable) {
                below.restrictingQualifier()
                        .ifPresent(theirs -> parts.add(resolve(new Scope(below, null), theirs, Condition.always())
                                .not()));
            }
        }
        return Condition.and(parts);
    }

    /**
     * The result need only be right for the rows that match {@code known}. A comparison of two key paths may have to
     * read rows, so it comes last in an "and", where the other parts have narrowed {@code known}.
     */
    private Condition resolve(Scope scope, Qualifier qualifier, Condition known) {
        if (qualifier instanceof Qualifier.And and) {
            List<Condition> parts = new ArrayList<>();
            and.qualifiers().stream()
                    .filter(part -> !comparesKeys(part))
                    .forEach(part -> parts.add(resolve(scope, part, known)));
            Condition narrowed = Condition.and(List.of(known, Condition.and(parts)));
            and.qualifiers().stream()
                    .filter(QualifierResolver::comparesKeys)
                    .forEach(part -> parts.add(resolve(scope, part, narrowed)));
            return Condition.and(parts);
        }
        if (qualifier instanceof Qualifier.Or or) {
            return KeySets.gather(or.qualifiers().stream()
                    .map(part -> resolve(scope, part, known))
                    .toList());
        }
        if (qualifier instanceof Qualifier.Not not) {
            return resolve(scope, not.qualifier(), known).not();
        }
        if (qualifier instanceof Qualifier.Exists exists) {
            List<Property> path = scope.path(exists.keyPath());
            if (path.get(path.size() - 1) instanceof Attribute last
                    && memberOf(last).type().isScalar()) {
                if (last.type() != ValueType.LIST || !exists.qualifier().equals(Qualifier.all())) {
                    throw new QueryException(
                            "exists needs a path to objects, but " + last + " holds values. Compare it directly.");
                }
            }
            return follow(
                    scope, path, end(exists, path, false, end -> resolve(end, exists.qualifier(), Condition.always())));
        }
        Comparison comparison = (Comparison) qualifier;
        try {
            return comparison.operand() instanceof Key<?> other
                    ? compareKeys(scope, comparison, other.path(), known)
                    : compare(scope, comparison);
        } catch (IllegalArgumentException e) {
            throw new QueryException("In '" + comparison.keyPath() + " " + comparison.operator() + "' of "
                    + scope.entity + ": " + e.getMessage() + ".");
        }
    }

    private static boolean comparesKeys(Qualifier qualifier) {
        return qualifier instanceof Comparison comparison && comparison.operand() instanceof Key<?>;
    }

    private Condition compare(Scope scope, Comparison comparison) {
        List<Property> path = scope.path(comparison.keyPath());
        Operator operator = comparison.operator();
        Object operand = comparison.operand();
        List<Property> lead = path.subList(0, path.size() - 1);
        boolean onNull = operator.test(null, operand);
        if (path.get(lead.size()) instanceof Relationship relationship) {
            return follow(
                    scope,
                    lead,
                    end(comparison, path, onNull, end -> compareObjects(end, relationship, operator, operand)));
        }
        Attribute last = (Attribute) path.get(lead.size());
        if (last.type() == ValueType.LIST) {
            return follow(
                    scope,
                    path,
                    end(comparison, path, onNull, end -> compareMember(requireNonNull(end.member), operator, operand)));
        }
        return follow(
                scope,
                lead,
                end(
                        comparison,
                        path,
                        onNull,
                        end -> Comparisons.of(end.own(last), operator, operand).replaceLeaves(end::on)));
    }

    /** No member of a list is null. */
    private static Condition compareMember(Attribute member, Operator operator, @Nullable Object operand) {
        if (operand == null) {
            return operator == Operator.NOT_EQUAL ? Condition.always() : Condition.never();
        }
        return Comparisons.of(member, operator, operand);
    }

    private End end(Qualifier asker, List<Property> path, boolean onNull, Function<Scope, Condition> test) {
        return new End(
                path.get(path.size() - 1), onNull, test, resolved.computeIfAbsent(asker, unused -> new HashMap<>()));
    }

    /** Applies a condition at the end of a path. */
    private Condition follow(Scope scope, List<Property> path, End end) {
        if (path.isEmpty()) {
            return end.test.apply(scope);
        }
        Property step = path.get(0);
        boolean toMany = step instanceof Relationship relationship
                ? relationship.isToMany()
                : ((Attribute) step).type() == ValueType.LIST;
        // A join cannot say "the to-one is empty or matches", so it says "no related row fails to match".
        boolean inverted = end.onNull && !toMany;
        List<Property> onward = path.subList(1, path.size());
        Function<Scope, Condition> rest = next -> {
            Condition inner = follow(next, onward, end);
            return inverted ? inner.not() : inner;
        };
        Condition some;
        if (step instanceof Relationship relationship) {
            some = joinedTo(scope, relationship, destination -> {
                Remainder remainder = new Remainder(destination, onward, end.last, inverted);
                Condition matching = end.known.get(remainder);
                if (matching == null) {
                    matching = matching(destination, rest);
                    end.known.put(remainder, matching);
                }
                return matching;
            });
        } else {
            Attribute attribute = scope.own((Attribute) step);
            Condition inner = rest.apply(new Scope(scope.entity, memberOf(attribute)));
            some = inner.isNever() ? inner : scope.on(new Condition.Within(attribute, inner));
        }
        return inverted ? some.not() : some;
    }

    /** Returns the condition that some related row, of any concrete entity, matches {@code inner}. */
    private Condition related(Scope scope, Relationship relationship, Function<Scope, Condition> inner) {
        return joinedTo(scope, relationship, destination -> matching(destination, inner));
    }

    private Condition matching(Entity destination, Function<Scope, Condition> inner) {
        return Condition.and(List.of(membership(destination), inner.apply(new Scope(destination, null))));
    }

    private static Condition joinedTo(Scope scope, Relationship relationship, Function<Entity, Condition> matching) {
        List<Attribute> from = TableConditions.own(scope.entity, relationship.sourceAttributes());
        List<Condition> kinds = new ArrayList<>();
        for (Entity destination : relationship.destination().concreteEntities()) {
            kinds.add(TableConditions.joined(
                            from, destination, relationship.destinationAttributes(), matching.apply(destination))
                    .replaceLeaves(scope::on));
        }
        return Condition.or(kinds);
    }

    /** Compares a relationship with objects or nil, by the foreign key alone where that spares a join. */
    private Condition compareObjects(
            Scope scope, Relationship relationship, Operator operator, @Nullable Object operand) {
        if (operator != Operator.EQUAL && operator != Operator.NOT_EQUAL && operator != Operator.IN) {
            throw new IllegalArgumentException("objects compare only with =, != and in");
        }
        if (operand == null && relationship.isToMany()) {
            throw new IllegalArgumentException("a to-many is never nil; ask 'not exists(" + relationship.name() + ")'");
        }
        List<?> operands =
                operator == Operator.IN ? (List<?>) requireNonNull(operand) : Collections.singletonList(operand);
        boolean byForeignKey = relationship.sourceHoldsKey()
                && !relationship.isToMany()
                && relationship.foreignKey().refersToPrimaryKey()
                && !relationship.foreignKey().isNullIfMissing()
                && !restrictions.hidesSomeOf(relationship.destination())
                && relationship.destination().concreteEntities().size() == 1;
        List<Attribute> from = TableConditions.own(scope.entity, relationship.sourceAttributes());
        Condition equal;
        if (operand == null) {
            equal = byForeignKey
                    ? Condition.or(from.stream()
                            .map(column -> scope.on(new Condition.IsNull(column)))
                            .toList())
                    : related(scope, relationship, any -> Condition.always()).not();
        } else if (byForeignKey) {
            equal = TableConditions.in(
                            from,
                            keysOf(
                                    operands,
                                    relationship
                                            .destination()
                                            .concreteEntities()
                                            .get(0)))
                    .replaceLeaves(scope::on);
        } else if (relationship.isToMany() && operator == Operator.NOT_EQUAL) {
            return related(
                    scope,
                    relationship,
                    end -> TableConditions.in(end.entity.primaryKey(), keysOf(operands, end.entity))
                            .not());
        } else {
            equal = related(
                    scope,
                    relationship,
                    end -> TableConditions.in(end.entity.primaryKey(), keysOf(operands, end.entity)));
        }
        return operator == Operator.NOT_EQUAL ? equal.not() : equal;
    }

    /** The primary keys that objects, global IDs or plain key values stand for, in one concrete entity. */
    private static List<Tuple> keysOf(List<?> operands, Entity entity) {
        List<Tuple> keys = new ArrayList<>();
        List<Attribute> key = entity.primaryKey();
        for (Object operand : operands) {
            Object identity = operand instanceof EnterpriseObject object ? object.globalID() : operand;
            if (identity instanceof GlobalID id) {
                if (!id.isTemporary() && id.entityName().equals(entity.name())) {
                    keys.add(Tuple.of(id.keyValues().toArray()));
                }
            } else if (identity != null) {
                List<?> values = identity instanceof List<?> parts ? parts : List.of(identity);
                if (values.size() != key.size() || values.stream().anyMatch(Objects::isNull)) {
                    throw new IllegalArgumentException("expected an object, or a value for each of " + key);
                }
                keys.add(Tuple.of(IntStream.range(0, key.size())
                        .mapToObj(i -> key.get(i).literal(values.get(i)))
                        .toArray()));
            }
        }
        return keys;
    }

    /** Leaves two columns of one row to the store, and has any other two key paths compared in memory. */
    private Condition compareKeys(Scope scope, Comparison comparison, String otherKeyPath, Condition known) {
        List<Property> leftPath = scope.path(comparison.keyPath());
        List<Property> rightPath;
        try {
            rightPath = scope.path(otherKeyPath);
        } catch (QueryException e) {
            throw new QueryException(e.getMessage() + " If it is text, put it in quotes.");
        }
        if (!(leftPath.get(leftPath.size() - 1) instanceof Attribute left)
                || !(rightPath.get(rightPath.size() - 1) instanceof Attribute right)) {
            throw new IllegalArgumentException("two key paths can be compared only if both end in attributes");
        }
        Operator operator = comparison.operator();
        Comparisons.requireComparable(left, operator, right);
        boolean plain = leftPath.size() == 1
                && rightPath.size() == 1
                && left.type().isScalar()
                && right.type().isScalar();
        if (plain
                && !Comparisons.isPattern(operator)
                && (scope.member != null || scope.entity.table().columns().containsAll(List.of(left, right)))) {
            return Comparisons.columns(left, operator, right);
        }
        if (scope.member != null) {
            throw new IllegalArgumentException(
                    "inside an embedded object, two keys can be compared only if both are its own plain fields");
        }
        return TableConditions.in(
                scope.entity.primaryKey(), comparer.keysWhere(scope.entity, known, leftPath, operator, rightPath));
    }

    private static Attribute memberOf(Attribute attribute) {
        return attribute.type() == ValueType.LIST ? attribute.element() : attribute;
    }
}
