package dev.eof.conformance.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.CallsAccessors;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.GeneratedAccessor;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.GraphTest;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Key-value coding calls the accessors of classes that ask for it, each once, and leaves other classes alone. */
class AccessorTest extends GraphTest {
    private static final Key<String> NAME = Key.of("name");
    private static final Key<Integer> PRICE = Key.of("list price");

    @CallsAccessors
    public static class Plant extends EnterpriseObject {
        public void setName(String name) {
            takeStoredValueForKey(name.strip(), "name");
        }

        public String getName() {
            return "<" + storedValueForKey("name") + ">";
        }
    }

    public static class Unmarked extends EnterpriseObject {
        public String name() {
            return "<" + valueForKey("name") + ">";
        }

        public void setName(String name) {
            set(NAME, name + "!");
        }
    }

    /** Has the form that the generator writes. */
    public static class Generated extends EnterpriseObject {
        @GeneratedAccessor("name")
        public String name() {
            return get(NAME);
        }

        @GeneratedAccessor("name")
        public void setName(String value) {
            set(NAME, value);
        }

        @GeneratedAccessor("list price")
        public void setListPrice(Integer value) {
            set(PRICE, value);
        }

        @GeneratedAccessor("parent")
        public void setParent(EnterpriseObject value) {
            takeValueForKey(value, "parent");
        }

        @GeneratedAccessor("children")
        public void addToChildren(EnterpriseObject object) {
            addObjectToBothSidesOfRelationshipWithKey(object, "children");
        }
    }

    public static class Overriding extends Generated {
        final List<String> calls = new ArrayList<>();

        @Override
        public void takeValueForKey(Object value, String key) {
            calls.add(key);
            super.takeValueForKey(value, key);
        }

        @Override
        public String name() {
            return valueForKey("parent") == null
                    ? "<" + super.name() + ">"
                    : valueForKeyPath("parent.name") + "/" + super.name();
        }

        @Override
        public void setName(String value) {
            takeValueForKey(value + "!", "name");
        }

        @Override
        public void setListPrice(Integer value) {
            super.setListPrice(2 * value);
            takeStoredValueForKey("priced", "name");
            if (value < 0) {
                throw new IllegalArgumentException("negative");
            }
        }

        @Override
        public void setParent(EnterpriseObject value) {
            calls.add("setParent");
            super.setParent(value);
        }

        @Override
        public void addToChildren(EnterpriseObject object) {
            calls.add("addToChildren");
            super.addToChildren(object);
        }
    }

    /** Hands its name down, and shows those of its ancestors. */
    @CallsAccessors
    public static class Cascading extends EnterpriseObject {
        public void setName(String name) {
            takeValueForKey(name + "!", "name");
            many(this, "children").forEach(child -> child.takeValueForKey(name + "+", "name"));
        }

        public String name() {
            return (valueForKey("parent") instanceof EnterpriseObject parent ? parent.valueForKey("name") + "/" : "")
                    + valueForKey("name");
        }

        public void setParentId(long id) {
            takeStoredValueForKey(id + 1, "parentId");
        }
    }

    public static class CascadingHeir extends Cascading {
        @Override
        public void setName(String name) {
            super.setName(name.strip());
        }
    }

    public static class Capping extends Generated {
        @Override
        public void setListPrice(Integer value) {
            super.setListPrice(Math.min(value, 100));
            for (EnterpriseObject child : many(this, "children")) {
                child.set(PRICE, 2 * value);
            }
        }
    }

    private <T extends EnterpriseObject> List<T> threeGenerations(Class<T> type) {
        List<T> line = List.of(instanceOf(type), context.create(type), context.create(type));
        line.get(1).takeValueForKey(line.get(0), "parent");
        line.get(2).takeValueForKey(line.get(1), "parent");
        return line;
    }

    @ParameterizedTest
    @ValueSource(classes = {Cascading.class, CascadingHeir.class})
    void anAccessorReachesTheAccessorsOfOtherObjects(Class<? extends EnterpriseObject> type) {
        List<? extends EnterpriseObject> line = threeGenerations(type);
        line.get(0).takeValueForKey("a", "name");
        assertThat(line.get(2).valueForKey("name")).isEqualTo("a!/a+!/a++!");
    }

