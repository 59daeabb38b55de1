package dev.eof.access.support;

import dev.eof.api.internal.SystemTables;
import java.util.Locale;

/** Tells the tables that EOF keeps in a user's store from the user's own. These names are stored formats. */
public final class SystemTableNames {
    /** The collection through which MongoDB transactions keep each other from taking the same key. */
    public static final String KEY_CLAIMS = "EO_KEY_CLAIMS";

    private static final String RESERVED_PREFIX = "EOF_";
    private static final String SAVE_PREFIX = RESERVED_PREFIX + "SAVE_";

    private SystemTableNames() {}

    /** Whether a name in a store's catalog is one of EOF's. Case is ignored, because SQL databases change it. */
    public static boolean isReserved(String table) {
        String capitals = table.toUpperCase(Locale.ROOT);
        return isCommonToAllStores(capitals) || capitals.equals(KEY_CLAIMS);
    }

    /**
     * Whether a name is exactly that of a table which EOF may ask any adaptor for. The CSV adaptor keeps these in a
     * hidden folder, so a wider test would lose sight of files that users already have.
     */
    public static boolean isCommonToAllStores(String table) {
        return table.equals(SystemTables.COUNTER) || table.startsWith(RESERVED_PREFIX);
    }

    /** Whether a table records saves to several stores, and so is read by recovery. */
    public static boolean recordsSaves(String table) {
        return table.startsWith(SAVE_PREFIX);
    }
}
