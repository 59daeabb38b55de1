package dev.eof.api.model;

import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Builds attributes from their sections. */
final class AttributeCompiler {
    /** Text wider than this is a large value, and is not compared when locking unless the model asks. */
    private static final int WIDEST_LOCKED = 4000;

    private static final int MOST_DIGITS = 1000;
    static final int DEEPEST = 32;
    private static final String ENUM = "enum";
    private static final Map<String, ValueType> TYPES = typesByName();

    /** The embedded entity that a field holds, by the field's owner and name. Messages call its attributes by that. */
    final Map<String, String> embeddedEntities = new HashMap<>();

    private final boolean storeCollation;
    private final boolean loadsClasses;
    private final boolean foldsNames;

    AttributeCompiler(boolean storeCollation, boolean loadsClasses, boolean foldsNames) {
        this.foldsNames = foldsNames;
        this.storeCollation = storeCollation;
        this.loadsClasses = loadsClasses;
    }

    private static Map<String, ValueType> typesByName() {
        Map<String, ValueType> types = new LinkedHashMap<>();
        for (ValueType type : ValueType.values()) {
            types.put(type.toString(), type);
        }
        return types;
    }

    static boolean storeCollation(Section section, boolean inherited) {
        String collation = section.word("collation", List.of("codePoint", "store"));
        return collation == null ? inherited : collation.equals("store");
    }

    Attribute compile(Section section, String owner, String name, int index, boolean isKey) {
        section.allow(
                "name",
                "externalName",
                "type",
                "elementType",
                "attributes",
                "required",
                "width",
                "precision",
                "scale",
                "unique",
                "classProperty",
                "usedForLocking",
                "readOnly",
                "storeDefault",
                "collation",
                "valueClass",
                "fromStored",
                "toStored",
                "storedAs",
                "form",
                "verbatim",
                "spelling",
                "validated",
                "cutToColumn",
                "exactName",
                "default",
                FormerNames.KEY);
        if (section.flag("verbatim", false) && (isKey || section.flag("unique", false))) {
            section.error("verbatim", "no index can name a \"verbatim\" field, so it cannot be a key");
        }

        Attribute attribute = compile(section, "type", owner, name, index, isKey);
        if (section.has("default")) {
            DefaultValues.read(section, attribute);
        }
        return attribute;
    }

    /** A list's section describes its elements too, with "elementType" in the place of "type". */
    private Attribute compile(Section section, String typeKey, String owner, String name, int index, boolean isKey) {
        String typeName = typeName(section, typeKey);
        ValueType type = storedType(section, typeName);
        List<Attribute> parts = List.of();
        if (type == ValueType.LIST) {
            parts = List.of(compile(section, "elementType", owner, name, 0, false));
        } else if (type == ValueType.EMBEDDED) {
            parts = fields(section, embeddedEntities.getOrDefault(owner + "." + name, owner + "." + name));
        }
        if (type != ValueType.LIST) {
            checkKeysSuitType(section, type, typeKey);
        }
        int width = section.number("width", 1, Integer.MAX_VALUE, -1);
        int precision = type.hasTime() || type == ValueType.LIST
                ? section.number("precision", 0, type.hasTime() ? 9 : MOST_DIGITS, -1)
                : section.number("precision", 1, MOST_DIGITS, -1);
        int scale = section.number(
                "scale",
                0,
                precision < 0 ? MOST_DIGITS : precision,
                type == ValueType.DECIMAL && precision > 0 ? 0 : -1);
        boolean readOnly = section.flag("readOnly", false);
        boolean comparable = type != ValueType.DOUBLE && type != ValueType.BYTES && width <= WIDEST_LOCKED && !readOnly;
        boolean verbatim = section.flag("verbatim", false);
        String externalName = verbatim ? section.anyText("externalName", name) : section.text("externalName", name);
        Attribute.Traits traits = new Attribute.Traits(
                width,
                precision,
                scale,
                section.flag("required", false) || isKey,
                section.flag("classProperty", true),
                section.flag("usedForLocking", comparable),
                readOnly,
                section.flag("storeDefault", false),
                storeCollation(section, storeCollation),
                form(section, type, !typeKey.equals("type")),
                verbatim,
                section.flag("validated", true) || isKey,
                section.flag("cutToColumn", false) && !isKey,
                !section.flag("exactName", false) && foldsNames,
                FormerNames.of(section, externalName),
                section.userInfo());
        ValueClass valueClass = type.isScalar() ? valueClass(section, typeName, type, owner + "." + name) : null;

        return new Attribute(owner, name, externalName, index, type, traits, parts, valueClass);
    }

