package dev.eof.adaptor.jdbc.dialect;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.api.model.KeyGenerator;
import java.util.List;
import java.util.regex.Pattern;

/** Judges the defaults of a table's columns, such as which of them a new model should leave to the database. */
public final class ColumnDefaults {
    /** A default that is the same for every row, perhaps with a cast. */
    private static final Pattern CONSTANT =
            Pattern.compile("(?is)\\(*(-?[\\d.]+|\\w*'([^']|'')*+'|true|false)\\)*(::[\\w \".]+)*");

    private static final Pattern NULL = Pattern.compile("(?is)\\(*null\\)*(::.*)?");

    /** EOF makes such keys itself, which works in any store that the model is copied to. */
    private static final Pattern RANDOM_UUID =
            Pattern.compile("(?i)(\\w+\\.)?(gen_random_uuid|uuid_generate_v4|random_uuid)\\(\\)");

    /** A call of a function other than a cast, a name that stands for one, or another column. */
    private static final Pattern VARYING = Pattern.compile(
            "(?i)\\b(?!cast\\b|convert\\b|decode\\b)\\w+\\s*\\((?!\\d[\\d, ]*\\))|\\b(current_|localtime|now\\b|sysdate|next value|\\w*user\\b)|`");

    private ColumnDefaults() {}

    /** Whether a column has a default other than null. */
    public static boolean isDeclared(StoredColumn column) {
        String value = column.defaultValue();
        return value != null && !NULL.matcher(value).matches();
    }

    /** Whether a column's default is a literal of any type, which a migration can evaluate once and for all. */
    public static boolean isConstant(StoredColumn column) {
        return isDeclared(column)
                && !VARYING.matcher(String.valueOf(column.defaultValue()).replaceAll("'[^']*+'", "''"))
                        .find();
    }

    /** Whether an insert should leave a column out unless the program sets it. */
    static boolean apply(StoredColumn column, TableDescription.Keys keys, List<Trigger> triggers) {
        boolean isKey = keys.primary().contains(column.name());
        if (column.computed()) {
            return isKey;
        }
        String value = column.defaultValue();
        boolean declared =
                column.generated() || (value != null && !NULL.matcher(value).matches());
        if (isKey && keys.primary().size() == 1) {
            if (keys.generator() != KeyGenerator.AUTO) {
                return false;
            }
            declared &= value == null
                    || column.kind() != ColumnKind.UUID
                    || !RANDOM_UUID.matcher(value).matches();
        }
        return declared
                || (!column.nullable() && triggers.stream().anyMatch(trigger -> trigger.mayFill(column.name(), isKey)));
    }

    /** Whether a column's default may differ from row to row. */
    static boolean isExpression(StoredColumn column) {
        String value = column.defaultValue();
        return value != null
                && !CONSTANT.matcher(value).matches()
                && !NULL.matcher(value).matches();
    }
}
