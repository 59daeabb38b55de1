package dev.eof.adaptor.mongodb.codec;

import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Treats attributes' external names as dotted paths into documents. */
public final class FieldPaths {
    public static final String ID = "_id";

    /** The server lets a path end in one of a DBRef's fields. */
    private static final Pattern DBREF_PART = Pattern.compile("(?<=.)\\.\\$(id|ref|db)\\.$");

    private FieldPaths() {}

    /** Whether a path can lead through a field of this name. */
    public static boolean isPlainName(String name) {
        return !name.isEmpty() && !name.startsWith("$") && !name.contains(".");
    }

    /** Whether filters, sorts and projections can name an attribute's field. */
    public static boolean isAddressable(Attribute attribute) {
        return !attribute.isVerbatim() || isPlainName(attribute.externalName());
    }

    /** Returns the external name, and refuses one in which the server would read more than a path. */
    public static String path(Attribute attribute) {
        String path = attribute.externalName();
        String dotted = "." + path + ".";
        boolean hasOperator = dotted.contains(".$")
                && DBREF_PART.matcher(dotted).replaceFirst("").contains(".$");
        if (hasOperator || dotted.contains("..") || path.indexOf('\0') >= 0 || !isAddressable(attribute)) {
            throw new UnsupportedByStoreException("MongoDB cannot address the field of " + attribute + ": no part of"
                    + " a field's name may be empty, start with $ or hold U+0000. Give it another externalName,"
                    + " or declare it \"verbatim\" and keep it out of keys.");
        }
        return path;
    }

    /** The names of the fields that lead to an attribute's value, its own last. */
    public static String[] steps(Attribute attribute) {
        return attribute.isVerbatim()
                ? new String[] {attribute.externalName()}
                : path(attribute).split("\\.");
    }

    /** Whether two paths are equal, or one leads into the other. */
    public static boolean overlap(String path, String other) {
        return (path + ".").startsWith(other + ".") || other.startsWith(path + ".");
    }

    /** The paths of the documents around a field, outermost first. */
    private static List<String> parents(String path) {
        List<String> parents = new ArrayList<>();
        for (int dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
            parents.add(path.substring(0, dot));
        }
        return parents;
    }

    /** It is empty, for whole documents, if it could not name one of the fields. */
    public static BsonDocument projection(List<Attribute> columns) {
        BsonDocument projection = new BsonDocument();
        if (!columns.stream().allMatch(FieldPaths::isAddressable)) {
            return projection;
        }
        columns.forEach(column -> projection.put(path(column), new BsonInt32(1)));
        // The server refuses a path beside one of its parents.
        Set<String> all = Set.copyOf(projection.keySet());
        projection.keySet().removeIf(path -> parents(path).stream().anyMatch(all::contains));
        if (all.stream().noneMatch(path -> path.equals(ID) || path.startsWith(ID + "."))) {
            projection.put(ID, new BsonInt32(0));
        }
        return projection;
    }

    public static @Nullable BsonValue get(BsonDocument document, String[] steps) {
        BsonValue value = document;
        for (String step : steps) {
            value = value instanceof BsonDocument parent ? parent.get(step) : null;
        }
        return value;
    }

    public static void put(BsonDocument document, String[] steps, BsonValue value) {
        BsonDocument parent = document;
        for (int i = 0; i < steps.length - 1; i++) {
            if (!parent.isDocument(steps[i])) {
                parent.put(steps[i], new BsonDocument());
            }
            parent = parent.getDocument(steps[i]);
        }
        parent.put(steps[steps.length - 1], value);
    }
}
