package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.alter.MigrationLock;
import dev.eof.adaptor.jdbc.alter.ProcessLock;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.SQLException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The operating system's lock on a file beside the database, since SQLite's own ends with each transaction. A process
 * loses such a lock when it closes any channel to the file, so only one of its threads may try at a time.
 */
final class SideFileLock implements MigrationLock {
    /** The pages after which a step's changes go to the file, and do not fill the memory. */
    private static final int SPILL_PAGES = 2000;

    private final SqlSession session;
    private final Path file;
    private final ProcessLock inProcess;
    private @Nullable FileChannel channel;
    private @Nullable Object identity;
    private @Nullable String usualSpill;

    SideFileLock(SqlSession session, String database, String model) throws SQLException {
        this.session = session;
        try {
            this.file = Path.of(Path.of(database).toRealPath() + "-migration-" + MigrationLock.nameFor(model));
        } catch (IOException e) {
            throw new SQLException("its file cannot be found: " + e, e);
        }
        this.inProcess = new ProcessLock(file.toString());
    }

    @Override
    public boolean tryAcquire() throws SQLException {
        try {
            if (!inProcess.tryAcquire() || !lockFile()) {
                return false;
            }
        } catch (IOException e) {
            throw new SQLException("the file " + file + " cannot be locked: " + e, e);
        }
        usualSpill = session.value("PRAGMA cache_spill");
        session.execute("PRAGMA cache_spill = " + SPILL_PAGES);
        return true;
    }

    /** A holder deletes the file before it lets go, so a lock counts only on the file that still has the name. */
    private boolean lockFile() throws IOException {
        FileChannel opened = null;
        try {
            if (!Files.exists(file)) {
                file.toFile().createNewFile();
            }
            Object before = identity();
            opened = FileChannel.open(file, StandardOpenOption.WRITE);
            if (opened.tryLock() != null && Objects.equals(before, identity())) {
                identity = before;
                channel = opened;
            }
        } catch (NoSuchFileException | OverlappingFileLockException e) {
            return false;
        } finally {
            if (channel == null) {
                JdbcCalls.closeQuietly(opened);
            }
        }
        return channel != null;
    }

    private @Nullable Object identity() throws IOException {
        return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
    }

    @Override
    public void release() throws SQLException {
        if (identity != null) {
            JdbcCalls.closeQuietly(() -> Files.deleteIfExists(file));
        }
        JdbcCalls.closeQuietly(channel);
        inProcess.release();
        if (usualSpill != null) {
            session.execute("PRAGMA cache_spill = " + usualSpill);
        }
    }
}
