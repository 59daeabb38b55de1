import org.jspecify.annotations.NullMarked;

/** The adaptor for SQL databases, chosen by URLs that begin with {@code jdbc:}. The application brings the driver. */
@NullMarked
module dev.eof.adaptor.jdbc {
    requires com.zaxxer.hikari;
    requires transitive dev.eof.access;
    requires transitive java.sql;
    requires transitive org.jdbi.v3.core;
    requires static org.postgresql.jdbc;
    requires static org.xerial.sqlitejdbc;

    // JDBI is an automatic module, so it cannot ask for these itself.
    requires io.leangen.geantyref;
    requires org.slf4j;

    exports dev.eof.adaptor.jdbc;

    uses java.sql.Driver;

    provides dev.eof.access.adaptor.AdaptorProvider with
            dev.eof.adaptor.jdbc.JdbcAdaptorProvider;
}
