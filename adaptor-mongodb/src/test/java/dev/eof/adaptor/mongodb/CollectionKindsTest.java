package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.ForeignCollection.only;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestServers;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Capped, clustered and time-series collections, and views. */
class CollectionKindsTest {
    private final ForeignCollection things = new ForeignCollection(TestServers.mongodb());

    @AfterEach
    void close() {
        things.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"capped: true, size: 100000", "clusteredIndex: {key: {_id: 1}, unique: true}"})
    void oneDocumentIsInsertedChangedAndDeleted(String options) {
        things.after("{create: 'things', " + options + "}").holding("{s: 'a'}").introspect();
        things.save(context -> context.create("Things").takeValueForKey("b", "s"));
        things.save(context -> only(context, "s = 'b'").takeValueForKey("c", "s"));
        things.save(context -> context.deleteObject(only(context, "s = 'a'")));
        assertThat(things.values("s", "s", "")).containsExactly("c");
    }

    @Test
    void aCappedCollectionRefusesWhatNeedsATransactionAndNoticesAConflict() {
        things.after("{create: 'things', capped: true, size: 100000}")
                .holding("{s: 'a'}")
                .introspect();
        assertThatThrownBy(() -> things.save(context -> List.of(context.create("Things"), context.create("Things"))))
                .isInstanceOf(UnsupportedByStoreException.class)
                .hasMessageContaining("bestEffort");
        assertThatThrownBy(() -> things.save(
                        context -> context.fetch(FetchSpecification.of("Things").locking())))
                .isInstanceOf(UnsupportedByStoreException.class)
                .hasMessageContaining("capped");
        assertThatThrownBy(() -> things.save(context -> {
                    only(context, "s = 'a'").takeValueForKey("b", "s");
                    things.after("{update: 'things', updates: [{q: {}, u: {$set: {s: 'z'}}}]}");
                }))
                .isInstanceOf(ConflictException.class);
        assertThat(things.raw.find().map(document -> document.getString("s").getValue()))
                .containsExactly("z");
    }

    @Test
    void aMeasurementIsInsertedAndDeletedButNotChanged() {
        things.after("{create: 'things', timeseries: {timeField: 'at', metaField: 's'}}")
                .holding("{at: ISODate('2024-01-01T00:00:00Z'), s: 'a', n: 1}");
        assertThat(things.introspect().warnings()).singleElement().asString().contains("a guess");
        things.save(context -> {
            EnterpriseObject reading = context.create("Things");
            reading.takeValueForKey(Instant.parse("2024-01-02T00:00:00Z"), "at");
            reading.takeValueForKey("b", "s");
        });
        assertThatThrownBy(() -> things.save(context -> only(context, "s = 'a'").takeValueForKey(2, "n")))
                .isInstanceOf(UnsupportedByStoreException.class)
                .hasMessageContaining("time-series");
        things.save(context -> context.deleteObject(only(context, "s = 'a'")));
        assertThat(things.values("s", "at", "")).containsExactly("b");
    }

    @Test
    void measurementsWithOneIdAreTwoObjects() {
        things.after("{create: 'things', timeseries: {timeField: 'at'}}")
                .holding(
                        "{_id: 1, at: ISODate('2024-01-01T00:00:00Z'), n: 1}, {_id: 1, at: ISODate('2024-01-02T00:00:00Z'), n: 2}")
                .introspect();
        assertThat(things.values("n", "at", "")).containsExactly(1, 2);
    }

    @Test
    void aViewsCollationChangesNoAnswer() {
        things.database
                .getCollection("people")
                .insertMany(Stream.of("ann", "Bob", "Cy", "ANN")
                        .map(name -> new Document("s", name))
                        .toList());
        things.after("{create: 'things', viewOn: 'people', pipeline: [], collation: {locale: 'en', strength: 2}}")
                .introspect();
        assertThat(things.values("s", "s", "")).containsExactly("ANN", "Bob", "Cy", "ann");
        assertThat(things.values("s", "s", "s = 'ann'")).containsExactly("ann");
        assertThat(things.values("s", "s", "s > 'Bob'")).containsExactly("Cy", "ann");
        try (EditingContext context = things.context()) {
            assertThat(context.count(FetchSpecification.of("Things").where(Qualifier.parse("s < 'a'"))))
                    .isEqualTo(3);
        }
    }
}
