package dev.eof.conformance.editing.rules;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;

/** The bounds for a tree in which a context's edits lie on top of someone else's. */
final class Merges {
    private Merges() {}

    /**
     * Checks that neither side has lost anything.
     *
     * @param byProperty whether an edited object has taken their values for the properties that it has not written
     */
    static void check(ShopActor actor, Tree merged, Tree theirs, boolean byProperty) {
        Tree ours = actor.shown;
        String where = merged + ", which " + actor + " has made of its " + ours + " and their " + theirs;
        for (String name : merged.names()) {
            Tree now = merged.find(name);
            Tree their = theirs.find(name);
            if (their != null && !actor.uprooted.contains(name)) {
                for (Function<Tree, Object> property : List.<Function<Tree, Object>>of(Tree::points, Tree::ware)) {
                    Object value = property.apply(now);
                    Object own = ours.find(name) == null ? null : property.apply(ours.find(name));
                    assertThat(Objects.equals(value, property.apply(their))
                                    || (actor.written.contains(name)
                                            && (ours.find(name) == null || Objects.equals(value, own))))
                            .as("whether the values of %s are ours or theirs in %s", name, where)
                            .isTrue();
                }
                List<String> untouched = their.listed().stream()
                        .filter(each -> !actor.written.contains(each) && !actor.uprooted.contains(each))
                        .toList();
                assertThat(now.listed().stream().filter(untouched::contains).toList())
                        .as("the members of %s that only they have placed in %s", name, where)
                        .isEqualTo(untouched);
            }
            Tree own = ours.find(name);
            Tree start = actor.base.find(name);
            if (byProperty
                    && own != null
                    && start != null
                    && !actor.uprooted.contains(name)
                    && !Objects.equals(own.points(), start.points())) {
                assertThat(now.points())
                        .as("the points of %s in %s", name, where)
                        .isEqualTo(own.points());
            }
        }
    }
}
