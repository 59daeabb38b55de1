package dev.eof.adaptor.csv.spelling;

import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Records;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import java.util.function.Function;

/** The texts of one column of a file, from which a spelling learns the column's habits. */
public interface ColumnTexts {
    /** How many rows a glance covers. */
    int GLANCE = 200;

    /** Those of a column that is not in the file yet. */
    ColumnTexts NONE = new ColumnTexts() {
        @Override
        public <T> T survey(Class<T> finding, boolean whole, Function<Cursor<String>, T> survey) {
            return survey.apply(() -> null);
        }
    };

    /**
     * What a survey makes of the texts, stripped, from the top. It is worked out once for each content of the file.
     *
     * @param whole whether the survey may read to the end, or has only a glance
     */
    <T> T survey(Class<T> finding, boolean whole, Function<Cursor<String>, T> survey);

    /** What a survey is given of one field in some records. */
    static Cursor<String> of(Records records, int position, boolean whole) {
        Cursor<CsvRecord> rows = records::next;
        Cursor<String> texts = rows.map(fields -> fields.text(position).strip());
        return whole ? texts : Cursors.page(texts, 0, GLANCE);
    }
}
