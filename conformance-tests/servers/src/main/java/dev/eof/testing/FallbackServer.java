package dev.eof.testing;

import org.opentest4j.TestAbortedException;

/** The preferred server, or the other where the preferred one would skip the test. */
record FallbackServer(Server preferred, Server other) implements Server {
    @Override
    public String newDatabase() {
        return chosen().newDatabase();
    }

    @Override
    public boolean isImitation() {
        return chosen().isImitation();
    }

    private Server chosen() {
        try {
            preferred.isImitation(); // Starts it.
            return preferred;
        } catch (TestAbortedException unavailable) {
            return other;
        }
    }
}
