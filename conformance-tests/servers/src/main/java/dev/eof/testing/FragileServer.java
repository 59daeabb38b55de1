package dev.eof.testing;

import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;

/** A server on loopback that belongs to one test, which may stop and freeze it. It keeps its port and its data. */
public interface FragileServer extends AutoCloseable {
    String url();

    /** Shuts it down in good order, dropping its clients. */
    void stop() throws Exception;

    /** Starts it after a {@link #stop}, and returns when it takes writes. */
    void restart() throws Exception;

    /** The server's processes, the parent first. */
    List<ProcessHandle> processes() throws IOException;

    /** Suspends it, so that its connections stay open and get no answer. This needs a POSIX shell. */
    default void freeze() throws Exception {
        // The parent stops first, so that it starts no child which would be missed.
        signal("STOP", processes().subList(0, 1));
        signal("STOP", processes());
    }

    default void thaw() throws Exception {
        signal("CONT", processes());
    }

    /** A child that has just ended is no failure. */
    static void signal(String name, List<ProcessHandle> processes) throws IOException, InterruptedException {
        String ids = processes.stream().map(each -> Long.toString(each.pid())).collect(Collectors.joining(" "));
        ServerProcess.output(List.of(
                "sh",
                "-c",
                "kill -s " + name + " " + ids + " || kill -0 "
                        + processes.get(0).pid()));
    }

    @Override
    void close();
}
