package dev.eof.api.model;

import dev.eof.api.value.ValueType;

/** How a document store holds an attribute's values, where other programs chose that. Other stores ignore it. */
public enum FieldForm {
    /** As EOF writes the attribute's type. */
    USUAL,
    /** In several types. A string reads any single value as its text, and a list reads one as its only element. */
    MIXED,
    /** A string spells a value of any shape, so that different values have different text. It suits keys. */
    LITERAL,
    /** A string of 24 hexadecimal digits is written as an ObjectId. */
    OBJECT_ID,
    /** A UUID is binary of subtype 3, in the byte order of old Java drivers. */
    JAVA_LEGACY,
    /** A UUID is binary of subtype 3, in the byte order of old .NET drivers. */
    CSHARP_LEGACY,
    /** A UUID is binary of subtype 3, in the order of its digits, as old Python drivers wrote it. */
    PYTHON_LEGACY;

    boolean suits(ValueType type, boolean inList) {
        return switch (this) {
            case USUAL -> true;
            case MIXED -> inList || type == ValueType.STRING;
            case LITERAL, OBJECT_ID -> type == ValueType.STRING;
            case JAVA_LEGACY, CSHARP_LEGACY, PYTHON_LEGACY -> type == ValueType.UUID;
        };
    }
}
