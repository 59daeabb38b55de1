package dev.eof.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

final class Mysql extends MysqlFamily {
    /** The data is thrown away, so the server does not wait for the disk. */
    private static final List<String> OPTIONS = List.of(
            "--max-connections=300",
            "--innodb-flush-log-at-trx-commit=2",
            "--innodb-doublewrite=OFF",
            "--innodb-redo-log-capacity=32M",
            "--skip-log-bin",
            "--mysqlx=OFF");

    @Override
    public String title() {
        return "MySQL";
    }

    @Override
    public Optional<String> variable() {
        return Optional.of("EOF_MYSQL_URL");
    }

    @Override
    public boolean prefersContainer() {
        return ServerProcess.onPath("mysqld").isEmpty();
    }

    @Override
    public String startContainer(Cleanup cleanup) {
        return url(Containers.start("mysql:8.4", 3306, Map.of("MYSQL_ROOT_PASSWORD", PASSWORD), OPTIONS, cleanup))
                + "&password=" + PASSWORD;
    }

    @Override
    public String startLocally(Cleanup cleanup) throws Exception {
        String program = program();
        Path folder = cleanup.temporaryFolder("mysql");
        int port = ServerProcess.freePort();
        ServerProcess.output(command(program, folder, "--initialize-insecure"));
        List<String> command = command(
                program, folder, "--bind-address=127.0.0.1", "--port=" + port, "--socket=" + folder.resolve("socket"));
        new ServerProcess(command, folder.resolve("mysqld.log"), "ready for connections", cleanup).awaitListening();
        execute(url(port), "ALTER USER root@localhost IDENTIFIED BY '" + PASSWORD + "'");
        return url(port) + "&password=" + PASSWORD;
    }

    /** MariaDB installs a program of the same name. */
    private static String program() throws IOException, InterruptedException {
        for (String program : ServerProcess.onPath("mysqld")) {
            if (!ServerProcess.output(List.of(program, "--version")).contains("MariaDB")) {
                return program;
            }
        }
        throw new IOException("MySQL's mysqld is not on the PATH");
    }

    private static List<String> command(String program, Path folder, String... more) {
        List<String> start = List.of(
                program,
                "--no-defaults",
                "--user=" + System.getProperty("user.name"),
                "--datadir=" + folder.resolve("data"));
        return Stream.of(start, OPTIONS, List.of(more)).flatMap(List::stream).toList();
    }

    private static String url(int port) {
        return "jdbc:mysql://127.0.0.1:" + port + "/?user=root&sslMode=DISABLED&allowPublicKeyRetrieval=true";
    }
}
