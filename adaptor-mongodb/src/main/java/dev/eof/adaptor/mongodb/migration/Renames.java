package dev.eof.adaptor.mongodb.migration;

import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says where a table's fields have been, and what becomes of a path that has their former names. */
final class Renames {
    private final List<Attribute> columns;

    Renames(List<Attribute> columns) {
        this.columns = columns;
    }

    /** The fields of an embedded object, or of those in a list. */
    static List<Attribute> fieldsOf(Attribute holder) {
        return memberOf(holder).fields();
    }

    /** A list's element, or else the attribute itself. */
    static Attribute memberOf(Attribute attribute) {
        return attribute.type() == ValueType.LIST ? attribute.element() : attribute;
    }

    static String pathOf(List<Attribute> path) {
        return path.stream().map(Attribute::externalName).collect(Collectors.joining("."));
    }

    static List<String> stepsOf(Attribute attribute) {
        return List.of(FieldPaths.steps(attribute));
    }

    /** The places that a former name may stand for. With dots, it may have been a path or a verbatim name. */
    static List<List<String>> placesOf(String formerName) {
        List<String> steps = List.of(formerName.split("\\.", -1));
        return steps.size() == 1 ? List.of(steps) : List.of(steps, List.of(formerName));
    }

    /** Whether one place is a document around another. */
    static boolean encloses(List<String> outer, List<String> inner) {
        return outer.size() < inner.size() && inner.subList(0, outer.size()).equals(outer);
    }

    /**
     * A former name may now be that of a document around other fields, as when {@code address} has become
     * {@code address.street}. This gives the names by which such a document is known.
     */
    static List<String> namesInside(List<String> place, List<Attribute> siblings) {
        return siblings.stream()
                .map(Renames::stepsOf)
                .filter(steps -> encloses(place, steps))
                .map(steps -> steps.get(place.size()))
                .distinct()
                .toList();
    }

    /** A dotted path with the present name of each field. */
    String present(String path) {
        return present(path, columns);
    }

    private static String present(String path, List<Attribute> fields) {
        String result = path;
        int longest = -1;
        for (Attribute field : fields) {
            for (String name : Stream.concat(Stream.of(field.externalName()), field.formerNames().stream())
                    .toList()) {
                boolean leadsOn = !field.type().isScalar() && path.startsWith(name + ".");
                if (name.length() > longest && (leadsOn || path.equals(name))) {
                    longest = name.length();
                    result = field.externalName()
                            + (leadsOn ? "." + present(path.substring(longest + 1), fieldsOf(field)) : "");
                }
            }
        }
        return result;
    }
}
