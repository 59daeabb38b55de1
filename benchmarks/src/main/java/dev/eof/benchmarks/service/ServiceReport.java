package dev.eof.benchmarks.service;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Prints the table of what a service asks of its data. Arguments name some of its parts; none means all. */
public final class ServiceReport {
    /** A million, unless the system property {@code eof.rows} asks for a shorter run. */
    static final int ROWS = Integer.getInteger("eof.rows", 1_000_000);

    /** Some rows of the table. It makes and fills the databases that it needs. */
    @FunctionalInterface
    private interface Part {
        void run() throws Exception;
    }

    private ServiceReport() {}

    public static void main(String[] arguments) throws Exception {
        Map<String, Part> parts = new LinkedHashMap<>();
        parts.put("reports", GroupedSums::run);
        parts.put("embedded", EmbeddedRevenue::run);
        parts.put("pages", DeepPages::run);
        parts.put("bulk-postgresql", BulkWrites::postgresql);
        parts.put("bulk-mongodb", BulkWrites::mongodb);
        parts.put("queue", QueueWorkers::run);
        System.out.println("Largest heap: " + (Runtime.getRuntime().maxMemory() >> 20) + " MB\n\n" + Duel.HEADER);
        for (String name : arguments.length == 0 ? List.copyOf(parts.keySet()) : List.of(arguments)) {
            parts.getOrDefault(name, () -> {
                        throw new IllegalArgumentException("There is no part " + name + " among " + parts.keySet());
                    })
                    .run();
        }
    }
}
