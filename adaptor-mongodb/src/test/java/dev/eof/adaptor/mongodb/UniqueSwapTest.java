package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.ForeignCollection.only;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestServers;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The values that a swap writes in between leave no trace. */
class UniqueSwapTest {
    private final ForeignCollection things = new ForeignCollection(TestServers.mongodb());

    @AfterEach
    void close() {
        things.close();
    }

    private static void swap(EditingContext context) {
        EnterpriseObject first = only(context, "id = 1");
        EnterpriseObject second = only(context, "id = 2");
        Object held = first.valueForKey("pos");
        first.takeValueForKey(second.valueForKey("pos"), "pos");
        second.takeValueForKey(held, "pos");
    }

    private void index(String key) {
        things.after("{createIndexes: 'things', indexes: [{key: " + key + ", name: 'u', unique: true}]}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            7                                    | {_id: 3, hall: 'main', pos: 2.5}
            ObjectId('650000000000000000000001') | {_id: 3, hall: 'x', pos: NumberLong(1)}, {_id: 4, hall: 'y'}
            7                                    | {_id: 3, hall: 'main', pos: 2.5}, {_id: 4}
            """)
    void formsAndPlacesStay(String hall, String others) {
        String seats = "{_id: 1, pos: %d, hall: " + hall + ", n: null}, {_id: 2, hall: " + hall + ", pos: %d, n: 'b'}, "
                + others;
        things.holding(seats.formatted(1, 2));
        index("{hall: 1, pos: 1}");
        things.introspect();
        things.save(UniqueSwapTest::swap);
        things.assertAllAre(seats.formatted(2, 1));
    }

    @Test
    void aFieldThatTheValidatorRequiresCanBeSwapped() {
        things.after(
                "{create: 'things', validator: {$jsonSchema: {required: ['pos'], properties: {pos: {bsonType: 'int'}}}}}");
        index("{pos: 1}");
        String seats = "{_id: 1, pos: %d, n: 'a'}, {_id: 2, pos: %d, n: 'b'}, {_id: 3, pos: 9}";
        things.holding(seats.formatted(1, 2)).introspect();
        things.save(UniqueSwapTest::swap);
        things.assertAllAre(seats.formatted(2, 1));

        assertThatThrownBy(() -> things.save(context -> {
                    swap(context);
                    context.create("Things").takeValueForKey(9, "pos");
                }))
                .isInstanceOf(ConstraintException.class);
        things.assertAllAre(seats.formatted(2, 1));
    }
}
