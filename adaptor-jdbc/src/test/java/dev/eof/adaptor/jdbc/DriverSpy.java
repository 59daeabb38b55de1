package dev.eof.adaptor.jdbc;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** Records the text of each statement that a driver is asked to execute. */
final class DriverSpy {
    private final List<String> executed = new ArrayList<>();

    List<String> executed() {
        return executed;
    }

    Connection watch(Connection connection) {
        return proxy(Connection.class, (proxy, method, arguments) -> {
            Object result = call(connection, method, arguments);
            return result instanceof Statement statement
                    ? watch(method.getReturnType(), statement, text(arguments, null))
                    : result;
        });
    }

    private Object watch(Class<?> type, Statement statement, String prepared) {
        return proxy(type, (proxy, method, arguments) -> {
            if (method.getName().startsWith("execute")) {
                executed.add(text(arguments, prepared));
            }
            return call(statement, method, arguments);
        });
    }

    private static String text(Object[] arguments, String otherwise) {
        return arguments != null && arguments[0] instanceof String sql ? sql : otherwise;
    }

    static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(DriverSpy.class.getClassLoader(), new Class<?>[] {type}, handler));
    }

    static Object call(Object target, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }
}
