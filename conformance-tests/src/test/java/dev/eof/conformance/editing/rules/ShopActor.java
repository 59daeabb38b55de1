package dev.eof.conformance.editing.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.control.EditingContext;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * One editing context beside the tree that it should show. That tree is exact until someone else's change meets edits of its
 * own. Then the rules leave room, so the context is checked against their bounds, and its tree is taken over.
 */
final class ShopActor {
    /**
     * Ends a sequence at a state that trees cannot judge: two objects of one name, an edit that someone else has made too,
     * unseen edits in a basket that comes back, or a grandchild without an object that only its parent's edit keeps.
     */
    static final class Ambiguous extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    final ShopActor parent;
    final EditingContext context;
    final Map<String, EnterpriseObject> held = new TreeMap<>();

    /** The trees that undo and redo lead to, as far as nobody else has interfered. */
    final Deque<Tree> done = new ArrayDeque<>();

    final Deque<Tree> undone = new ArrayDeque<>();

    /** The objects that may have unsaved edits, and all that the history may mention. */
    final Set<String> written = new HashSet<>();

    final Set<String> everWritten = new HashSet<>();

    /** What holds or has held such objects. */
    final Set<String> holding = new HashSet<>();

    /** The objects that someone else has deleted or given another owner, which makes them new objects here. */
    final Set<String> uprooted = new HashSet<>();

    Tree shown;

    /** What its edits started from. */
    Tree base;

    /** Whether the store or the parent may have changed since the last look. */
    boolean behind = true;

    /** Whether someone else's change has met its edits, so that a save may conflict. */
    boolean raced;

    /** False until the first look, and after a revert, which forgets what was read. */
    boolean hasRead;

    private final String name;
    private final Shop shop;

    ShopActor(String name, Shop shop, ShopActor parent) {
        this.name = name;
        this.shop = shop;
        this.parent = parent;
        this.context = parent == null ? shop.coordinator.newEditingContext() : parent.context.newChildContext();
        this.shown = shop.stored;
        this.base = shop.stored;
    }

    ShopActor root() {
        return parent == null ? this : parent.root();
    }

    Tree source() {
        return parent == null ? shop.stored : parent.shown;
    }

    EnterpriseObject object(String wanted) {
        return held.containsKey(wanted) ? held.get(wanted) : ShopReader.find(context, shown, wanted);
    }

    void noteRival(Tree former, Tree now) {
        for (String each : former.names()) {
            if (!former.path(each).equals(now.path(each))) {
                uprooted.add(each);
            }
        }
        // A basket's tag is the same object whatever it holds.
        now.names().stream()
                .filter(each -> Tree.is(each, "T") && former.find(each) == null)
                .forEach(uprooted::add);
        fallBehind();
    }

    void fallBehind() {
        behind = true;
        raced |= !written.isEmpty();
        forgetHistory();
    }

    void forgetHistory() {
        done.clear();
        undone.clear();
    }

    /** The contexts nested in it fall behind, except the one whose save this is. */
    void changed(ShopActor except) {
        for (ShopActor other : shop.actors) {
            if (other.parent == this && other != except) {
                other.fallBehind();
                other.changed(null);
            }
        }
    }

    /** Notes one step that undo can take back. */
    void edited(Tree after, Set<String> names, ShopActor child) {
        done.push(shown);
        undone.clear();
        wrote(names);
        shown = after;
        noteHolders();
        changed(child);
    }

    void wrote(Set<String> names) {
        written.addAll(names);
        everWritten.addAll(names);
        noteHolders();
        raced |= !shop.outdated.isEmpty() || isBelowARace() || names.stream().anyMatch(uprooted::contains);
    }

    void noteHolders() {
        for (String each : written) {
            holding.addAll(shown.path(each));
            holding.addAll(base.path(each));
        }
    }

    /** Whether an edit concerns an object that someone else has deleted or moved, which no refresh can settle. */
    boolean hasLostAnything() {
        return uprooted.stream().anyMatch(each -> written.contains(each) || holding.contains(each));
    }

    /** Notes that it has no edits any more. */
    void settle() {
        written.clear();
        holding.clear();
        raced = false;
        base = shown;
        behind = true;
    }

    /** Looks only if it must, so that the product also works on objects that nobody has read lately. */
    void catchUp() {
        if (behind || !shop.outdated.isEmpty()) {
            look();
        }
    }

    void look() {
        // The innermost context reads first, since reading its parent would bring that up to date.
        Tree seen = read();
        if (parent != null) {
            parent.look();
        }
        if (isBelowARace()) {
            raced |= !written.isEmpty();
        } else if (!behind && shop.outdated.isEmpty()) {
            assertThat(seen).as("what %s shows", this).isEqualTo(shown);
        } else if (parent == null) {
            checkArrivals(seen);
            takeArrivals(seen);
        } else if (written.isEmpty() || !raced) {
            assertThat(seen).as("what %s shows", this).isEqualTo(written.isEmpty() ? parent.shown : shown);
        } else {
            Merges.check(this, seen, parent.shown, false);
        }
        accept(seen);
    }

    /** A child goes on showing an edited object that its parent has deleted, but does not offer it to a grandchild. */
    boolean isBelowARace() {
        return parent != null && parent.parent != null && parent.raced;
    }

    private boolean keepsWhatIsGone() {
        return written.stream()
                .filter(each -> base.find(each) != null || parent.everWritten.contains(each))
                .anyMatch(each -> parent.shown.find(each) == null);
    }

