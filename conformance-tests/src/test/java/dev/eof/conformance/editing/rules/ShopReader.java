package dev.eof.conformance.editing.rules;

import dev.eof.api.EnterpriseObject;
import dev.eof.control.EditingContext;
import java.util.List;
import java.util.function.BiConsumer;

/** Finds a context's objects by their place in a {@link Tree}, and reads them as one. */
final class ShopReader {
    private ShopReader() {}

    static String nameOf(Object object) {
        return object == null ? null : (String) ((EnterpriseObject) object).valueForKey("name");
    }

    static List<EnterpriseObject> listOf(EnterpriseObject owner) {
        return ReadingSteps.listOf(owner, "list");
    }

    /** The shelf or a ware. */
    static EnterpriseObject fixture(EditingContext context, String name) {
        return context.find(Tree.entityOf(name), Tree.numberOf(name)).orElseThrow();
    }

    static EnterpriseObject find(EditingContext context, Tree shelf, String name) {
        if (Tree.is(name, "SW")) {
            return fixture(context, name);
        }
        EnterpriseObject owner = find(context, shelf, shelf.ownerOf(name));
        return Tree.is(name, "T")
                ? (EnterpriseObject) owner.valueForKey("tag")
                : listOf(owner).stream()
                        .filter(each -> name.equals(nameOf(each)))
                        .findFirst()
                        .orElseThrow(() -> new AssertionError(nameOf(owner) + " lacks " + name));
    }

    static Tree read(EditingContext context, BiConsumer<String, EnterpriseObject> visitor) {
        return read(fixture(context, Tree.SHELF), visitor);
    }

    private static Tree read(EnterpriseObject object, BiConsumer<String, EnterpriseObject> visitor) {
        String name = nameOf(object);
        visitor.accept(name, object);
        Tree tree = Tree.leaf(name, Tree.is(name, "S") ? null : object.valueForKey("points"));
        if (Tree.is(name, "LE")) {
            tree = tree.withWare(nameOf(object.valueForKey("ware")));
        }
        if (Tree.is(name, "SBL")) {
            tree = tree.withList(
                    listOf(object).stream().map(member -> read(member, visitor)).toList());
        }
        return Tree.is(name, "B") && object.valueForKey("tag") instanceof EnterpriseObject tag
                ? tree.withField(2, read(tag, visitor))
                : tree;
    }
}
