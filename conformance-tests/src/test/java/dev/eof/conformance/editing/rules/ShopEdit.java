package dev.eof.conformance.editing.rules;

import static dev.eof.conformance.editing.rules.ShopReader.listOf;

import dev.eof.api.EnterpriseObject;
import dev.eof.control.EditingContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;

/** One random edit, made in a context and in the tree that it shows. */
final class ShopEdit {
    /** The objects whose values or places the edit has written. */
    final List<String> written = new ArrayList<>();

    private final Shop shop;
    private final Object who;
    private final EditingContext context;
    private final Tree tree;
    private final Function<String, EnterpriseObject> objects;

    ShopEdit(Shop shop, Object who, EditingContext context, Tree tree, Function<String, EnterpriseObject> objects) {
        this.shop = shop;
        this.who = who;
        this.context = context;
        this.tree = tree;
        this.objects = objects;
    }

    /** Gives the tree afterwards. If that is the same, nothing was done. Only some edits create or delete baskets. */
    Tree any(boolean baskets) {
        return switch (shop.random.nextInt(14)) {
            case 0, 1, 2 -> set(anyOf("BLLET"));
            case 3 -> refer(anyOf("LE"));
            case 4, 5, 6 -> insert(shop.any(List.of(baskets ? "B" : "L", "L", "L", "L", "E", "E", "T")));
            case 7, 8, 9, 10 -> move(anyOf("LET"));
            case 11 -> rearrange(anyOf("BL"));
            default -> remove(anyOf(baskets ? "BLET" : "LET"));
        };
    }

    private String anyOf(String initials) {
        return shop.any(
                tree.names().stream().filter(name -> Tree.is(name, initials)).toList());
    }

    Tree set(String name) {
        if (name == null) {
            return tree;
        }
        int value = shop.newNumber();
        shop.tell(who, "sets", name, "to", value);
        written.add(name);
        objects.apply(name).takeValueForKey(value, "points");
        return tree.change(name, old -> old.withPoints(value));
    }

    private Tree refer(String name) {
        if (name == null) {
            return tree;
        }
        String former = tree.find(name).ware();
        String ware = former != null && shop.random.nextBoolean() ? null : "W1".equals(former) ? "W2" : "W1";
        boolean byInverse = shop.random.nextBoolean();
        shop.tell(who, "points", name, "at", ware, byInverse ? "by the inverse" : "");
        written.add(name);
        EnterpriseObject object = objects.apply(name);
        if (ware != null && byInverse) {
            ReadingSteps.listOf(ShopReader.fixture(context, ware), Tree.is(name, "L") ? "lines" : "extras")
                    .add(object);
        } else {
            object.takeValueForKey(ware == null ? null : ShopReader.fixture(context, ware), "ware");
        }
        return tree.change(name, old -> old.withWare(ware));
    }

    private Tree insert(String initial) {
        String owner = anyOf(Tree.ownerInitial(initial));
        return owner == null ? tree : insert(initial, owner, anyPosition(initial, owner));
    }

    /** A line has as many constant values as others, so it is always recognised, and never taken for another. */
    Tree insert(String initial, String owner, int position) {
        int number = shop.newNumber();
        String name = initial + number;
        shop.tell(who, "inserts", name, "into", owner, "at", position);
        EnterpriseObject holder = objects.apply(owner);
        context.group(() -> {
            EnterpriseObject object = context.create(Tree.entityOf(name));
            object.takeValueForKey(name, "name");
            object.takeValueForKey(number, "points");
            if (Tree.is(name, "LE")) {
                object.takeValueForKey(number, "number");
            }
            if (Tree.is(name, "L")) {
                object.takeValueForKey(name, "code");
            }
            put(name, object, holder, position);
        });
        return placed(Tree.leaf(name, number), owner, position);
    }

    private Tree move(String name) {
        if (name == null) {
            return tree;
        }
        String owner = shop.random.nextInt(3) == 0 ? tree.ownerOf(name) : anyOf(Tree.ownerInitial(name));
        int position = anyPosition(name, owner);
        Tree after = placed(tree.find(name), owner, position);
        if (after.equals(tree) || (position < 0 && owner.equals(tree.ownerOf(name)))) {
            return tree;
        }
        shop.tell(who, "moves", name, "to", owner, "at", position);
        put(name, objects.apply(name), objects.apply(owner), position);
        return after;
    }

    /** The position -1 stands for setting the to-one, which appends. */
    private int anyPosition(String name, String owner) {
        return Tree.is(name, "B")
                ? -1
                : shop.random.nextInt(tree.find(owner).list().size() + 2) - 1;
    }

    private Tree placed(Tree member, String owner, int position) {
        written.add(member.name());
        if (Tree.is(member.name(), "T") && tree.find(owner).tag() != null) {
            written.add(tree.find(owner).tag().name());
        }
        return tree.place(member, owner, position < 0 ? Integer.MAX_VALUE : position);
    }

    private static void put(String name, EnterpriseObject object, EnterpriseObject owner, int position) {
        if (Tree.is(name, "B")) {
            // A basket that had followed its to-one would keep the shelf, and so all baskets, from the collector.
            object.takeValueForKey(Tree.numberOf(Tree.SHELF), "shelfId");
        } else if (position < 0) {
            object.takeValueForKey(owner, "owner");
        } else if (Tree.is(name, "T")) {
            owner.takeValueForKey(object, "tag");
        } else {
            listOf(owner).add(position, object);
        }
    }

    private Tree rearrange(String owner) {
        List<Tree> members =
                new ArrayList<>(owner == null ? List.of() : tree.find(owner).list());
        if (members.size() < 2) {
            return tree;
        }
        written.addAll(tree.find(owner).listed());
        EnterpriseObject holder = objects.apply(owner);
        if (shop.random.nextBoolean()) {
            int other = 1 + shop.random.nextInt(members.size() - 1);
            shop.tell(who, "swaps 0 and", other, "in", owner);
            Collections.swap(members, 0, other);
            context.group(() -> Collections.swap(listOf(holder), 0, other));
        } else {
            shop.tell(who, "reverses", owner);
            Collections.reverse(members);
            holder.takeValueForKey(members.stream().map(Tree::name).map(objects).toList(), "list");
        }
        return tree.change(owner, old -> old.withList(members));
    }

    private Tree remove(String name) {
        if (name == null) {
            return tree;
        }
        boolean deletes = Tree.is(name, "B") || shop.random.nextBoolean();
        shop.tell(who, deletes ? "deletes" : "removes", name);
        written.addAll(tree.find(name).names());
        if (deletes) {
            context.deleteObject(objects.apply(name));
        } else if (Tree.is(name, "T")) {
            objects.apply(tree.ownerOf(name)).takeValueForKey(null, "tag");
        } else {
            listOf(objects.apply(tree.ownerOf(name))).remove(objects.apply(name));
        }
        return tree.without(name);
    }
}