    boolean mayShowDeleted() {
        return parent != null && (raced || isBelowARace());
    }

    /** A field with edits stays as it is, and any other follows the store. In a row with edits it may wait. */
    private void checkArrivals(Tree seen) {
        Set<String> baskets = new TreeSet<>(seen.listed());
        baskets.addAll(shown.listed());
        baskets.addAll(shop.stored.listed());
        for (String basket : baskets) {
            Tree now = seen.find(basket);
            Tree ours = shown.find(basket);
            Tree start = base.find(basket);
            List<Tree> allowed = new ArrayList<>();
            if (written.contains(basket) || holding.contains(basket)) {
                allowed.add(ours);
            }
            if (now == null || ours == null || start == null) {
                allowed.addAll(Objects.equals(ours, start) || now == null ? versionsOf(basket) : List.of());
                if (!allowed.contains(now) && holding.contains(basket) && uprooted.contains(basket)) {
                    throw new Ambiguous();
                }
                assertThat(now).as("%s as %s shows it", basket, this).isIn(allowed);
                continue;
            }
            for (int i = 0; i < ours.fields().size(); i++) {
                int field = i;
                List<Tree> versions = new ArrayList<>(allowed);
                if (Objects.equals(ours.fields().get(i), start.fields().get(i))) {
                    versions.addAll(versionsOf(basket));
                }
                assertThat(versions.stream()
                                .filter(Objects::nonNull)
                                .map(each -> each.fields().get(field)))
                        .as("what %s may show in %s", this, now)
                        .contains(new Object[] {now.fields().get(i)});
            }
        }
    }

    /** A field that has changed by itself has no edits. */
    private void takeArrivals(Tree seen) {
        for (Tree now : seen.list()) {
            Tree ours = shown.find(now.name());
            for (int i = 0; ours != null && i < now.fields().size(); i++) {
                int field = i;
                Object value = now.fields().get(i);
                if (!Objects.equals(value, ours.fields().get(i))) {
                    base = base.change(now.name(), old -> old.withField(field, value));
                }
            }
        }
    }

    /** The rows that the coordinator may know for a basket. */
    List<Tree> versionsOf(String basket) {
        List<Tree> versions = new ArrayList<>();
        shop.outdated.forEach(each -> versions.add(each.find(basket)));
        versions.add(shop.stored.find(basket));
        return versions;
    }

    /** Takes over a tree that is within the rules. Whatever it shows as its source has it is no edit. */
    void accept(Tree seen) {
        if (isBelowARace() && parent.keepsWhatIsGone()) {
            throw new Ambiguous();
        }
        if (!seen.equals(shown)) {
            changed(null);
            forgetHistory();
        }
        if (written.isEmpty()) {
            base = seen;
        } else if (parent == null) {
            Set<String> baskets = new TreeSet<>(seen.listed());
            baskets.addAll(base.listed());
            baskets.forEach(basket -> followStore(basket, seen.find(basket)));
        }
        shown = seen;
        noteHolders();
        behind = false;
    }

    /** A field that has taken a later value of the store has no edits. */
    private void followStore(String basket, Tree now) {
        List<Tree> versions = versionsOf(basket);
        Tree start = base.find(basket);
        if (now == null || start == null) {
            boolean follows = (now == null) == (shop.stored.find(basket) == null) && versions.contains(now);
            base = follows ? base.withBasket(basket, now) : base;
            return;
        }
        for (int i = 0; i < now.fields().size(); i++) {
            int field = i;
            List<Object> values = versions.stream()
                    .filter(Objects::nonNull)
                    .map(each -> each.fields().get(field))
                    .toList();
            Object value = now.fields().get(i);
            Object former = start.fields().get(i);
            if (!Objects.equals(value, former) && values.contains(value)) {
                Tree before = shown.find(basket);
                if (values.lastIndexOf(value) < values.indexOf(former)
                        || (before != null
                                && Objects.equals(value, before.fields().get(i)))) {
                    throw new Ambiguous();
                }
                base = base.change(basket, old -> old.withField(field, value));
            }
        }
    }

    /** Reads all that the context shows, and checks that the objects are those that the program holds. */
    Tree read() {
        if (!held.isEmpty() && shop.random.nextBoolean()) {
            touch(held.get(shop.any(List.copyOf(held.keySet()))));
        }
        Map<String, EnterpriseObject> found = new HashMap<>();
        Tree seen = ShopReader.read(context, (each, object) -> {
            EnterpriseObject twin = found.put(each, object);
            if (twin != null && twin != object && uprooted.contains(each)) {
                throw new Ambiguous();
            }
            if (twin != null || (held.getOrDefault(each, object) != object && !uprooted.contains(each))) {
                throw new AssertionError(this + " has " + each + (twin != null ? " twice" : " as another instance"));
            }
        });
        found.forEach((each, object) -> {
            if (Tree.is(each, "LET")
                    && !mayShowDeleted()
                    && object.valueForKey("owner") != found.get(seen.ownerOf(each))) {
                throw new AssertionError("In " + this + ", " + each + " does not lead to its owner");
            }
        });
        held.keySet().removeIf(each -> uprooted.contains(each) && !found.containsKey(each));
        held.putAll(found);
        hasRead = true;
        return seen;
    }

    /** An object may be read before its list. It may be gone, though. */
    private static void touch(EnterpriseObject object) {
        if (!object.isFault()) {
            object.valueForKey("name");
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
