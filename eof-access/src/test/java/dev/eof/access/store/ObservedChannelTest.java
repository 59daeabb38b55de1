package dev.eof.access.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.adaptor.AdaptorChannel;
import java.lang.reflect.Method;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ObservedChannelTest {
    /** A default method that the wrapper forgot would still compile, and would run in place of the adaptor's own. */
    @Test
    void overridesEachMethodThatAnAdaptorMay() throws NoSuchMethodException {
        // This overload only wraps its SQL in a command, and hands that to the overload that is observed.
        Method shorthand = AdaptorChannel.class.getMethod("evaluateExpression", String.class, Object[].class);

        assertThat(Stream.of(ObservedChannel.class.getMethods()).filter(Method::isDefault))
                .as("the default methods that ObservedChannel inherits")
                .containsExactly(shorthand);
    }
}
