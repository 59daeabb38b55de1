package dev.eof.control.save;

import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.Pending;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;

/**
 * Puts writes in an order that satisfies their dependencies, in batches of one kind and entity. Where it is free to, it
 * always chooses alike, so that two saves lock rows in the same order.
 */
final class WriteOrder {
    /** Beyond so many updates, batching those that set the same columns matters more than the order of locks. */
    private static final int MANY = 100;

    private static final Comparator<Operation> BATCH = Comparator.<Operation>comparingInt(
                    operation -> operation.participant.rank)
            .thenComparing(operation -> operation.kind)
            .thenComparingInt(operation -> operation.entity().index());

    private record Sorted(int shape, Tuple key, Operation operation) {}

    private final TreeMap<Operation, List<Operation>> ready = new TreeMap<>(BATCH);

    private WriteOrder() {}

    static List<List<Operation>> of(List<Operation> given, ParkingValues parking) {
        List<Operation> operations = new ArrayList<>(given);
        if (Dependencies.link(operations)) {
            Cycles.open(operations, parking);
        }
        WriteOrder order = new WriteOrder();
        for (Operation operation : operations) {
            operation.waiting = operation.prerequisites.size();
            if (operation.waiting == 0) {
                order.offer(operation);
            }
        }
        List<List<Operation>> batches = new ArrayList<>();
        while (!order.ready.isEmpty()) {
            batches.add(order.nextBatch());
        }
        return batches;
    }

    private void offer(Operation operation) {
        ready.computeIfAbsent(operation, unused -> new ArrayList<>()).add(operation);
    }

    private List<Operation> nextBatch() {
        List<Operation> batch = ready.pollFirstEntry().getValue();
        if (batch.get(0).kind != ObjectChange.Kind.INSERT) {
            sort(batch);
        }
        // Rows of one table that refer to each other can follow in the same batch, unless a key is made on the way.
        boolean extendable =
                batch.get(0).kind != ObjectChange.Kind.UPDATE && batch.stream().noneMatch(Operation::awaitsKey);
        for (int i = 0; i < batch.size(); i++) {
            for (Operation.Dependency dependency : batch.get(i).followers) {
                Operation next = dependency.then;
                if (--next.waiting == 0 && extendable && !next.awaitsKey() && BATCH.compare(next, batch.get(0)) == 0) {
                    batch.add(next);
                } else if (next.waiting == 0) {
                    offer(next);
                }
            }
        }
        return batch;
    }

    private static void sort(List<Operation> batch) {
        List<Sorted> sorted = new ArrayList<>(batch.size());
        for (Operation operation : batch) {
            Tuple key = operation.entity().keyOf(operation.base);
            if (Pending.occursIn(key)) {
                return;
            }
            int shape = batch.size() <= MANY
                    ? 0
                    : ObjectChange.update(operation.entity(), operation.base, operation.values)
                            .changedAttributes()
                            .hashCode();
            sorted.add(new Sorted(shape, key, operation));
        }
        sorted.sort(Comparator.comparingInt(Sorted::shape).thenComparing(Sorted::key));
        batch.clear();
        sorted.forEach(each -> batch.add(each.operation));
    }
}
