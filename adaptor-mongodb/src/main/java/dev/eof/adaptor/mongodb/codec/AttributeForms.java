package dev.eof.adaptor.mongodb.codec;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.FieldForm;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.bson.BsonBinary;
import org.bson.BsonString;
import org.bson.BsonType;
import org.bson.BsonValue;

/** The BSON forms of one attribute's scalars: those of its type in {@link BsonForms}, and what its {@link FieldForm} changes. */
public final class AttributeForms {
    private AttributeForms() {}

    /** The form in which EOF writes a scalar. Throws IllegalArgumentException, with a remedy, if BSON cannot hold it. */
    public static BsonValue usual(Attribute attribute, Object value) {
        FieldForm form = attribute.form();
        if (form == FieldForm.LITERAL) {
            return Literals.parse((String) value);
        }
        if (form == FieldForm.OBJECT_ID && BsonForms.isObjectId((String) value)) {
            return BsonForms.usual(ValueType.OBJECT_ID, value);
        }
        return LegacyUuids.FORMS.contains(form)
                ? LegacyUuids.toBson(form, (UUID) value)
                : BsonForms.usual(attribute.type(), value);
    }

    /** The other forms that read as this value, except numbers. */
    public static List<BsonValue> others(Attribute attribute, Object value) {
        List<BsonValue> others = BsonForms.others(attribute.type(), value);
        return switch (attribute.form()) {
            case USUAL -> others;
            case LITERAL -> List.of();
            case OBJECT_ID -> others.isEmpty() ? others : List.of(new BsonString((String) value));
            case MIXED -> isMixedText(attribute) ? MixedText.forms((String) value) : others;
            case JAVA_LEGACY, CSHARP_LEGACY, PYTHON_LEGACY ->
                Stream.concat(Stream.of(new BsonBinary((UUID) value)), others.stream())
                        .toList();
        };
    }

    /** The number that reads as this value, if the attribute shows numbers as text and there is one. */
    public static Optional<BigDecimal> numberReadAs(Attribute attribute, Object value) {
        return isMixedText(attribute) ? MixedText.number((String) value) : Optional.empty();
    }

    /** Whether a unique index could hold this value twice, in different forms. */
    public static boolean hasSeveral(Attribute attribute, Object value) {
        return attribute.type() == ValueType.DECIMAL
                ? !BsonForms.isAlsoDouble((BigDecimal) value)
                : !others(attribute, value).isEmpty()
                        || numberReadAs(attribute, value).isPresent();
    }

    /** Of two stored values that differ for an index and yet read alike, at least one has a type for which this is true. */
    static boolean mayHaveTwin(Attribute attribute, BsonType stored) {
        return switch (attribute.type()) {
            case STRING -> stored != BsonType.STRING && attribute.form() != FieldForm.LITERAL;
            case OBJECT_ID, UUID -> stored == BsonType.STRING || LegacyUuids.FORMS.contains(attribute.form());
            case DECIMAL -> stored == BsonType.DOUBLE;
            default -> false;
        };
    }

    /** Whether the server can test its values only for equality, since it does not see them as they are read. */
    public static boolean hidesOrder(Attribute attribute) {
        return switch (attribute.form()) {
            case USUAL, OBJECT_ID -> false;
            case MIXED -> isMixedText(attribute);
            case LITERAL, JAVA_LEGACY, CSHARP_LEGACY, PYTHON_LEGACY ->
                attribute.type().isScalar();
        };
    }

    static boolean isMixedText(Attribute attribute) {
        return attribute.form() == FieldForm.MIXED && attribute.type() == ValueType.STRING;
    }
}
