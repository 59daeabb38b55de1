package dev.eof.api.spi;

import dev.eof.api.model.Attribute;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Builds, walks and describes conditions. */
final class Conditions {
    static final Condition ALWAYS = new Condition.And(List.of());
    static final Condition NEVER = new Condition.Or(List.of());

    private Conditions() {}

    static Condition combine(List<Condition> parts, boolean conjunction) {
        Condition decisive = conjunction ? Condition.never() : Condition.always();
        List<Condition> flat = new ArrayList<>(parts.size());
        for (Condition part : parts) {
            if (conjunction ? part.isNever() : part.isAlways()) {
                return decisive;
            }
            if (conjunction && part instanceof Condition.And and) {
                flat.addAll(and.parts());
            } else if (!conjunction && part instanceof Condition.Or or) {
                flat.addAll(or.parts());
            } else {
                flat.add(part);
            }
        }
        if (flat.size() == 1) {
            return flat.get(0);
        }
        return conjunction ? new Condition.And(List.copyOf(flat)) : new Condition.Or(List.copyOf(flat));
    }

    static Condition replaceLeaves(Condition condition, UnaryOperator<Condition> change) {
        if (condition instanceof Condition.Not not) {
            return replaceLeaves(not.condition(), change).not();
        }
        List<Condition> parts = partsOf(condition);
        if (parts == null) {
            return change.apply(condition);
        }
        List<Condition> changed = new ArrayList<>();
        parts.forEach(part -> changed.add(replaceLeaves(part, change)));
        return combine(changed, condition instanceof Condition.And);
    }

    static void collectLeaves(Condition condition, List<Condition> leaves) {
        List<Condition> parts = condition instanceof Condition.Not not ? List.of(not.condition()) : partsOf(condition);
        if (parts == null) {
            leaves.add(condition);
        } else {
            parts.forEach(part -> collectLeaves(part, leaves));
        }
    }

    static boolean hasJoins(Condition condition) {
        if (condition instanceof Condition.Not not) {
            return hasJoins(not.condition());
        }
        List<Condition> parts = partsOf(condition);
        for (int i = 0; parts != null && i < parts.size(); i++) {
            if (hasJoins(parts.get(i))) {
                return true;
            }
        }
        return condition instanceof Condition.Exists || computedIn(condition) != null;
    }

    private static @Nullable List<Condition> partsOf(Condition condition) {
        if (condition instanceof Condition.And and) {
            return and.parts();
        }
        return condition instanceof Condition.Or or ? or.parts() : null;
    }

    static @Nullable Attribute computedIn(Condition condition) {
        Attribute tested = null;
        if (condition instanceof Condition.Compare compare) {
            tested = compare.attribute();
        } else if (condition instanceof Condition.In in) {
            tested = in.attributes().get(0);
        } else if (condition instanceof Condition.IsNull isNull) {
            tested = isNull.attribute();
        } else if (condition instanceof Condition.Like like) {
            tested = like.attribute();
        }
        return tested != null && tested.index() < 0 ? tested : null;
    }

    static List<Attribute> attributesOf(Condition leaf) {
        if (leaf instanceof Condition.IsNull isNull) {
            return List.of(isNull.attribute());
        }
        if (leaf instanceof Condition.Compare compare) {
            return List.of(compare.attribute());
        }
        if (leaf instanceof Condition.CompareColumns columns) {
            return List.of(columns.left(), columns.right());
        }
        if (leaf instanceof Condition.Like like) {
            return List.of(like.attribute());
        }
        if (leaf instanceof Condition.Within within) {
            return List.of(within.attribute());
        }
        return leaf instanceof Condition.In in
                ? in.attributes()
                : ((Condition.Exists) leaf).join().from();
    }

    /** The condition in words, with a question mark for each value, which goes into the list. */
    static String describe(Condition condition, List<@Nullable Object> values) {
        List<Condition> parts = partsOf(condition);
        boolean and = condition instanceof Condition.And;
        if (parts != null) {
            StringJoiner text = new StringJoiner(and ? " and " : " or ", "(", ")").setEmptyValue(String.valueOf(and));
            parts.forEach(part -> text.add(describe(part, values)));
            return text.toString();
        }
        if (condition instanceof Condition.Not not) {
            return "not " + describe(not.condition(), values);
        }
        if (condition instanceof Condition.Exists exists) {
            return "exists(" + exists.join().table() + ", " + describe(exists.condition(), values) + ")";
        }
        String names = names(attributesOf(condition));
        if (condition instanceof Condition.Within within) {
            return "exists(" + names + ", " + describe(within.condition(), values) + ")";
        }
        if (condition instanceof Condition.Compare compare) {
            values.add(compare.value());
            return names + " " + compare.operator() + " ?";
        }
        if (condition instanceof Condition.CompareColumns columns) {
            return columns.left().externalName() + " " + columns.operator() + " "
                    + columns.right().externalName();
        }
        if (condition instanceof Condition.Like like) {
            values.add(like.pattern().toString());
            return names + (like.pattern().ignoresCase() ? " caseInsensitiveLike ?" : " like ?");
        }
        if (condition instanceof Condition.In in) {
            in.keys().forEach(key -> values.addAll(key.toList()));
            return names + " in (" + in.keys().size() + (in.keys().size() == 1 ? " key)" : " keys)");
        }
        return names + " = nil";
    }

    static String names(List<Attribute> attributes) {
        return attributes.stream().map(Attribute::externalName).collect(Collectors.joining(", "));
    }
}