    @Test
    void anOverrideOfAGeneratedAccessorReachesThoseOfOtherObjects() {
        List<Capping> line = threeGenerations(Capping.class);
        line.get(0).set(PRICE, 40);
        assertThat(line).extracting(each -> each.get(PRICE)).containsExactly(40, 80, 100);
    }

    @Test
    void aNumberIsWidenedForItsSetter() {
        Cascading object = instanceOf(Cascading.class);
        object.takeValueForKey(5, "parentId");
        assertThat(object.valueForKey("parentId")).isEqualTo(6);
        assertThatThrownBy(() -> object.takeValueForKey(null, "parentId"))
                .hasMessageContaining("setParentId(long) cannot take null");
    }

    private <T extends EnterpriseObject> T instanceOf(Class<T> type) {
        open(TestStore.H2, """
                {"name": "m", "entities": [{"name": "Node", "className": "%s", "primaryKey": ["id"],
                  "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"},
                    {"name": "list price", "type": "int"}, {"name": "parentId", "type": "int"}],
                  "relationships": [{"name": "parent", "destination": "Node", "joins": {"parentId": "id"}},
                    {"name": "children", "destination": "Node", "toMany": true, "joins": {"id": "parentId"}}]}]}
                """.formatted(type.getName()));
        return context.create(type);
    }

    @Test
    void aMarkedClassIsReachedThroughItsAccessorsExceptByStoredFormsAndQueries() {
        Plant plant = instanceOf(Plant.class);
        plant.takeValueForKey(" sage ", "name");
        assertThat(List.of(plant.valueForKey("name"), plant.get(NAME))).containsOnly("<sage>");
        assertThat(Qualifier.parse("name = 'sage'").evaluateWithObject(plant)).isTrue();
        context.saveChanges();
        assertThat(named(newContext(), "Node", "sage").storedValueForKey("name"))
                .isEqualTo("sage");
    }

    @Test
    void anUnmarkedClassIsNot() {
        Unmarked object = instanceOf(Unmarked.class);
        object.takeValueForKey("a", "name");
        assertThat(List.of(object.valueForKey("name"), object.name())).containsExactly("a", "<a>");
        object.setName("b");
        assertThat(object.get(NAME)).isEqualTo("b!");
    }

    @Test
    void anOverrideOfAGeneratedAccessorRunsOnceHoweverItIsReached() {
        Overriding object = instanceOf(Overriding.class);
        for (Runnable write : List.<Runnable>of(
                () -> object.setName("a"), () -> object.takeValueForKey("a", "name"), () -> object.set(NAME, "a"))) {
            object.takeStoredValueForKey(null, "name");
            write.run();
            assertThat(List.of(object.name(), object.valueForKey("name"), object.get(NAME)))
                    .containsOnly("<a!>");
        }
    }

    @Test
    void anOverrideOfTakeValueForKeySeesAGeneratedSetterOnce() {
        Overriding object = instanceOf(Overriding.class);
        object.setListPrice(1);
        object.takeValueForKey(2, "list price");
        assertThat(object.calls).containsExactly("list price", "list price");
    }

    @Test
    void aSetterGetsAConvertedValueAndIsOneStep() {
        Overriding object = instanceOf(Overriding.class);
        object.takeValueForKey("21", "list price");
        assertThatThrownBy(() -> object.takeValueForKey("many", "list price")).isInstanceOf(ValidationException.class);
        assertThatThrownBy(() -> object.takeValueForKey(-1, "list price")).hasMessage("negative");
        assertThat(object.get(PRICE)).isEqualTo(42);
        context.undo();
        assertThat(new Object[] {object.get(PRICE), object.storedValueForKey("name")})
                .containsOnlyNulls();
    }

    @Test
    void relationshipsAndPathsGoThroughAccessors() {
        Overriding root = instanceOf(Overriding.class);
        Overriding child = context.create(Overriding.class);
        root.addObjectToBothSidesOfRelationshipWithKey(child, "children");
        child.setName("b");
        child.takeValueForKeyPath("a", "parent.name");
        assertThat(child.name()).isEqualTo("<a!>/b!");
        assertThat(root.valueForKeyPath("children.name")).isEqualTo(List.of("<a!>/b!"));
        assertThat(root.calls).containsOnlyOnce("addToChildren");

        child.removeObjectFromBothSidesOfRelationshipWithKey(root, "parent");
        assertThat(child.calls).containsOnlyOnce("setParent");
        assertThat(many(root, "children")).isEmpty();
    }
}
