package dev.eof.adaptor.mongodb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.adaptor.CommandResults;
import dev.eof.api.QueryException;
import dev.eof.api.StoreCommand;
import dev.eof.testing.TestServers;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PipelineTest {
    private final Store store = new Store(
                    TestServers.mongodb(), "{'name': 'id', 'type': 'int'}, {'name': 'name', 'type': 'string'}")
            .holding("{id: 1, name: 'a'}", "{id: 2, name: '$name'}");

    @AfterEach
    void close() {
        store.close();
    }

    private CommandResults run(String json, Object... parameters) {
        store.channel.evaluateExpression(StoreCommand.pipeline(json.replace('\'', '"'), parameters), store.table);
        return store.channel.takeResults().orElseThrow();
    }

    private List<Object> ids(String json, Object... parameters) {
        return run(json, parameters)
                .rows(store.table.columns())
                .map(row -> row[0])
                .toList();
    }

    @Test
    void aParameterIsALiteralInAFilter() {
        assertThat(ids("[{'$match': {'name': '?'}}]", "$name")).containsExactly(2);
        assertThat(ids("[{'$match': {'name': '?'}}]", Map.of("$ne", "x"))).isEmpty();
        assertThat(ids("[{'$match': {'$expr': {'$eq': ['$name', '?']}}}]", "$name"))
                .containsExactly(2);
        assertThat(ids(
                        "[{'$match': {'$or': [{'id': {'$in': '?'}}, {'id': {'$gt': '?'}}]}}, {'$limit': '?'}]",
                        List.of(1, 2),
                        5,
                        1))
                .containsExactly(1);
        assertThat(store.channel.takeResults()).isEmpty();
    }

    @Test
    void aParameterIsALiteralInAnExpression() {
        assertThat(run(
                                "[{'$limit': 1}, {'$project': {'_id': 0, 'a': '?', 'b': ['?'], 'c': {'$add': ['$id', '?']}, 'd': '?'}}]",
                                "$name",
                                Map.of("$toUpper", "?"),
                                new BigDecimal("0.5"),
                                0)
                        .rawRows()
                        .toList())
                .containsExactly(Map.of(
                        "a", "$name", "b", List.of(Map.of("$toUpper", "?")), "c", new BigDecimal("1.5"), "d", 0));
        assertThat(ids(
                        "[{'$lookup': {'from': 'Thing', 'as': 'found', 'let': {'v': '?'}, 'pipeline': [{'$match':"
                                + " {'$expr': {'$eq': ['$name', '$$v']}}}]}}, {'$match': {'found.id': '?'}}]",
                        "$name",
                        2))
                .containsExactly(1, 2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "['?']",
                "[{'$match': '?'}]",
                "[{'$match': {'$where': '?'}}]",
                "[{'$match': {'name': {'$regex': '?'}}}]",
                "[{'$match': {'$or': ['?']}}]",
                "[{'$unwind': '?'}]",
                "[{'$unionWith': {'coll': '?'}}]",
                "[{'$set': {'x': {'$getField': '?'}}}]",
                "[{'$set': {'x': {'$regexMatch': {'input': '$name', 'regex': '?'}}}}]",
                "[]",
                "[{'$match': {'a': '?', 'b': '?'}}]",
                "[{'$match': {'a': '?'}}] }",
                "[{",
                "{}"
            })
    void aParameterThatWouldBeInterpretedOrAMalformedPipelineIsRefused(String json) {
        assertThatThrownBy(() -> run(json, "name")).isInstanceOf(QueryException.class);
    }

    @Test
    void objectsNeedTheirKey() {
        assertThatThrownBy(() -> ids("[{'$project': {'name': 1}}]")).hasMessageContaining("lacks the field id");
    }
}
