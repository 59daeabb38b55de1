package dev.eof.conformance.editing.rules;

import dev.eof.api.model.DeleteRule;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The schema of {@code club.json}, written out again so that the plain model takes nothing from the product. */
final class Club {
    /** Names a row. A foreign key's column holds one of these. */
    record Id(String entity, int number) {
        @Override
        public String toString() {
            return entity + number;
        }
    }

    /** A foreign key of one column, with the names of its two sides and the rule for deleting its target. */
    record Reference(String holder, String toOne, String target, String inverse, DeleteRule rule) {
        String column() {
            return toOne + "Id";
        }
    }

    static final Reference CAR = new Reference("Car", "person", "Person", "car", DeleteRule.NULLIFY);
    static final Reference OWNER = new Reference("Task", "person", "Person", "tasks", DeleteRule.CASCADE);
    static final List<Reference> REFERENCES = List.of(
            new Reference("Person", "team", "Team", "members", DeleteRule.NULLIFY),
            new Reference("Project", "team", "Team", "projects", DeleteRule.DENY),
            CAR,
            OWNER,
            new Reference("Note", "task", "Task", "notes", DeleteRule.NO_ACTION),
            new Reference("Link", "person", "Person", "links", DeleteRule.CASCADE),
            new Reference("Link", "skill", "Skill", "links", DeleteRule.CASCADE));

    /** The two compound to-ones of a person share the column {@code site}. */
    static final List<String> PLACES = List.of("desk", "locker");

    static final List<String> ENTITIES = List.of("Team", "Person", "Project", "Car", "Task", "Note", "Skill", "Link");

    private Club() {}

    static List<Reference> heldBy(Id id) {
        return REFERENCES.stream().filter(each -> each.holder.equals(id.entity)).toList();
    }

    static List<Reference> leadingTo(Id id) {
        return REFERENCES.stream().filter(each -> each.target.equals(id.entity)).toList();
    }

    /** The attributes that are no part of a key. */
    static List<String> attributes(String entity) {
        return switch (entity) {
            case "Person" -> List.of("points", "rating");
            case "Task" -> List.of("points", "rating", "version");
            default -> List.of("points");
        };
    }

    static Map<String, Object> blankRow(Id id) {
        List<String> columns = new ArrayList<>(attributes(id.entity));
        heldBy(id).forEach(reference -> columns.add(reference.column()));
        if (id.entity.equals("Person")) {
            columns.addAll(List.of("site", "deskNo", "lockerNo"));
        }
        Map<String, Object> row = new HashMap<>();
        columns.forEach(column -> row.put(column, null));
        return row;
    }

    /** The columns together with the other columns of each to-one that they belong to. */
    static Set<String> whole(Collection<String> columns) {
        Set<String> all = new HashSet<>(columns);
        for (String place : PLACES) {
            if (columns.contains("site") || columns.contains(place + "No")) {
                all.addAll(List.of("site", place + "No"));
            }
        }
        return all;
    }

    /** Whether someone else's change of a column is a conflict. A double counts only under a version. */
    static boolean counts(Id id, String column) {
        return id.entity.equals("Task") || !column.equals("rating");
    }
}
