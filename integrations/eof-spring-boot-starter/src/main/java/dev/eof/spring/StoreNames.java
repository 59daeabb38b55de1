package dev.eof.spring;

import dev.eof.api.StoreException;
import dev.eof.api.model.Model;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Opens a coordinator's stores once, which shows faulty settings at start-up and tells which models share a store. */
final class StoreNames {
    private @Nullable Map<String, Model> known;

    /** One model of each store, by the store's name. A store that is out of reach is no reason not to start. */
    Map<String, Model> of(ObjectStoreCoordinator coordinator) {
        if (known == null) {
            Map<Object, List<Model>> byStore = new LinkedHashMap<>();
            for (Model model : coordinator.modelGroup().storedModels()) {
                byStore.computeIfAbsent(storeOrModel(coordinator, model), unused -> new ArrayList<>())
                        .add(model);
            }
            known = byStore.values().stream()
                    .collect(Collectors.toMap(
                            models -> models.stream().map(Model::name).sorted().collect(Collectors.joining("+")),
                            models -> models.get(0)));
        }
        return known;
    }

    private static Object storeOrModel(ObjectStoreCoordinator coordinator, Model model) {
        try {
            return coordinator.storeForModel(model.name());
        } catch (StoreException e) {
            System.getLogger("dev.eof.spring")
                    .log(
                            System.Logger.Level.WARNING,
                            "The store of " + model.name() + " will be tried again when it is used. " + e.getMessage());
            return model;
        }
    }
}
