import org.jspecify.annotations.NullMarked;

/** The adaptor for {@code csv:} URLs: a folder with one CSV file per table. */
@NullMarked
module dev.eof.adaptor.csv {
    requires dev.eof.access;
    requires com.github.albfernandez.juniversalchardet;
    requires de.siegmar.fastcsv;

    provides dev.eof.access.adaptor.AdaptorProvider with
            dev.eof.adaptor.csv.CsvAdaptorProvider;
}
