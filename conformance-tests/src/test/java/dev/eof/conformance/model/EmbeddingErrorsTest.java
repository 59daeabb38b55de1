package dev.eof.conformance.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.eof.api.ModelException;
import dev.eof.api.model.ModelGroup;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each mistake in declaring an embedded entity is reported once, and in the model's own terms. */
class EmbeddingErrorsTest {
    private static final String ORDER =
            "{'name': 'Order', 'primaryKey': ['id'], 'attributes': [{'name': 'id', 'type': 'int'}]}";
    private static final String LINE = embedded("Line", "Order", "lines", "");
    private static final String RUSH = "{'name': 'Rush', 'parent': 'Order'}";

    static Stream<Arguments> mistakes() {
        return Stream.of(
                arguments(embedded("Line", "Ordr", "lines", ""), "Line: there is no entity 'Ordr'. Did you mean"),
                arguments(embedded("Line", "Line", "lines", ""), "Line: the chain of owners leads back"),
                arguments(
                        embedded("Line", "Note", "lines", "") + "," + embedded("Note", "Line", "notes", ""),
                        "Note: the chain of owners leads back"),
                arguments(embedded("Line", "Order", "id", ""), "Line: Order already has a property 'id'"),
                arguments(LINE + "," + embedded("Note", "Order", "lines", ""), "Note: Order already has a property"),
                arguments(
                        LINE + "," + RUSH + "," + embedded("Note", "Rush", "lines", ""),
                        "Note: Order already has a property 'lines'"),
                arguments(
                        LINE
                                + ", {'name': 'Rush', 'parent': 'Order', 'attributes': [{'name': 'lines', 'type': 'int'}]}",
                        "Line: Rush already has a property 'lines'"),
                arguments(
                        LINE + "," + embedded("Note", "Order", "notes", ", 'externalName': 'lines'"),
                        "Note: Order.lines has the same external name"),
                arguments(
                        embedded(
                                "Line",
                                "Order",
                                "lines",
                                ", 'primaryKey': ['n'], 'attributes': [{'name': 'n', 'type': 'int'}, {'name': 'up', 'type': 'int'}],"
                                        + " 'relationships': [{'name': 'kit', 'destination': 'Line', 'joins': {'up': 'n'}}]"),
                        "Line.kit: [Line.n] is unique only within one Order"),
                arguments(
                        embedded("Line", "Order", "lines", ", 'unique': [['notes']]") + ","
                                + embedded("Note", "Line", "notes", ""),
                        "names 'notes', which is no attribute"),
                arguments(LINE + ", {'name': 'Gift', 'parent': 'Line'}", "Gift: Line is embedded"),
                arguments(embedded("Line", "Order", "lines", ", 'parent': 'Order'"), "\"parent\" does not apply"),
                arguments(embedded("Line", "Order", "lines", ", 'schema': 's'"), "\"schema\" does not apply"),
                arguments(
                        embedded(
                                "Line",
                                "Order",
                                "lines",
                                ", 'primaryKey': ['n'], 'keyGenerator': 'identity',"
                                        + " 'attributes': [{'name': 'n', 'type': 'int'}]"),
                        "Line: this generator needs a table"),
                arguments(
                        embedded(
                                "Line",
                                "Order",
                                "lines",
                                ", 'attributes': [{'name': 'n', 'type': 'int'}, {'name': 'n', 'type': 'int'}]"),
                        "Line.n: this attribute is declared twice"),
                arguments(
                        LINE + "," + RUSH + ","
                                + embedded("Note", "Line", "notes", ", 'attributes': [{'name': 'n', 'type': 'innt'}]"),
                        "Note.n: unknown type 'innt'"),
                arguments(
                        IntStream.rangeClosed(1, 33)
                                .mapToObj(i -> embedded("E" + i, i == 1 ? "Order" : "E" + (i - 1), "inner", ""))
                                .collect(Collectors.joining(",")),
                        "E33: embedded objects are nested more than 32 deep"));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    void aMistakeIsOneProblem(String entities, String problem) {
        assertThat(refusalOf(model("sales", ORDER + "," + entities)))
                .contains(problem)
                .doesNotContain("problems", "#");
    }

    @Test
    void theOwnerIsInTheSameModel() {
        assertThat(refusalOf(model("sales", ORDER), model("more", LINE)))
                .endsWith("Line: it is stored with Order, so declare it in the model 'sales'");
    }

    private static String refusalOf(String... models) {
        return catchThrowableOfType(ModelException.class, () -> ModelGroup.parse(models))
                .getMessage();
    }

    private static String embedded(String name, String owner, String field, String more) {
        return "{'name': '%s', 'embeddedIn': {'entity': '%s', 'name': '%s'}%s}".formatted(name, owner, field, more);
    }

    private static String model(String name, String entities) {
        return ("{'name': '" + name + "', 'entities': [" + entities + "]}").replace('\'', '"');
    }
}
