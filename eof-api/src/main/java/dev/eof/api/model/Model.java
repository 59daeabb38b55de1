package dev.eof.api.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** The entities that live in one store, and how to reach it. */
public final class Model {
    private final String name;
    private final ConnectionSettings connection;
    private final Map<String, String> procedures;
    private final Map<String, Object> userInfo;
    final List<Entity> entities = new ArrayList<>();

    Model(String name, ConnectionSettings connection, Map<String, String> procedures, Map<String, Object> userInfo) {
        this.userInfo = userInfo;
        this.name = name;
        this.connection = connection;
        this.procedures = Map.copyOf(procedures);
    }

    public String name() {
        return name;
    }

    /** The settings as written, with their variables unexpanded. */
    public ConnectionSettings connection() {
        return connection;
    }

    public List<Entity> entities() {
        return Collections.unmodifiableList(entities);
    }

    /** Its entities without the embedded ones, which have no tables. */
    public List<Entity> storedEntities() {
        return entities.stream().filter(entity -> entity.embedding == null).toList();
    }

    /** The store's name for each stored procedure that the model declares. */
    public Map<String, String> storedProcedures() {
        return procedures;
    }

    /** The {@code "userInfo"} object that its file has, as unmodifiable text, decimals, booleans, lists and maps. */
    public Map<String, Object> userInfo() {
        return userInfo;
    }

    @Override
    public String toString() {
        return name;
    }
}
