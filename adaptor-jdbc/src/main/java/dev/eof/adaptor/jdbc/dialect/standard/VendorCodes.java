package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.sql.FailureKind;
import java.sql.SQLException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The products' own error codes, for the failures that their SQLSTATE does not tell apart. */
final class VendorCodes {
    private static final String ADMIN_RIGHTS_REQUIRED = "42507";

    private VendorCodes() {}

    /** Returns a reader of a product's codes, which gives null for a failure that it does not know. */
    static Function<SQLException, @Nullable FailureKind> of(String product) {
        if (product.startsWith("Firebird")) {
            return VendorCodes::firebird;
        }
        return switch (product) {
            case "Apache Derby" -> VendorCodes::derby;
            case StandardRules.HSQLDB ->
                e -> ADMIN_RIGHTS_REQUIRED.equals(e.getSQLState()) ? FailureKind.DENIED : derived(e);
            case "Microsoft SQL Server" -> VendorCodes::sqlServer;
            case "Oracle" -> VendorCodes::oracle;
            default -> VendorCodes::derived;
        };
    }

    private static @Nullable FailureKind firebird(SQLException e) {
        return switch (e.getErrorCode()) {
            case 335_544_349, 335_544_665 -> FailureKind.UNIQUE;
            case 335_544_466 -> FailureKind.FOREIGN_KEY;
            // A domain's check has the code of a missing value.
            case 335_544_347 ->
                String.valueOf(e.getMessage()).contains("*** null ***") ? FailureKind.NOT_NULL : FailureKind.CHECK;
            case 335_544_510 -> FailureKind.LOCK_TIMEOUT;
            case 335_544_580 -> FailureKind.MISSING_TABLE;
            case 335_544_352 -> FailureKind.DENIED;
            default -> null;
        };
    }

    private static @Nullable FailureKind derby(SQLException e) {
        return switch (String.valueOf(e.getSQLState())) {
            case "40XL1", "40XL2" -> FailureKind.LOCK_TIMEOUT;
            case "42X05", "42Y07" -> FailureKind.MISSING_TABLE;
            case "42500", "42502", "25502" -> FailureKind.DENIED;
            default -> null;
        };
    }

    private static @Nullable FailureKind sqlServer(SQLException e) {
        return switch (e.getErrorCode()) {
            case 2601, 2627 -> FailureKind.UNIQUE;
            case 515 -> FailureKind.NOT_NULL;
            case 547 ->
                String.valueOf(e.getMessage()).contains(" CHECK ") ? FailureKind.CHECK : FailureKind.FOREIGN_KEY;
            default -> null;
        };
    }

    private static @Nullable FailureKind oracle(SQLException e) {
        return switch (e.getErrorCode()) {
            case 1 -> FailureKind.UNIQUE;
            case 2291, 2292 -> FailureKind.FOREIGN_KEY;
            case 1400, 1407 -> FailureKind.NOT_NULL;
            default -> null;
        };
    }

    /** A database that derives from PostgreSQL or H2 may have a name of its own, and still use their codes. */
    private static @Nullable FailureKind derived(SQLException e) {
        return switch (String.valueOf(e.getSQLState())) {
            case "23506" -> FailureKind.FOREIGN_KEY;
            case "40P01" -> FailureKind.ABORTED;
            case "55P03" -> FailureKind.LOCK_TIMEOUT;
            case "42P01", "42S03", "42S04" -> FailureKind.MISSING_TABLE;
            case "57P01", "57P02" -> FailureKind.CONNECTION;
            default -> null;
        };
    }
}
