package dev.eof.benchmarks.workloads;

import dev.eof.benchmarks.contenders.Contender;
import dev.eof.benchmarks.staff.Staff;
import dev.eof.benchmarks.staff.StaffStores;
import dev.eof.benchmarks.staff.Templates;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.UUID;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** A contender on a database of its own, so that nobody inherits the dead rows of another. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init")
public class Arena {
    @Param({"PostgreSQL", "H2"})
    public String store;

    @Param({"JDBC", "EOF", "Ebean", "Hibernate", "Cayenne"})
    public String contender;

    @Param("100000")
    public int employees;

    @Param(Templates.NONE)
    public String template;

    String url;
    Contender subject;
    Connection referee;
    long everyone;

    @Setup
    public void open() throws SQLException {
        url = store.equals("H2") ? StaffStores.sql(newH2(), employees) : Templates.copyOrFill(template, employees);
        subject = Contender.open(contender, url);
        referee = DriverManager.getConnection(url);
        everyone = Staff.checksumOfFirst(employees);
    }

    /** H2 is in memory, and told not to answer a repeated query from its last result. */
    public static String newH2() {
        return "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1;OPTIMIZE_REUSE_RESULTS=FALSE";
    }

    @TearDown
    public void close() throws SQLException {
        subject.close();
        referee.close();
    }
}
