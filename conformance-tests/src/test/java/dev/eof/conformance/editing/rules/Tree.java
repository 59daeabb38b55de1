package dev.eof.conformance.editing.rules;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * An object of {@code shop.json} with all that it holds, as an immutable value. The shelf lists baskets, a basket lists lines
 * and may have a tag, and a line lists extras. A name is the entity's initial and a number, and never changes.
 */
record Tree(String name, Object points, String ware, List<Tree> list, Tree tag) {
    static final String SHELF = "S1";

    static Tree leaf(String name, Object points) {
        return new Tree(name, points, null, List.of(), null);
    }

    static String entityOf(String name) {
        return Stream.of("Shelf", "Ware", "Basket", "Line", "Extra", "Tag")
                .filter(entity -> entity.charAt(0) == name.charAt(0))
                .findFirst()
                .orElseThrow();
    }

    static int numberOf(String name) {
        return Integer.parseInt(name.substring(1));
    }

    /** Whether the name starts with one of some initials. */
    static boolean is(String name, String initials) {
        return initials.indexOf(name.charAt(0)) >= 0;
    }

    /** The initial of the entity that holds this one. */
    static String ownerInitial(String name) {
        return is(name, "B") ? "S" : is(name, "E") ? "L" : "B";
    }

    List<Tree> children() {
        return tag == null ? list : Stream.concat(list.stream(), Stream.of(tag)).toList();
    }

    /** Its own name, and all below it. */
    List<String> names() {
        List<String> names = new ArrayList<>(List.of(name));
        children().forEach(child -> names.addAll(child.names()));
        return names;
    }

    List<String> listed() {
        return list.stream().map(Tree::name).toList();
    }

    /** The trees from this one down to the one with a name, or none. */
    private List<Tree> descend(String wanted) {
        if (name.equals(wanted)) {
            return new ArrayList<>(List.of(this));
        }
        for (Tree child : children()) {
            List<Tree> path = child.descend(wanted);
            if (!path.isEmpty()) {
                path.add(0, this);
                return path;
            }
        }
        return List.of();
    }

    List<String> path(String wanted) {
        return descend(wanted).stream().map(Tree::name).toList();
    }

    Tree find(String wanted) {
        List<Tree> path = descend(wanted);
        return path.isEmpty() ? null : path.get(path.size() - 1);
    }

    String ownerOf(String wanted) {
        List<String> path = path(wanted);
        return path.size() < 2 ? null : path.get(path.size() - 2);
    }

    /** Replaces the tree with a name. A null takes it out. */
    Tree change(String wanted, UnaryOperator<Tree> how) {
        if (name.equals(wanted)) {
            return how.apply(this);
        }
        return new Tree(
                name,
                points,
                ware,
                list.stream()
                        .map(each -> each.change(wanted, how))
                        .filter(Objects::nonNull)
                        .toList(),
                tag == null ? null : tag.change(wanted, how));
    }

    Tree without(String wanted) {
        return change(wanted, old -> null);
    }

    /** Takes a tree from where it is, and gives it to an owner. A position beyond the list means its end. */
    Tree place(Tree member, String owner, int position) {
        return without(member.name).change(owner, old -> {
            if (is(member.name, "T")) {
                return old.withField(2, member);
            }
            List<Tree> members = new ArrayList<>(old.list);
            members.add(Math.min(position, members.size()), member);
            return old.withList(members);
        });
    }

    /** The shelf with another version of a basket, which may be null. */
    Tree withBasket(String basket, Tree version) {
        return version == null ? without(basket) : place(version, SHELF, 0);
    }

    Tree withPoints(Object value) {
        return withField(0, value);
    }

    Tree withWare(String value) {
        return new Tree(name, points, value, list, tag);
    }

    /** Baskets are not embedded and have no order, so they go by name. */
    Tree withList(List<Tree> members) {
        return new Tree(
                name,
                points,
                ware,
                is(name, "S")
                        ? members.stream()
                                .sorted(Comparator.comparing(Tree::name))
                                .toList()
                        : List.copyOf(members),
                tag);
    }

    /** The fields of a basket's row: its points, its lines and its tag. */
    List<Object> fields() {
        return Arrays.asList(points, list, tag);
    }

    @SuppressWarnings("unchecked")
    Tree withField(int index, Object value) {
        List<Object> fields = fields();
        fields.set(index, value);
        return new Tree(name, fields.get(0), ware, (List<Tree>) fields.get(1), (Tree) fields.get(2));
    }

    @Override
    public String toString() {
        return name + ":" + points + (ware == null ? "" : ware) + (children().isEmpty() ? "" : children());
    }
}
