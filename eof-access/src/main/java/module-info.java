import org.jspecify.annotations.NullMarked;

/** Database contexts and channels, the model files, and the SPI for adaptors. */
@NullMarked
module dev.eof.access {
    requires transitive dev.eof.api;
    requires tools.jackson.databind;

    exports dev.eof.access;
    exports dev.eof.access.adaptor;

    uses dev.eof.access.adaptor.AdaptorProvider;

    provides dev.eof.api.spi.CooperatingObjectStoreProvider with
            dev.eof.access.provider.DatabaseContextProvider;
    provides dev.eof.api.spi.reader.ModelReader with
            dev.eof.access.modelfile.JsonModelReader;
}
