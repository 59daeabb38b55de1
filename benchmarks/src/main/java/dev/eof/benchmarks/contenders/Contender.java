package dev.eof.benchmarks.contenders;

import dev.eof.benchmarks.contenders.ebean.Ebean;
import java.sql.SQLException;
import java.util.List;

/** One way to work with the staff in an SQL database. Each method uses a new context, and reads give a checksum. */
public interface Contender extends AutoCloseable {
    /** In the order of the report's columns. The first is the baseline. */
    List<String> NAMES = List.of("JDBC", "EOF", "Ebean", "Hibernate", "Cayenne");

    static Contender open(String name, String url) {
        return switch (name) {
            case "JDBC" -> new PlainJdbc(url);
            case "EOF" -> new Eof(url);
            case "Ebean" -> new Ebean(url);
            case "Hibernate" -> new Hibernate(url);
            case "Cayenne" -> new Cayenne(url);
            default -> throw new IllegalArgumentException("There is no contender " + name + ".");
        };
    }

    /** Every employee, held in an open context. */
    interface Loaded extends AutoCloseable {
        long checksum();

        /** Adds one to the salary of the employee at every so many places in the list, and saves. */
        void raiseEvery(int step) throws SQLException;

        @Override
        void close();
    }

    Loaded load() throws SQLException;

    /** Visits every department's employees. */
    long walk(boolean prefetch) throws SQLException;

    long find(long id) throws SQLException;

    /** Inserts employees from {@link Staff#FIRST_NEW} on, each related to its department. */
    void insert(int count) throws SQLException;

    @Override
    void close();
}
