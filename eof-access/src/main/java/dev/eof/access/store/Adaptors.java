package dev.eof.access.store;

import dev.eof.access.adaptor.AdaptorProvider;
import dev.eof.api.ModelException;
import dev.eof.api.internal.Providers;
import dev.eof.api.model.ConnectionSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;

/** The adaptors on the module path or class path. */
public final class Adaptors {
    private final List<AdaptorProvider> providers = new ArrayList<>();

    public Adaptors() {
        ServiceLoader.load(AdaptorProvider.class).forEach(providers::add);
    }

    public List<String> urlPrefixes() {
        return providers.stream()
                .flatMap(provider -> provider.urlPrefixes().stream())
                .toList();
    }

    public AdaptorProvider providerFor(ConnectionSettings settings) {
        try {
            return Providers.choose(settings.url(), providers, AdaptorProvider::urlPrefixes);
        } catch (IllegalArgumentException e) {
            throw new ModelException(String.valueOf(e.getMessage()));
        }
    }
}
