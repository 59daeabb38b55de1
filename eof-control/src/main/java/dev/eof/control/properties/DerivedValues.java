package dev.eof.control.properties;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.exchange.Members;
import dev.eof.api.internal.Tally;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.control.objects.ManagedObject;
import java.util.Collection;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Works out derived attributes from objects as they are now, unsaved edits included. */
final class DerivedValues {
    /** An object, or a member of one of its lists or embedded attributes, which gives its properties in their stored form. */
    private interface Holder extends Function<Property, @Nullable Object> {}

    private final BiFunction<ManagedObject, Property, @Nullable Object> reader;

    /** The reader gives a stored value, the enterprise object of a to-one, or those of a to-many. */
    DerivedValues(BiFunction<ManagedObject, Property, @Nullable Object> reader) {
        this.reader = reader;
    }

    @Nullable
    Object of(ManagedObject object, Expression expression) {
        return evaluate(holderOf(object), expression);
    }

    private @Nullable Object evaluate(Holder holder, Expression expression) {
        return expression.evaluate(input -> {
            Property step = requireNonNull(input.start());
            Object value = holder.apply(step);
            if (input instanceof Expression.Column column) {
                return column.meaningOf(value);
            }
            List<Holder> members = membersOf(step, value);
            if (input instanceof Expression.Through through) {
                return members.isEmpty() ? null : evaluate(members.get(0), through.value());
            }
            Expression.Aggregate aggregate = (Expression.Aggregate) input;
            Expression operand = aggregate.operand();
            Tally tally = new Tally(aggregate.function());
            members.forEach(member -> tally.add(operand == null ? member : evaluate(member, operand), 1));
            return tally.result(aggregate.type());
        });
    }

    private List<Holder> membersOf(Property step, @Nullable Object value) {
        if (!(step instanceof Relationship)) {
            return Members.of((Attribute) step, value).stream()
                    .<Holder>map(row -> field -> row[((Attribute) field).index()])
                    .toList();
        }
        Collection<?> objects = value instanceof Collection<?> many ? many : value == null ? List.of() : List.of(value);
        return objects.stream()
                .map(object -> holderOf(requireNonNull(ManagedObject.from((EnterpriseObject) object))))
                .toList();
    }

    private Holder holderOf(ManagedObject object) {
        return property -> reader.apply(object, property);
    }
}
