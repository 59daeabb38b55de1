package dev.eof.spring;

import java.util.HashMap;
import java.util.Map;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** What one transaction binds to its thread. It covers what a completed transaction has left there, and puts that back. */
final class ThreadResources {
    private final Map<Object, Object> own = new HashMap<>(4);
    private final Map<Object, Object> covered = new HashMap<>(0);

    void put(Object key, Object resource) {
        own.put(key, resource);
    }

    void bind() {
        own.forEach((key, resource) -> {
            Object earlier = TransactionSynchronizationManager.unbindResourceIfPossible(key);
            if (earlier != null) {
                covered.put(key, earlier);
            }
            TransactionSynchronizationManager.bindResource(key, resource);
        });
    }

    void unbind() {
        own.keySet().forEach(TransactionSynchronizationManager::unbindResourceIfPossible);
        covered.forEach(TransactionSynchronizationManager::bindResource);
        covered.clear();
    }
}
