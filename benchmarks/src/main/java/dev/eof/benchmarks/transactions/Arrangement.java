package dev.eof.benchmarks.transactions;

import dev.eof.testing.TestServers;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;

/** Where the payments are kept. The accounts are always in PostgreSQL. */
public enum Arrangement {
    POSTGRESQL("PostgreSQL"),
    TWO_POSTGRESQL("Two PostgreSQL databases"),
    POSTGRESQL_AND_MONGODB("PostgreSQL and MongoDB");

    private final String title;

    Arrangement(String title) {
        this.title = title;
    }

    public String title() {
        return title;
    }

    /** In the order of the report's columns. The first is the baseline. */
    List<Function<Books, Teller>> tellers() {
        return this == POSTGRESQL
                ? List.of(OneStoreTeller::new, EofTeller::new)
                : List.of(JournalTeller::new, EofTeller::new, PlainCommitsTeller::new);
    }

    Books newBooks() throws SQLException {
        String accounts = TestServers.postgresql().newDatabase();
        String payments = switch (this) {
            case POSTGRESQL -> accounts;
            case POSTGRESQL_AND_MONGODB -> TestServers.mongodb().newDatabase();
            case TWO_POSTGRESQL -> TestServers.postgresql().newDatabase();
        };
        return new Books(accounts, payments).create();
    }
}
