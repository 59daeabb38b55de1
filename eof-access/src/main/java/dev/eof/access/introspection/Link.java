package dev.eof.access.introspection;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.adaptor.TableDescription.Action;
import dev.eof.access.naming.NameLookup;
import dev.eof.api.ModelException;
import dev.eof.api.internal.Names;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.FieldForm;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.model.UpdateRule;
import dev.eof.api.value.ValueType;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A reference from attributes of one entity to those of another, which becomes a relationship and its inverse. */
record Link(
        Entity holder,
        List<Attribute> attributes,
        Entity target,
        List<Attribute> targetAttributes,
        Action onDelete,
        Action onUpdate,
        boolean matchesByCollation) {
    private static final Pattern FORM = Pattern.compile("([^.=]+)\\.([^=]+)=([^.=]+)(?:\\.([^=]+))?");

    /** Reads {@code Order.customerId=Customer} or {@code Order.a,b=Customer.x,y}, whether or not the types fit. */
    static Link parse(String text, ModelGroup group) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw refusal(text, "it should have the form Order.customerId=Customer.");
        }
        Entity holder = entity(text, parts.group(1), group);
        String names = parts.group(2);
        for (Embedding inner = startOf(holder, names); inner != null; inner = startOf(holder, names)) {
            // Each further attribute may repeat the path of the first, or leave it out.
            String step =
                    Pattern.quote(names.substring(0, names.indexOf('.') + 1).strip());
            names = names.replaceAll("(^|,)\\s*" + step, "$1");
            holder = inner.entity();
        }
        Entity target = entity(text, parts.group(3), group);
        if (target.embedding().isPresent() || (parts.group(4) != null && startOf(target, parts.group(4)) != null)) {
            throw refusal(text, "a link may start inside an embedded object, but cannot lead to one.");
        }
        List<Attribute> held = attributes(text, names, holder);
        Link link = new Link(
                holder,
                held,
                target,
                parts.group(4) == null ? keyFor(held, target) : attributes(text, parts.group(4), target),
                Action.UNDECLARED,
                Action.UNDECLARED,
                false);
        if (parts.group(4) == null
                && List.of(TableDescription.POSITION, TableDescription.CONTENT)
                        .contains(target.primaryKey().get(0).externalName())) {
            throw refusal(text, "no column of " + target + " is unique. Name the attribute that is referred to.");
        }
        return link;
    }

    /** The entity and the fields that a link's text names on the way to its first attribute, and then that attribute. */
    static Optional<List<String>> pathOf(String text) {
        Matcher parts = FORM.matcher(text);
        return parts.matches()
                ? Optional.of(List.of((parts.group(1) + "." + parts.group(2).split(",", -1)[0]).split("\\.", -1)))
                : Optional.empty();
    }

    /** The embedding into which the first of some names leads, as {@code lines.productId} does; or null. */
    private static @Nullable Embedding startOf(Entity entity, String names) {
        String first = names.split(",", -1)[0];
        int dot = first.indexOf('.');
        if (dot < 0 || attribute(first, entity).isPresent()) {
            return null;
        }
        return NameLookup.among(
                        first.substring(0, dot).strip(),
                        entity.embeddings(),
                        embedding -> embedding.relationship().name(),
                        embedding -> embedding.field().externalName())
                .orElse(null);
    }

    /** Whether a link's text leaves it to the model which attributes are referred to. */
    static boolean meansTheKey(String text) {
        Matcher parts = FORM.matcher(text);
        return parts.matches() && parts.group(4) == null;
    }

    ModelException misfit(String text) {
        return refusal(
                text,
                typed(attributes) + " cannot refer to " + typed(targetAttributes)
                        + ". Name another attribute, as in Order.customerCode=Customer.code.");
    }

    /** ObjectIds refer to a document's own id, even where another field is the entity's primary key. */
    private static List<Attribute> keyFor(List<Attribute> held, Entity target) {
        return Stream.concat(Stream.of(target.primaryKey()), target.uniqueKeys().stream())
                .filter(key -> isObjectId(held)
                        && isObjectId(key)
                        && key.get(0).externalName().equals("_id"))
                .findFirst()
                .orElse(target.primaryKey());
    }

    private static boolean isObjectId(List<Attribute> attributes) {
        Attribute first = attributes.get(0);
        Attribute member = first.type() == ValueType.LIST ? first.element() : first;
        return attributes.size() == 1 && (member.type() == ValueType.OBJECT_ID || member.form() == FieldForm.OBJECT_ID);
    }

    /** Whether a model can join the two sides. */
    boolean fits() {
        return !attributes.isEmpty()
                && attributes.size() == targetAttributes.size()
                && IntStream.range(0, attributes.size()).allMatch(i -> {
                    Attribute held = attributes.get(i);
                    return (isList() ? held.element() : held)
                            .type()
                            .joins(targetAttributes.get(i).type());
                });
    }

    boolean isList() {
        return attributes.size() == 1 && attributes.get(0).type() == ValueType.LIST;
    }

    /**
     * The delete rule of the relationship from the target to the holders, or null for the default. What EOF cannot do
     * to a holder is left to the store.
     */
    @Nullable
    DeleteRule deleteRule(boolean ofJoinEntity) {
        return switch (onDelete) {
            case REFUSE -> DeleteRule.DENY;
            case CASCADE -> holder.isReadOnly() ? DeleteRule.STORE : DeleteRule.CASCADE;
            case SET_NULL -> holder.isReadOnly() ? DeleteRule.STORE : DeleteRule.NULLIFY;
            case SET_DEFAULT -> DeleteRule.STORE;
            case UNDECLARED -> ofJoinEntity ? DeleteRule.CASCADE : isRequired() ? DeleteRule.DENY : null;
        };
    }

    /** A primary key cannot change through EOF, whether it is the target's or the holder's. */
    UpdateRule updateRule() {
        if (onUpdate == Action.REFUSE
                || onUpdate == Action.UNDECLARED
                || target.primaryKey().containsAll(targetAttributes)) {
            return UpdateRule.NO_ACTION;
        }
        boolean canFollow = !holder.isReadOnly()
                && attributes.stream()
                        .noneMatch(
                                held -> held.isReadOnly() || holder.primaryKey().contains(held));
        return onUpdate == Action.CASCADE && canFollow ? UpdateRule.CASCADE : UpdateRule.STORE;
    }

    /** Whether the store lets a holder live on without its target, as the row of a join table never does. */
    boolean outlivesTarget() {
        return onDelete == Action.SET_NULL
                || onDelete == Action.SET_DEFAULT
                || (onDelete == Action.REFUSE && !isRequired());
    }

    private boolean isRequired() {
        return !isList() && attributes.stream().allMatch(Attribute::isRequired);
    }

    boolean sharesPrimaryKey() {
        return same(attributes, holder.primaryKey()) && same(targetAttributes, target.primaryKey());
    }

    boolean isOneToOne() {
        return sharesPrimaryKey()
                || (same(targetAttributes, target.primaryKey())
                        && holder.uniqueKeys().stream().anyMatch(key -> same(key, attributes)));
    }

    /** What tells it from other links, whatever the order of its attributes. */
    Set<List<Attribute>> pairs() {
        return IntStream.range(0, attributes.size())
                .mapToObj(i -> List.of(attributes.get(i), targetAttributes.get(i)))
                .collect(Collectors.toSet());
    }

    static ModelException refusal(String text, String reason) {
        return new ModelException("Cannot add the link " + text + ": " + reason);
    }

    private static boolean same(List<Attribute> some, List<Attribute> others) {
        return Set.copyOf(some).equals(Set.copyOf(others));
    }

    private static String typed(List<Attribute> attributes) {
        return attributes.stream().map(one -> one + " (" + one.type() + ")").collect(Collectors.joining(" and "));
    }

    private static Entity entity(String text, String name, ModelGroup group) {
        return NameLookup.entity(name.strip(), group.entities())
                .orElseThrow(() -> refusal(
                        text,
                        "there is no entity '" + name + "'."
                                + Names.suggest(
                                        name,
                                        group.entities().stream()
                                                .map(Entity::name)
                                                .toList())));
    }

    private static List<Attribute> declared(Entity entity) {
        return entity.attributes().stream().filter(each -> !each.isSynthetic()).toList();
    }

    private static Optional<Attribute> attribute(String name, Entity entity) {
        return NameLookup.among(name.strip(), declared(entity), Attribute::name, Attribute::externalName);
    }

    private static List<Attribute> attributes(String text, String names, Entity entity) {
        return Arrays.stream(names.split(",", -1))
                .map(name -> attribute(name, entity)
                        .orElseThrow(() -> refusal(
                                text,
                                entity + " has no attribute '" + name + "'."
                                        + Names.suggest(
                                                name,
                                                declared(entity).stream()
                                                        .map(Attribute::name)
                                                        .toList()))))
                .toList();
    }
}
