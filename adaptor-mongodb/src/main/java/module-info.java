import org.jspecify.annotations.NullMarked;

/** The adaptor for {@code mongodb:} and {@code mongodb+srv:} URLs. */
@NullMarked
module dev.eof.adaptor.mongodb {
    requires transitive dev.eof.access;
    requires org.mongodb.bson;
    requires org.mongodb.driver.core;
    requires transitive org.mongodb.driver.sync.client;

    exports dev.eof.adaptor.mongodb;

    provides dev.eof.access.adaptor.AdaptorProvider with
            dev.eof.adaptor.mongodb.MongoAdaptorProvider;
}
