package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.ForeignCollection.only;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.value.Values;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestServers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.junit.jupiter.api.Test;

/** Whatever a collection holds, its introspected model reads it, and an edit stores just what was set. */
class RandomDocumentsTest {
    private static final int DOCUMENTS = 4;
    private static final int FIELDS = 12;
    private static final List<String> NAMES = List.of("a", "b", "c", "x.y", "$z");
    private static final List<List<String>> SCALARS = List.of(
            List.of("1", "2", "NumberLong(3)", "NumberLong(9007199254740993)"),
            List.of("1", "2.0", "0.1", "-0.0", "NumberDecimal('1.50')", "NaN"),
            List.of("'a'", "'7'", "'650000000000000000000001'", "ObjectId('650000000000000000000002')"),
            List.of("7", "'b'", "true", "ISODate('2024-01-01T00:00:00.678Z')", "0.5"),
            List.of("UUID('11223344-5566-4788-99aa-bbccddeeff00')", "BinData(3, 'ITJDVGV2R5ipusvc7f4PEA==')"),
            List.of("BinData(0, 'AAE=')", "/x/i", "Timestamp(1, 2)"));

    @Test
    void anEditStoresWhatWasSetAndLeavesTheRest() {
        try (ForeignCollection things = new ForeignCollection(TestServers.mongodb())) {
            for (int seed = 0; seed < Integer.getInteger("eof.documents", 8); seed++) {
                Random random = new Random(seed);
                List<Supplier<String>> fields =
                        Stream.generate(() -> shape(random, 0)).limit(FIELDS).toList();
                String documents = IntStream.range(0, DOCUMENTS)
                        .mapToObj(id -> IntStream.range(0, FIELDS)
                                .mapToObj(i -> "v" + i + ": " + fields.get(i).get())
                                .collect(Collectors.joining(", ", "{_id: " + id + ", ", "}")))
                        .collect(Collectors.joining(", "));
                things.holding(documents).introspect();
                for (int i = 0; i < FIELDS; i++) {
                    edit(things, "v" + i, random, "seed " + seed + ", v" + i + " of " + documents);
                }
            }
        }
    }

    private static void edit(ForeignCollection things, String field, Random random, String what) {
        BsonDocument before = things.raw.find().first();
        try (EditingContext context = things.context()) {
            EnterpriseObject thing = only(context, "id = 0");
            Object own = thing.valueForKey(field);
            Object other =
                    only(context, "id = %@", 1 + random.nextInt(DOCUMENTS - 1)).valueForKey(field);
            thing.takeValueForKey(blend(own, other, random), field);
            Object set = thing.valueForKey(field);
            context.saveChanges();
            Object stored = context.fetchRawRows(FetchSpecification.of("Things").where(Qualifier.parse("id = 0")))
                    .get(0)
                    .get(field);
            assertThat(Values.equal(set, stored))
                    .as("%s reads as %s: %s", set, stored, what)
                    .isTrue();
            BsonDocument after = things.raw.find().first();
            if (own instanceof Map<?, ?> old && set instanceof Map<?, ?> now && after.isDocument(field)) {
                Stream.of("a", "b", "c")
                        .filter(name -> Values.equal(old.get(name), now.get(name))
                                && old.containsKey(name) == now.containsKey(name))
                        .forEach(name -> assertThat(
                                        String.valueOf(after.getDocument(field).get(name)))
                                .as(what)
                                .isEqualTo(
                                        String.valueOf(before.getDocument(field).get(name))));
            }
            before.remove(field);
            after.remove(field);
            assertThat(after.toString()).as(what).isEqualTo(before.toString());
        }
    }

    /** One value with some parts of another, and with its lists reordered. */
    private static Object blend(Object own, Object other, Random random) {
        if (own instanceof Map<?, ?> fields && other instanceof Map<?, ?> others) {
            Map<Object, Object> blended = new LinkedHashMap<>(fields);
            others.forEach((name, value) -> {
                if (random.nextBoolean()) {
                    blended.put(name, blend(fields.get(name), value, random));
                }
            });
            return blended;
        }
        if (own instanceof List<?> items && other instanceof List<?> others) {
            List<Object> blended = new ArrayList<>(items);
            blended.addAll(others);
            Collections.shuffle(blended, random);
            return blended.subList(0, random.nextInt(blended.size() + 1));
        }
        return other;
    }

    /** Makes the values of one field, which are mostly alike. */
    private static Supplier<String> shape(Random random, int depth) {
        List<String> scalars = SCALARS.get(random.nextInt(SCALARS.size()));
        Supplier<String> usual = switch (depth > 2 ? 0 : random.nextInt(4)) {
            case 1 -> array(random, shape(random, depth + 1));
            case 2 -> document(random, depth);
            case 3 -> {
                Supplier<String> member = shape(random, depth + 1);
                yield () -> random.nextBoolean()
                        ? member.get()
                        : array(random, member).get();
            }
            default -> () -> scalars.get(random.nextInt(scalars.size()));
        };
        return () -> random.nextInt(12) == 0 ? "null" : usual.get();
    }

    private static Supplier<String> array(Random random, Supplier<String> element) {
        return () -> Stream.generate(element).limit(random.nextInt(4)).collect(Collectors.joining(", ", "[", "]"));
    }

    private static Supplier<String> document(Random random, int depth) {
        List<Supplier<String>> fields = new ArrayList<>();
        for (String name : NAMES) {
            Supplier<String> value = shape(random, depth + 1);
            fields.add(() -> "'" + name + "': " + value.get());
        }
        return () -> {
            Collections.shuffle(fields, random);
            return fields.stream()
                    .limit(random.nextInt(fields.size()))
                    .map(Supplier::get)
                    .collect(Collectors.joining(", ", "{", "}"));
        };
    }
}
