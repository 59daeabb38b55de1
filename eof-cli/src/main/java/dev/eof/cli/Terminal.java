package dev.eof.cli;

import java.io.Console;

/** Whether a person is watching. */
final class Terminal {
    static final String CLEAR_LINE = "\r\u001B[K";

    private Terminal() {}

    @SuppressWarnings("SystemConsoleNull") // It is null without a terminal before Java 22, and again from 25.
    static boolean isAttached() {
        Console console = System.console();
        try {
            return console != null
                    && (Runtime.version().feature() < 22
                            || (Boolean) Console.class.getMethod("isTerminal").invoke(console));
        } catch (ReflectiveOperationException e) {
            return false;
        }
    }
}
