package dev.eof.adaptor.csv.folder;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps the text of each gzipped file of a folder until the file changes, so that it is unpacked once. Thread-safe. */
final class InflatedFiles {

    private final Map<String, Inflated> texts = new HashMap<>();
    private boolean closed;

    /** Gives a file as its text, and takes it over. A file that is not gzipped is its own text. */
    OpenFile textOf(String name, OpenFile file) throws IOException {
        if (!Inflated.isNeededFor(name)) {
            return file;
        }
        try {
            Inflated text = shared(name, file.stamp());
            if (text == null) {
                boolean settled = file.stamp().isSettled();
                text = Inflated.of(file);
                if (settled) {
                    keep(name, text, file.stamp());
                }
            }
            return file.as(text);
        } catch (IOException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    private synchronized @Nullable Inflated shared(String name, FileStamp stamp) {
        Inflated text = texts.get(name);
        return text != null && text.shareFor(stamp) ? text : null;
    }

    private synchronized void keep(String name, Inflated text, FileStamp stamp) {
        Inflated old = !closed && text.shareFor(stamp) ? texts.put(name, text) : null;
        if (old != null) {
            old.release();
        }
    }

    synchronized void close() {
        closed = true;
        texts.values().forEach(Inflated::release);
        texts.clear();
    }
}
