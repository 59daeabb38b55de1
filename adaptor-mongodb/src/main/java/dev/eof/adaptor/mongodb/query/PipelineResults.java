package dev.eof.adaptor.mongodb.query;

import dev.eof.access.adaptor.CommandResults;
import dev.eof.adaptor.mongodb.codec.PlainValues;
import dev.eof.adaptor.mongodb.codec.RowCodec;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import java.util.List;
import java.util.Map;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** The documents that a pipeline gives. A field that one lacks is null, unless it is part of the primary key. */
public record PipelineResults(Table table, Runnable onOtherKeyForm, Cursor<RawBsonDocument> documents)
        implements CommandResults {
    @Override
    public Cursor<@Nullable Object[]> rows(List<Attribute> columns) {
        RowCodec codec = new RowCodec(table, columns, onOtherKeyForm);
        int[] key = table.primaryKey().stream()
                .mapToInt(columns::indexOf)
                .filter(at -> at >= 0)
                .toArray();
        return documents.map(document -> {
            @Nullable Object[] row = codec.row(document);
            for (int at : key) {
                if (row[at] == null) {
                    throw new StoreException("A result of the pipeline on " + table + " lacks the field "
                            + columns.get(at).externalName() + ". Keep the key in the pipeline, or fetch raw rows.");
                }
            }
            return row;
        });
    }

    @Override
    public Cursor<Map<String, @Nullable Object>> rawRows() {
        return documents.map(PlainValues::toMap);
    }
}
