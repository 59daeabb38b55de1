package dev.eof.adaptor.jdbc.dialect;

import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.Routine;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.StoreException;
import java.util.List;

/** Writes the calls of stored routines, and the refusals, for the readers of catalogs. */
public final class Routines {
    private Routines() {}

    /** A call that has no output parameters, and whose results are read at once. */
    public static Routine plain(String sql) {
        return new Routine(sql, List.of(), false, false);
    }

    /**
     * The call of a procedure with declared parameters. Throws {@link StoreException} unless each input has an
     * argument.
     */
    public static Routine procedure(
            Quoting quoting, QualifiedName name, List<Routine.Parameter> parameters, int arguments) {
        if (parameters.stream().filter(Routine.Parameter::in).count() != arguments) {
            throw wrongArguments(name, arguments);
        }
        String call = call(quoting, name, parameters.size());
        return parameters.stream().anyMatch(Routine.Parameter::out)
                ? new Routine("{" + call + "}", parameters, false, false)
                : plain(call);
    }

    static String call(Quoting quoting, QualifiedName name, int parameters) {
        return "CALL " + quoting.quote(name) + "(" + Sql.repeated("?", parameters) + ")";
    }

    public static StoreException missing(QualifiedName name) {
        return new StoreException("The database has no procedure or function " + name + ". Check its name and schema.");
    }

    public static StoreException wrongArguments(QualifiedName name, int arguments) {
        return new StoreException(
                name + " does not take " + arguments + " arguments. Give one for each IN and INOUT parameter.");
    }
}
