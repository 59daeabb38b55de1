package dev.eof.conformance.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ModelException;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The keys {@code default}, {@code renamedFrom} and {@code indexes}, and their mistakes. */
class MigrationKeysTest {
    private static ModelGroup parse(String entityKeys, String attributes, String entities) {
        return ModelGroup.parse(("{'name': 'm', 'entities': [{'name': 'A', 'primaryKey': ['id'], " + entityKeys
                        + " 'attributes': [{'name': 'id', 'type': 'int'}, {'name': 'kind', 'type': 'int'}" + attributes
                        + "]}" + entities + "]}")
                .replace('\'', '"'));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            `` | ,{'name': 'x', 'type': 'int', 'default': 1.5}                                  | `` | A.x: in "default": expected an int
            `` | ,{'name': 'x', 'type': 'date', 'default': 'today'}                             | `` | expected a date
            `` | ,{'name': 'x', 'type': 'string', 'default': 5}                                 | `` | expected text
            `` | ,{'name': 'x', 'type': 'string', 'width': 2, 'default': 'abc'}                 | `` | more than the width of 2
            `` | ,{'name': 'x', 'type': 'decimal', 'precision': 4, 'scale': 1, 'default': 0.25} | `` | more than 1 digits after
            `` | ,{'name': 'x', 'type': 'time', 'precision': 0, 'default': '10:00:00.5'}        | `` | more digits of a second
            `` | ,{'name': 'x', 'type': 'list', 'elementType': 'int', 'default': 1}             | `` | does not apply to the type list
            `` | ,{'name': 'x', 'type': 'int', 'default': [1]}                                  | `` | "default" must be text, a number
            `` | ,{'name': 'x', 'type': 'int', 'renamedFrom': 'kind'}                           | `` | A.x: "renamedFrom" names 'kind', which is still in use
            `` | ,{'name': 'x', 'type': 'int', 'renamedFrom': 'w'}, {'name': 'y', 'type': 'int', 'renamedFrom': ['w']} | `` | and so does that of 'x'
            `` | ,{'name': 'x', 'type': 'int', 'renamedFrom': 3}                                | `` | must be text in quotes
            `` | ,{'name': 'x', 'type': 'embedded', 'attributes': [{'name': 'p', 'type': 'int', 'renamedFrom': 'q'}, {'name': 'q', 'type': 'int'}]} | `` | A.x.p: "renamedFrom" names 'q'
            'indexes': [['knd']],          | `` | `` | names 'knd', which is no attribute. Did you mean
            'indexes': [['kind', '-kind']], | `` | `` | names 'kind' twice
            'indexes': [[]],               | `` | `` | an index needs at least one attribute
            'indexes': ['kind'],           | `` | `` | must be a list in square brackets
            'renamedFrom': 'B', | `` | ,{'name': 'B', 'primaryKey': ['id'], 'attributes': [{'name': 'id', 'type': 'int'}]} | A: "renamedFrom" names 'B', which is still in use
            `` | `` | ,{'name': 'B', 'primaryKey': ['id'], 'attributes': [{'name': 'id', 'type': 'int', 'default': 1}]} | the key has a "default"
            `` | `` | ,{'name': 'B', 'parent': 'A', 'restrictingQualifier': 'kind = 1', 'renamedFrom': 'C'} | belongs on the parent
            `` | `` | ,{'name': 'B', 'parent': 'A', 'inheritance': 'vertical', 'indexes': [['kind', 'x']], 'attributes': [{'name': 'x', 'type': 'int'}]} | are in several tables
            """)
    void reportsAMistake(String entityKeys, String attributes, String entities, String message) {
        assertThatThrownBy(() -> parse(entityKeys, attributes, entities))
                .isInstanceOf(ModelException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aDefaultIsTheSameWithAndWithoutTheApplicationsClasses() {
        ModelGroup group = parse("", """
                , {'name': 'open', 'type': 'boolean', 'storedAs': 'string', 'spelling': ['Y', 'N'], 'default': true},
                {'name': 'day', 'type': 'enum', 'valueClass': 'java.time.DayOfWeek', 'default': 'FRIDAY'},
                {'name': 'price', 'type': 'decimal', 'precision': 5, 'scale': 2, 'default': 1}""", "");
        for (Entity entity :
                new Entity[] {group.entity("A"), group.withoutClasses().entity("A")}) {
            assertThat(entity.attribute("open").defaultValue()).contains("Y");
            assertThat(entity.attribute("day").defaultValue()).contains(DayOfWeek.FRIDAY.name());
            assertThat(entity.attribute("price").defaultValue()).contains(new BigDecimal("1.00"));
        }
    }

    @Test
    void subEntitiesInheritIndexesAndFormerNamesOfColumns() {
        Entity child = parse(
                        "'indexes': [['kind', '-x']], 'renamedFrom': 'Old',",
                        ", {'name': 'x', 'type': 'int', 'renamedFrom': ['x', 'w']}",
                        ", {'name': 'B', 'parent': 'A'}")
                .entity("B");
        assertThat(child.indexes()).singleElement().hasToString("[kind, -x]");
        assertThat(child.attribute("x").formerNames()).containsExactly("w");
        assertThat(child.table().formerNames()).isEmpty();
    }
}
