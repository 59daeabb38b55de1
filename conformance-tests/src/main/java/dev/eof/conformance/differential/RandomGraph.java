package dev.eof.conformance.differential;

import static java.util.Objects.requireNonNull;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Values;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Random rows, and the same data as linked maps, on which the in-memory evaluator gives the right answers. */
final class RandomGraph {
    /** Distinct under any collation, so that they can be keys in any schema. */
    private static final List<String> CODES = List.of("a", "B", "é", "_", "%", "10", "😀");

    /** Some lead nowhere, though a lax comparison would join them to a label. */
    private static final List<String> REFERENCES =
            Stream.concat(CODES.stream(), Stream.of("A", "a ", "b", "e", "😁")).toList();

    private final Fixture fixture;
    private final Random random;
    private final List<Row> rows = new ArrayList<>();
    private final Map<String, List<Map<String, @Nullable Object>>> objects = new HashMap<>();

    RandomGraph(Fixture fixture, Random random, int owners) {
        this.fixture = fixture;
        this.random = random;
        for (int id = 1; id <= owners; id++) {
            add(Row.of("Owner").with("id", id).with("bossId", sometimes(1 + random.nextInt(id))));
        }
        for (int i = 0; i < CODES.size(); i++) {
            add(Row.label(CODES.get(i), sometimes(CODES.get((i + 1) % CODES.size()))));
        }
        for (int id = 1; id <= 3 * owners; id++) {
            add(Row.item(id)
                    .with("ownerId", sometimes(1L + random.nextInt(owners)))
                    .with("labelCode", sometimes(REFERENCES.get(random.nextInt(REFERENCES.size())))));
            for (String code : CODES) {
                if (random.nextInt(CODES.size()) == 0) {
                    add(Row.of("Part").with("itemId", id).with("code", code));
                }
            }
        }
        objects.keySet()
                .forEach(
                        entity -> fixture.table(entity).entity().relationships().forEach(this::link));
        objects("Item").forEach(PlainDerivations::addToItem);
        objects("Part").forEach(PlainDerivations::addToPart);
        objects("Owner").forEach(PlainDerivations::addToOwner);
        Collections.shuffle(rows, random);
    }

    List<Row> rows() {
        return rows;
    }

    /** The maps are cyclic, so they must not be hashed, compared or printed. */
    List<Map<String, @Nullable Object>> objects(String entity) {
        return requireNonNull(objects.get(entity));
    }

    private void add(Row row) {
        for (Attribute column : fixture.table(row.entity()).columns()) {
            if (!row.values().containsKey(column.name())) {
                List<?> choices = HardValues.of(column);
                row.with(column.name(), sometimes(choices.get(random.nextInt(choices.size()))));
            }
        }
        Map<String, @Nullable Object> object = new HashMap<>(row.values());
        object.putIfAbsent("tags", List.of());
        rows.add(row);
        objects.computeIfAbsent(row.entity(), entity -> new ArrayList<>()).add(object);
    }

    private void link(Relationship relationship) {
        String from = relationship.sourceAttributes().get(0).name();
        String to = relationship.destinationAttributes().get(0).name();
        for (Map<String, @Nullable Object> source :
                objects(relationship.source().name())) {
            List<Map<String, @Nullable Object>> reached = objects(
                            relationship.destination().name())
                    .stream()
                    .filter(other -> source.get(from) != null && Values.equal(source.get(from), other.get(to)))
                    .toList();
            source.put(
                    relationship.name(),
                    relationship.isToMany()
                            ? reached
                            : reached.stream().findFirst().orElse(null));
        }
    }

    private <T> @Nullable T sometimes(T value) {
        return random.nextInt(5) == 0 ? null : value;
    }
}
