package dev.eof.adaptor.jdbc.dialect;

import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.sql.Quoting;
import java.util.Optional;

/**
 * The parts in which one database differs from others. Each is standard SQL by default, and a subclass replaces only
 * those that differ. A part is asked for whenever it is needed, so it must be cheap to make; only the rules keep state.
 * Thread-safe.
 */
public abstract class Dialect {
    private final Quoting quoting;
    private final ConnectionRules rules;

    protected Dialect(Quoting quoting, ConnectionRules rules) {
        this.quoting = quoting;
        this.rules = rules;
    }

    public final Quoting quoting() {
        return quoting;
    }

    public final ConnectionRules rules() {
        return rules;
    }

    public CatalogReader catalog() {
        return new StandardCatalog(quoting, types());
    }

    public TypeMapping types() {
        return new TypeMapping();
    }

    public QuerySyntax queries() {
        return new QuerySyntax();
    }

    public WriteSyntax writes() {
        return new WriteSyntax();
    }

    public Ddl ddl() {
        return new Ddl(quoting, catalog());
    }

    public MigrationParts migrations() {
        return new MigrationParts(this);
    }

    public TableDescriber describer() {
        return new TableDescriber(catalog());
    }

    /** Makes the notifier for one adaptor, if the database can tell other processes about writes. */
    public Optional<ChangeNotifier> newChangeNotifier() {
        return Optional.empty();
    }
}
