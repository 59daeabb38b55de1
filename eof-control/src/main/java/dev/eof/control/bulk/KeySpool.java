package dev.eof.control.bulk;

import static java.util.Objects.requireNonNull;

import dev.eof.api.StoreException;
import dev.eof.api.exchange.Batching;
import dev.eof.api.internal.TemporaryFiles;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A list of keys of any length, which is read in batches. All but its first few batches lie in a temporary file. */
final class KeySpool implements AutoCloseable {
    private static final int BATCHES_IN_MEMORY = 10;

    private final List<List<Tuple>> first = new ArrayList<>();

    /** Where each batch in the file starts, and where the last one ends. */
    private final List<Long> offsets = new ArrayList<>(List.of(0L));

    private List<Tuple> last = new ArrayList<>();
    private @Nullable FileChannel file;
    private long size;

    void add(Tuple key) {
        if (key.hasNull()) {
            throw new StoreException(
                    "A row that a bulk change selected has no primary key. Mend the row, or correct the model.");
        }
        last.add(key);
        if (++size % Batching.SIZE == 0) {
            if (first.size() < BATCHES_IN_MEMORY) {
                first.add(last);
            } else {
                write(last);
            }
            last = new ArrayList<>();
        }
    }

    long size() {
        return size;
    }

    /** Some keys from a position on. Empty at the end. */
    List<Tuple> batchFrom(long position) {
        int index = (int) (position / Batching.SIZE);
        List<Tuple> batch = index < first.size()
                ? first.get(index)
                : index < size / Batching.SIZE ? read(index - first.size()) : last;
        return List.copyOf(batch.subList((int) (position % Batching.SIZE), batch.size()));
    }

    void forEachBatch(Consumer<List<Tuple>> action) {
        for (long position = 0; position < size; position += Batching.SIZE) {
            action.accept(batchFrom(position));
        }
    }

    private void write(List<Tuple> keys) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            for (Tuple key : keys) {
                out.writeInt(key.size());
                for (int i = 0; i < key.size(); i++) {
                    Object value = requireNonNull(key.get(i));
                    String text = ValueType.format(value);
                    out.writeUTF(requireNonNull(ValueType.of(value)).name());
                    out.writeInt(text.length());
                    out.writeChars(text);
                }
            }
            FileChannel open = file == null ? TemporaryFiles.open() : file;
            file = open;
            for (ByteBuffer buffer = ByteBuffer.wrap(bytes.toByteArray()); buffer.hasRemaining(); ) {
                open.write(buffer);
            }
            offsets.add(open.position());
        } catch (IOException e) {
            throw new StoreException(TemporaryFiles.NO_ROOM, e);
        }
    }

    private List<Tuple> read(int batch) {
        long start = offsets.get(batch);
        ByteBuffer buffer = ByteBuffer.allocate((int) (offsets.get(batch + 1) - start));
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(buffer.array()))) {
            while (buffer.hasRemaining()) {
                if (requireNonNull(file).read(buffer, start + buffer.position()) < 0) {
                    throw new IOException("The file has become shorter.");
                }
            }
            List<Tuple> keys = new ArrayList<>(Batching.SIZE);
            while (keys.size() < Batching.SIZE) {
                keys.add(readKey(in));
            }
            return keys;
        } catch (IOException e) {
            throw new StoreException(TemporaryFiles.NO_ROOM, e);
        }
    }

    private static Tuple readKey(DataInputStream in) throws IOException {
        Object[] values = new Object[in.readInt()];
        for (int i = 0; i < values.length; i++) {
            ValueType type = ValueType.valueOf(in.readUTF());
            char[] text = new char[in.readInt()];
            for (int at = 0; at < text.length; at++) {
                text[at] = in.readChar();
            }
            values[i] = type.parse(new String(text));
        }
        return Tuple.of(values);
    }

    @Override
    public void close() {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException e) {
            throw new StoreException(TemporaryFiles.NO_ROOM, e);
        }
    }
}
