package dev.eof.conformance.differential;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** Makes random fetches and reports on and through the entities of an {@link EmbeddedGraph}. */
final class EmbeddedQueries {
    private record Step(String name, String destination, boolean toMany) {}

    private static final Set<String> TEXTS = Set.of("name", "city", "code");
    private static final Map<String, List<String>> VALUES = Map.of(
            "Item", List.of("whole", "whole", "total"),
            "Line", List.of("quantity", "quantity", "productId", "price", "amount", "weight"),
            "Option", List.of("code", "size"),
            "Place", List.of("city"),
            "Product", List.of("name", "score"));
    private static final Map<String, List<Step>> STEPS = Map.of(
            "Item", List.of(new Step("lines", "Line", true), new Step("place", "Place", false)),
            "Line",
                    List.of(
                            new Step("item", "Item", false),
                            new Step("product", "Product", false),
                            new Step("options", "Option", true)),
            "Option", List.of(new Step("line", "Line", false)),
            "Place", List.of(new Step("item", "Item", false)),
            "Product", List.of(new Step("lines", "Line", true)));

    private final Random random;

    EmbeddedQueries(Random random) {
        this.random = random;
    }

    FetchSpecification<EnterpriseObject> next() {
        String entity = pick(List.of("Item", "Line", "Line", "Option", "Place", "Product"));
        FetchSpecification<EnterpriseObject> fetch = FetchSpecification.of(entity);
        if (random.nextInt(5) > 0) {
            fetch = fetch.where(Qualifier.parse(qualifier(entity, random.nextInt(3))));
        }
        if (random.nextInt(3) == 0) {
            return fetch.rawRows(report(entity));
        }
        if (random.nextBoolean()) {
            fetch = fetch.orderBy(new SortOrdering(single(entity), random.nextBoolean(), false));
        }
        return random.nextBoolean() ? fetch.offset(random.nextInt(3)).limit(1 + random.nextInt(8)) : fetch;
    }

    /** A path to one value, which may be an aggregate of a to-many. */
    String single(String entity) {
        Step step = pick(stepsOf(entity));
        if (random.nextBoolean()) {
            return pick(requireNonNull(VALUES.get(entity)));
        }
        return step.name + "." + (step.toMany ? aggregate(step.destination) : single(step.destination));
    }

    private String[] report(String entity) {
        Set<String> keyPaths = new LinkedHashSet<>();
        for (int left = random.nextInt(3); left > 0; left--) {
            String month = Map.of("Item", "month", "Line", "item.month", "Option", "line.item.month")
                    .get(entity);
            keyPaths.add(month != null && random.nextInt(3) == 0 ? month : single(entity));
        }
        keyPaths.add(aggregate(entity));
        keyPaths.add(aggregate(entity));
        return keyPaths.toArray(String[]::new);
    }

    private String aggregate(String entity) {
        String path = path(entity, 2);
        String function = pick(
                isText(path) ? List.of("@count", "@min", "@max") : List.of("@sum", "@sum", "@avg", "@count", "@max"));
        return random.nextInt(5) == 0 ? "@count" : function + "." + path;
    }

    private String path(String entity, int mostSteps) {
        Step step = pick(stepsOf(entity));
        return mostSteps == 0 || random.nextBoolean()
                ? pick(requireNonNull(VALUES.get(entity)))
                : step.name + "." + path(step.destination, mostSteps - 1);
    }

    private String qualifier(String entity, int depth) {
        if (depth == 0) {
            return comparison(entity);
        }
        Step step = pick(stepsOf(entity));
        return switch (random.nextInt(6)) {
            case 0 -> "not (" + qualifier(entity, depth - 1) + ")";
            case 1, 2 -> "exists(" + step.name + ", " + qualifier(step.destination, depth - random.nextInt(2)) + ")";
            default ->
                "(" + qualifier(entity, depth - 1) + pick(List.of(" and ", " or ")) + qualifier(entity, depth - 1)
                        + ")";
        };
    }

    private String comparison(String entity) {
        String left = random.nextInt(6) == 0 ? single(entity) : path(entity, 3);
        String other = path(entity, 1);
        String operator = pick(List.of(" = ", " != ", " < ", " >= "));
        return left
                + switch (random.nextInt(8)) {
                    case 0 -> pick(List.of(" = nil", " != nil"));
                    case 1 -> isText(left) ? " like 'a*'" : " in (0, 2)";
                    case 2 -> isText(left) == isText(other) ? operator + other : " != nil";
                    default ->
                        operator + (isText(left) ? pick(List.of("'a'", "'b'")) : String.valueOf(random.nextInt(4)));
                };
    }

    private static boolean isText(String path) {
        return !path.contains("@count") && TEXTS.contains(path.substring(path.lastIndexOf('.') + 1));
    }

    private static List<Step> stepsOf(String entity) {
        return requireNonNull(STEPS.get(entity));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
