package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.ForeignCollection.only;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestServers;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A path into a DBRef leaves a valid one, or none. */
class DbRefTest {
    private static final String ATTRIBUTES = """
            {'name': 'id', 'externalName': '_id', 'type': 'int'}, {'name': 'bossId', 'externalName': 'boss.$id', 'type': 'int'}""";

    private final ForeignCollection things = new ForeignCollection(TestServers.mongodb());

    @AfterEach
    void close() {
        things.close();
    }

    @Test
    void aRelationshipNamesTheCollectionAndClearingItRemovesTheReference() {
        things.holding("{_id: 1, boss: {$ref: 'things', $id: 2, $db: 'old'}}, {_id: 2}")
                .model(ATTRIBUTES, "{'name': 'boss', 'destination': 'Things', 'joins': {'bossId': 'id'}}");
        things.save(context -> {
            EnterpriseObject first = only(context, "id = 1");
            first.takeValueForKey(null, "boss");
            only(context, "id = 2").takeValueForKey(first, "boss");
            context.create("Things").takeValueForKey(first, "boss");
        });
        things.assertAllAre(
                "{_id: 1}, {_id: 2, boss: {$ref: 'things', $id: 1}}, {_id: 3, boss: {$ref: 'things', $id: 1}}");
    }

    @Test
    void halfAReferenceIsRefusedAndAWholeOneIsInOrder() {
        things.holding("{_id: 1}")
                .model(ATTRIBUTES + ", {'name': 'kind', 'externalName': 'boss.$ref', 'type': 'string'}");
        assertThatThrownBy(() -> things.save(context -> only(context, "id = 1").takeValueForKey(2, "bossId")))
                .hasMessageContaining("no $ref");
        assertThatThrownBy(() -> things.save(context -> context.create("Things").takeValueForKey("u", "kind")))
                .hasMessageContaining("no $id");
        try (EditingContext context = things.context()) {
            EnterpriseObject thing = only(context, "id = 1");
            thing.takeValueForKey(2, "bossId");
            thing.takeValueForKey("u", "kind");
            context.saveChanges();
            things.assertAllAre("{_id: 1, boss: {$ref: 'u', $id: 2}}");
            thing.takeValueForKey(null, "bossId");
            context.saveChanges();
            things.assertAllAre("{_id: 1}");
            assertThat(thing.valueForKey("kind")).isNull();
        }
    }
}
