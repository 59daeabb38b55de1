package dev.eof.adaptor.csv;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorProvider;
import dev.eof.api.model.ConnectionSettings;
import java.util.List;

/** Opens folders of CSV files, for URLs such as {@code csv:data/people}. */
public final class CsvAdaptorProvider implements AdaptorProvider {
    @Override
    public List<String> urlPrefixes() {
        return List.of(CsvUrl.PREFIX);
    }

    @Override
    public Adaptor open(ConnectionSettings settings) {
        return new CsvAdaptor(settings, () -> {});
    }

    @Override
    public String locate(ConnectionSettings settings) {
        return CsvUrl.absolute(settings);
    }
}
