package dev.eof.jackson;

import com.fasterxml.jackson.annotation.JsonFormat;
import dev.eof.api.EnterpriseObject;
import dev.eof.control.Page;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.Version;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.ser.Serializers;

/**
 * Teaches a Jackson mapper to write enterprise objects, of any class, and pages of them.
 *
 * <p>An object is written as those of its attributes that are class properties and need no other object. {@link
 * WithPaths} asks for more. A {@link Page} is written as {@code objects}, {@code previousCursor} and {@code nextCursor},
 * and is not counted. Writing reads the objects, so it belongs on the thread that uses their context, and it fires the
 * fault of an object that is one.
 *
 * <p>Reading JSON into an enterprise object is refused, since only an editing context can make or find one.
 */
public final class EnterpriseObjectsModule extends JacksonModule {
    /** Makes the module, which has no state. {@code findAndAddModules()} finds it too. */
    public EnterpriseObjectsModule() {}

    @Override
    public String getModuleName() {
        return "dev.eof.jackson";
    }

    @Override
    public Version version() {
        return Version.unknownVersion();
    }

    @Override
    public void setupModule(SetupContext context) {
        context.addSerializers(new GraphSerializers());
        context.addDeserializers(new ReadingRefusal());
    }

    private static final class GraphSerializers implements Serializers {
        @Override
        public @Nullable ValueSerializer<?> findSerializer(
                SerializationConfig config, JavaType type, BeanDescription.Supplier bean, JsonFormat.Value format) {
            if (type.isTypeOrSubTypeOf(EnterpriseObject.class)) {
                return new EnterpriseObjectSerializer(MapperRules.of(config, bean));
            }
            if (type.hasRawClass(Page.class)) {
                return new PageSerializer(MapperRules.of(config, bean));
            }
            return type.hasRawClass(WithPaths.class) ? new WithPathsSerializer() : null;
        }
    }
}
