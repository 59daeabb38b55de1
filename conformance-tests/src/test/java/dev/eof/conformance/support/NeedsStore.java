package dev.eof.conformance.support;

import dev.eof.testing.TestStore;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.LifecycleContext;
import net.jqwik.api.lifecycle.SkipExecutionHook;
import org.opentest4j.TestAbortedException;

/** Skips a property whose servers are missing. Inside a try, jqwik would take that for a rejected sample, and fail. */
@Retention(RetentionPolicy.RUNTIME)
@AddLifecycleHook(NeedsStore.Hook.class)
public @interface NeedsStore {
    TestStore value();

    final class Hook implements SkipExecutionHook {
        @Override
        public SkipResult shouldBeSkipped(LifecycleContext context) {
            try {
                context.findAnnotation(NeedsStore.class).orElseThrow().value().newUrls(2);
                return SkipResult.doNotSkip();
            } catch (TestAbortedException e) {
                return SkipResult.skip(e.getMessage());
            }
        }
    }
}
