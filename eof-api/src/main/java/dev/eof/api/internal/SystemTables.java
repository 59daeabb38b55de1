package dev.eof.api.internal;

/** The model of the tables that EOF keeps in a user's store. These are stored formats: add to them, but change nothing. */
public final class SystemTables {
    public static final String COUNTER = "EO_PK_TABLE";
    public static final String JOURNAL = "EOF_SAVE_JOURNAL";
    public static final String MARKER = "EOF_SAVE_MARKER";

    public static final String MODEL = """
            {"name": "system", "entities": [
              {"name": "EO_PK_TABLE", "primaryKey": ["NAME"], "attributes": [
                {"name": "NAME", "type": "string", "width": 190},
                {"name": "PK", "type": "long"}]},
              {"name": "EOF_SAVE_JOURNAL", "primaryKey": ["SAVE_ID", "PART"], "attributes": [
                {"name": "SAVE_ID", "type": "string", "width": 36},
                {"name": "PART", "type": "int"},
                {"name": "FORMAT", "type": "int", "usedForLocking": false},
                {"name": "CREATED", "type": "instant", "precision": 3, "usedForLocking": false},
                {"name": "CHANGES", "type": "string", "usedForLocking": false}]},
              {"name": "EOF_SAVE_MARKER", "primaryKey": ["SAVE_ID"], "attributes": [
                {"name": "SAVE_ID", "type": "string", "width": 36},
                {"name": "JOURNAL_MODEL", "type": "string", "usedForLocking": false}]}]}""";

    private SystemTables() {}
}
