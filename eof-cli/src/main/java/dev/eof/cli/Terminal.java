package dev.eof.cli;

import dev.eof.api.internal.Printable;
import java.io.Console;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;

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

    /** A writer that escapes the control characters in each line that is printed. */
    static PrintWriter escaping(PrintWriter writer) {
        return new PrintWriter(writer, true) {
            @Override
            public void println(@Nullable String line) {
                super.println(Printable.message(String.valueOf(line)));
            }
        };
    }
}
