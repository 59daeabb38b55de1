package dev.eof.conformance.fetching;

import dev.eof.api.EnterpriseObject;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/** What a display group must show, worked out on plain lists. */
final class PlainDisplayList {
    private final Predicate<EnterpriseObject> isThere;

    /** Every object since the last fetch. Like {@link #arranged}, it keeps those that are away. */
    private final List<EnterpriseObject> all = new ArrayList<>();

    private final List<EnterpriseObject> arranged = new ArrayList<>();
    private final List<EnterpriseObject> judged = new ArrayList<>();
    private Predicate<EnterpriseObject> filter = object -> true;
    private Comparator<EnterpriseObject> order = (a, b) -> 0;

    int batchSize;
    int batchIndex = 1;
    List<EnterpriseObject> selection = List.of();

    PlainDisplayList(Predicate<EnterpriseObject> isThere) {
        this.isThere = isThere;
    }

    List<EnterpriseObject> visible() {
        return arranged.stream().filter(isThere).toList();
    }

    List<EnterpriseObject> batch() {
        return visible().stream()
                .skip(batchStart())
                .limit(batchSize == 0 ? Long.MAX_VALUE : batchSize)
                .toList();
    }

    int batchStart() {
        return (batchIndex - 1) * batchSize;
    }

    int lastBatch() {
        return batchSize == 0 ? 1 : Math.max(1, (visible().size() + batchSize - 1) / batchSize);
    }

    /** Whether the objects to be seen are in the order that a new sort would give them. */
    boolean isSorted() {
        return visible().equals(visible().stream().sorted(order).toList());
    }

    void replace(Collection<EnterpriseObject> objects) {
        all.clear();
        all.addAll(objects);
    }

    void arrange(Predicate<EnterpriseObject> newFilter, Comparator<EnterpriseObject> newOrder) {
        filter = newFilter;
        order = newOrder;
        arranged.clear();
        judged.clear();
        sortIn(List.of());
        turnTo(batchIndex);
    }

    /** Sorts in the objects that have come since the list was arranged, if any, and keeps to a batch that exists. */
    boolean settle(Collection<EnterpriseObject> newcomers) {
        int before = arranged.size();
        sortIn(newcomers);
        turnTo(Math.min(batchIndex, lastBatch()));
        return arranged.size() > before;
    }

    private void sortIn(Collection<EnterpriseObject> newcomers) {
        newcomers.stream().filter(object -> !all.contains(object)).forEach(all::add);
        for (EnterpriseObject object : all) {
            if (isThere.test(object) && !judged.contains(object) && judged.add(object) && filter.test(object)) {
                arranged.add(
                        visible().stream()
                                .filter(other -> order.compare(other, object) > 0)
                                .findFirst()
                                .map(arranged::indexOf)
                                .orElse(arranged.size()),
                        object);
            }
        }
    }

    void turnTo(int index) {
        batchIndex = index > lastBatch() ? 1 : index < 1 ? lastBatch() : index;
        select(selection);
    }

    void turnTo(EnterpriseObject object) {
        batchIndex = batchSize == 0 ? 1 : visible().indexOf(object) / batchSize + 1;
        select(List.of(object));
    }

    void select(List<EnterpriseObject> objects) {
        selection = batch().stream().filter(objects::contains).toList();
    }

    void selectFirstIfNone() {
        select(selection.isEmpty() ? batch().stream().limit(1).toList() : selection);
    }

    void insert(EnterpriseObject object, int index) {
        arranged.add(index == 0 ? 0 : arranged.indexOf(visible().get(index - 1)) + 1, object);
        all.add(object);
        judged.add(object);
        turnTo(object);
    }
}
