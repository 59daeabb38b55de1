package dev.eof.conformance.reliability;

import dev.eof.access.DatabaseContext;
import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.support.LoneWrites;
import dev.eof.api.spi.Cursor;
import dev.eof.control.ObjectStoreCoordinator;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** Opens coordinators on real adaptors, and lets a test step in before and after each request to them. */
final class Faults {
    private static final Set<String> REQUESTS =
            Set.of("begin", "write", "prepareCommit", "commit", "select", "hasTable");

    /** One side of a request to the store at a place. */
    record Step(int place, String request, boolean done) {
        boolean is(int where, String what, boolean after) {
            return equals(new Step(where, what, after));
        }
    }

    /** The death of the process. Its transactions are rolled back, as the stores would, and nothing else gets through. */
    static final class Crash extends Error {
        private static final long serialVersionUID = 1;
    }

    /** Keeps the writes that commit themselves, so that faults meet those too. */
    private interface LoneChannel extends AdaptorChannel, LoneWrites {}

    private final Bank bank;
    private final Tables tables;
    private volatile Consumer<Step> hook = step -> {};
    private volatile boolean dead;

    /** The coordinators share the tables' adaptors, which spares each a new pool. */
    Faults(Bank bank, Tables tables) {
        this.bank = bank;
        this.tables = tables;
    }

    void at(Consumer<Step> action) {
        hook = action;
    }

    /** Acts the first time that a step comes. */
    void once(Step when, Runnable action) {
        AtomicBoolean waiting = new AtomicBoolean(true);
        at(step -> {
            if (step.equals(when) && waiting.getAndSet(false)) {
                action.run();
            }
        });
    }

    void crash() {
        dead = true;
        throw new Crash();
    }

    ObjectStoreCoordinator open() {
        ObjectStoreCoordinator.Builder builder = ObjectStoreCoordinator.builder(bank.models());
        bank.places()
                .forEach(place -> builder.store("bank" + place, DatabaseContext.provider(unused -> adaptor(place))));
        return builder.open();
    }

    private Adaptor adaptor(int place) {
        Adaptor real = tables.adaptor(place);
        return proxy(Adaptor.class, (self, method, arguments) -> switch (method.getName()) {
            case "close" -> null;
            case "openChannel" -> channel(place, real.openChannel());
            default -> call(real, method, arguments);
        });
    }

    private AdaptorChannel channel(int place, AdaptorChannel real) {
        Class<? extends AdaptorChannel> type = real instanceof LoneWrites ? LoneChannel.class : AdaptorChannel.class;
        return proxy(type, (self, method, arguments) -> {
            String request = method.getName().equals("beginLoneWrite") ? "begin" : method.getName();
            if (!REQUESTS.contains(request)) {
                return call(real, method, arguments);
            }
            if (dead) {
                throw new Crash();
            }
            hook.accept(new Step(place, request, false));
            Object result = call(real, method, arguments);
            try {
                hook.accept(new Step(place, request, true));
            } catch (RuntimeException | Error e) {
                if (result instanceof Cursor<?> rows) {
                    rows.close();
                } else if (request.equals("begin")) {
                    real.rollback();
                }
                throw e;
            }
            return result;
        });
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    private static Object call(Object target, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }
}
