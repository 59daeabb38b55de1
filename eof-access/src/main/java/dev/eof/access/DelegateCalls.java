package dev.eof.access;

import dev.eof.access.DatabaseContext.Delegate;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Calls delegates, and knows which of them each thread is inside. Thread-safe. */
final class DelegateCalls {
    private record Call(Delegate delegate, @Nullable Call outer) {}

    private static final ThreadLocal<@Nullable Call> INNERMOST = new ThreadLocal<>();

    private DelegateCalls() {}

    static <T extends @Nullable Object> T ask(Delegate delegate, Function<Delegate, T> method) {
        Call outer = INNERMOST.get();
        INNERMOST.set(new Call(delegate, outer));
        try {
            return method.apply(delegate);
        } finally {
            INNERMOST.set(outer);
        }
    }

    static void tell(Delegate delegate, Consumer<Delegate> method) {
        ask(delegate, told -> {
            method.accept(told);
            return true;
        });
    }

    /** Whether one of a delegate's methods is running on this thread. */
    static boolean isInside(Delegate delegate) {
        for (Call call = INNERMOST.get(); call != null; call = call.outer) {
            if (call.delegate == delegate) {
                return true;
            }
        }
        return false;
    }
}
