package dev.eof.examples.jsonlines;

import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.spi.Cursor;
import java.io.BufferedReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

/** A file of JSON objects. A writer creates the lock file, fills it, and renames it into place, so readers never wait. */
record JsonLinesFile(Path path, Duration lockTimeout) {
    private static final TypeReference<Map<String, Object>> LINE = new TypeReference<>() {};
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    Cursor<Map<String, Object>> read() {
        if (Files.notExists(path)) {
            return () -> null;
        }
        BufferedReader reader = io(() -> Files.newBufferedReader(path));
        Cursor<String> lines = () -> io(reader::readLine);
        return lines.<Map<String, Object>>map(line -> line.isBlank() ? null : io(() -> JSON.readValue(line, LINE)))
                .onClose(() -> io(() -> {
                    reader.close();
                    return true;
                }));
    }

    List<Map<String, Object>> lockAndRead() {
        long deadline = System.nanoTime() + lockTimeout.toNanos();
        while (!io(() -> lock().toFile().createNewFile())) {
            if (System.nanoTime() - deadline > 0) {
                throw LockException.timeout(path + " is locked. If no program is saving, delete " + lock() + ".", null);
            }
            LockSupport.parkNanos(5_000_000);
        }
        try {
            return read().toList();
        } catch (StoreException e) {
            unlock();
            throw e;
        }
    }

    void replaceAndUnlock(List<Map<String, Object>> lines) {
        List<String> text = lines.stream().map(JSON::writeValueAsString).toList();
        io(() -> Files.write(lock(), text, StandardOpenOption.WRITE, StandardOpenOption.DSYNC));
        io(() -> Files.move(lock(), path, StandardCopyOption.ATOMIC_MOVE));
    }

    void unlock() {
        io(() -> Files.deleteIfExists(lock()));
    }

    private Path lock() {
        return Path.of(path + ".lock");
    }

    private <T> T io(Callable<T> work) {
        try {
            return work.call();
        } catch (Exception e) {
            throw new StoreException("Cannot use " + path + ": " + e.getMessage(), e);
        }
    }
}
