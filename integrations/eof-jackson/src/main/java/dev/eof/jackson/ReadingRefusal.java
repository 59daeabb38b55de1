package dev.eof.jackson;

import dev.eof.api.EnterpriseObject;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.Deserializers;

/** Keeps Jackson from making an object that no context knows, and from letting a client set any property of one. */
final class ReadingRefusal implements Deserializers {
    @Override
    public @Nullable ValueDeserializer<?> findBeanDeserializer(
            JavaType type, DeserializationConfig config, BeanDescription.Supplier bean) {
        return type.isTypeOrSubTypeOf(EnterpriseObject.class) ? new Refusing(type) : null;
    }

    @Override
    public boolean hasDeserializerFor(DeserializationConfig config, Class<?> type) {
        return EnterpriseObject.class.isAssignableFrom(type);
    }

    private static final class Refusing extends ValueDeserializer<Object> {
        private final JavaType type;

        Refusing(JavaType type) {
            this.type = type;
        }

        @Override
        public Object deserialize(JsonParser json, DeserializationContext context) {
            return context.reportBadDefinition(
                    type,
                    "JSON cannot be read into " + type.getRawClass().getName()
                            + ", since an enterprise object belongs to an editing context. Read it into a record, and "
                            + "set its values on an object from context.create or context.find.");
        }

        @Override
        public Object deserialize(JsonParser json, DeserializationContext context, Object into) {
            return deserialize(json, context);
        }
    }
}
