package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.api.Violation;
import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.value.Tuple;
import dev.eof.control.loading.References;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes and checks the keys of embedded objects, which are unique within their owner and which no store looks after. */
final class EmbeddedKeys {
    private EmbeddedKeys() {}

    /** The object that holds an embedded one now, or null. */
    static @Nullable ManagedObject ownerOf(SaveParts parts, ManagedObject object) {
        ForeignKey ownerKey = requireNonNull(object.layout().embedded).ownerKey;
        List<Tuple> keys = References.keysIn(object, ownerKey);
        return keys.isEmpty() ? null : parts.references().known(ownerKey, keys.get(0));
    }

    /** Gives a key to those of one owner's objects that lack one. A whole number follows the largest among them. */
    static void fillIn(SaveParts parts, EmbeddedLayout layout, List<ManagedObject> members) {
        if (layout.embedding.key().size() != 1 || layout.entity.keyGenerator() == KeyGenerator.APPLICATION) {
            return;
        }
        Attribute key = layout.embedding.key().get(0);
        if (layout.entity.foreignKeys().stream()
                .anyMatch(each ->
                        !each.isLoose() && each.attributes().equals(List.of(key)) && each.target() != layout.entity)) {
            // The key comes from a destination, and validation reports an object that has none.
            return;
        }
        long largest = 0;
        List<ManagedObject> lacking = new ArrayList<>();
        for (ManagedObject member : members) {
            Object value = member.values()[key.index()];
            if (value == null) {
                lacking.add(member);
            } else if (value instanceof Number number) {
                largest = Math.max(largest, number.longValue());
            }
        }
        List<Object> keys = KeyMaker.makeWithoutStore(layout.entity, key, lacking.size(), largest);
        for (int i = 0; i < lacking.size(); i++) {
            parts.keys().set(lacking.get(i), List.of(key), new Object[] {keys.get(i)});
        }
    }

    /** Reports each edited object that has a key which another object of its owner has too. */
    static void check(SaveParts parts, List<ManagedObject> edited, Consumer<Violation> violations) {
        Set<List<Object>> checked = new HashSet<>();
        for (ManagedObject object : edited) {
            EmbeddedLayout layout = object.layout().embedded;
            List<List<Attribute>> keys = layout == null || !object.isPresent() ? List.of() : keysOf(layout);
            ManagedObject owner = keys.isEmpty() ? null : ownerOf(parts, object);
            if (layout != null && owner != null && owner.exists() && checked.add(List.of(owner, layout))) {
                parts.lists().of(owner, layout.ownerKey, 1);
                List<ManagedObject> members =
                        parts.lists().holdersAtHand(layout.ownerKey, Pending.keyOf(layout.ownerKey, owner));
                keys.forEach(key -> check(members, key, violations));
            }
        }
    }

    private static List<List<Attribute>> keysOf(EmbeddedLayout layout) {
        List<List<Attribute>> keys = new ArrayList<>(layout.embedding.uniqueKeys());
        keys.add(layout.embedding.key());
        keys.removeIf(List::isEmpty);
        return keys;
    }

    private static void check(List<ManagedObject> members, List<Attribute> key, Consumer<Violation> violations) {
        Map<Tuple, ManagedObject> holders = new HashMap<>();
        for (ManagedObject member : members) {
            Tuple value = Tuple.pick(Pending.settleAll(member.layout(), member.values()), Attribute.indexes(key));
            boolean counts = member.isPresent() && !member.is(ManagedObject.Flag.GONE) && !value.hasNull();
            ManagedObject first = counts ? holders.putIfAbsent(value, member) : null;
            if (first != null && (member.isEdited() || first.isEdited())) {
                ManagedObject culprit = member.isEdited() ? member : first;
                violations.accept(new Violation(
                        culprit.object(),
                        Validator.keyFor(member.entity(), key.get(0)),
                        "another object in the same "
                                + member.entity().embedding().orElseThrow() + " has this value"));
            }
        }
    }
}