    private static FieldForm form(Section section, ValueType type, boolean inList) {
        FieldForm form = Objects.requireNonNullElse(section.choice("form", FieldForm.class), FieldForm.USUAL);
        if (type != ValueType.LIST && !form.suits(type, inList)) {
            section.error("form", "this \"form\" does not apply to the type " + type);
        }
        return form;
    }

    private static String typeName(Section section, String typeKey) {
        if (!section.has(typeKey)) {
            section.error("\"" + typeKey + "\" is missing");
        }
        List<String> names = new ArrayList<>(TYPES.keySet());
        names.add(ENUM);
        if (!typeKey.equals("type")) {
            names.removeAll(List.of("list", "any"));
        }
        return Objects.requireNonNullElse(section.word(typeKey, names), "string");
    }

    private static ValueType storedType(Section section, String typeName) {
        boolean recoded = typeName.equals(ENUM) || typeName.equals("boolean");
        String storedAs = section.word("storedAs", List.of("string", "int"));
        if (storedAs != null && !recoded && !typeName.equals("list")) {
            section.error("storedAs", "\"storedAs\" is for booleans and enums");
        }
        String stored = recoded && storedAs != null ? storedAs : typeName;
        return TYPES.getOrDefault(stored, ValueType.STRING);
    }

    private static void checkKeysSuitType(Section section, ValueType type, String typeKey) {
        Map<String, Boolean> suits = Map.of(
                "width",
                type == ValueType.STRING || type == ValueType.BYTES,
                "precision",
                type == ValueType.DECIMAL || type.hasTime(),
                "scale",
                type == ValueType.DECIMAL,
                "cutToColumn",
                type == ValueType.DATE || type.hasTime(),
                "attributes",
                type == ValueType.EMBEDDED,
                "valueClass",
                type.isScalar(),
                "elementType",
                !typeKey.equals("type"));
        new TreeMap<>(suits).forEach((key, suitable) -> {
            if (!suitable && section.has(key) && type.toString().equals(section.text(typeKey))) {
                section.error(key, "\"" + key + "\" does not apply to the type " + type);
            }
        });
    }

    private List<Attribute> fields(Section section, String owner) {
        List<Attribute> fields = new ArrayList<>();
        if (owner.chars().filter(c -> c == '.').count() > DEEPEST) {
            section.error("embedded objects are nested more than " + DEEPEST + " deep");
            return fields;
        }
        for (Section field : section.sections("attributes")) {
            String name = field.name();
            if (fields.stream().anyMatch(other -> other.name().equals(name))) {
                field.error("name", "the field '" + name + "' is declared twice");
            } else if (field.has("storeDefault")) {
                field.error("storeDefault", "\"storeDefault\" does not apply to the fields of an embedded object");
            } else if (name != null) {
                fields.add(compile(field.about(owner + "." + name), owner, name, fields.size(), false));
            }
        }
        return fields;
    }

    private @Nullable ValueClass valueClass(Section section, String typeName, ValueType stored, String attribute) {
        BooleanSpelling spelling = spelling(section, typeName.equals("boolean") && stored == ValueType.STRING);
        if (typeName.equals("boolean") && stored != ValueType.BOOLEAN) {
            return new ValueClass(attribute, Boolean.class.getName(), stored, null, null, spelling);
        }
        String className = typeName.equals(ENUM) ? section.requiredText("valueClass") : section.text("valueClass");
        String factory = section.text("fromStored");
        String accessor = section.text("toStored");
        return className == null || !loadsClasses
                ? null
                : new ValueClass(attribute, className, stored, factory, accessor, spelling);
    }

    private static BooleanSpelling spelling(Section section, boolean applies) {
        if (!section.has("spelling")) {
            return BooleanSpelling.USUAL;
        }
        List<String> words = section.texts("spelling");
        if (applies
                && words.size() == 2
                && !words.get(0).equalsIgnoreCase(words.get(1))
                && words.stream().allMatch(word -> !word.isEmpty() && word.equals(word.strip()))) {
            return new BooleanSpelling(words.get(0), words.get(1));
        }
        section.error(
                "spelling",
                "\"spelling\" is for a boolean that is stored as a string, and lists its two words, as in [\"Y\", \"N\"]");
        return BooleanSpelling.USUAL;
    }
}
