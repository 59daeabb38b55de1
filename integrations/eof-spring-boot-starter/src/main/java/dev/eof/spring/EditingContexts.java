package dev.eof.spring;

import static java.util.Objects.requireNonNull;

import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Gives the editing context of the running Spring transaction. Thread-safe, so any bean can keep it in a field. */
public class EditingContexts {
    private final ObjectStoreCoordinator coordinator;

    /** For the transactions of an {@link EditingContextTransactionManager} on the same coordinator. */
    public EditingContexts(ObjectStoreCoordinator coordinator) {
        this.coordinator = requireNonNull(coordinator);
    }

    /**
     * The context that the calling thread's transaction saves at its commit. Do not close it.
     *
     * @throws IllegalStateException if the thread has no transaction of an {@link
     *     EditingContextTransactionManager}
     */
    public EditingContext current() {
        SpringTransaction transaction = SpringTransaction.boundTo(coordinator);
        if (transaction != null) {
            return transaction.managed.context();
        }
        throw new IllegalStateException(
                TransactionSynchronizationManager.isActualTransactionActive()
                        ? "The running transaction belongs to another transaction manager than EOF's, so it has no"
                                + " editing context. Remove that manager's bean, or declare an"
                                + " EditingContextTransactionManager with @Bean(defaultCandidate = false) and name it in"
                                + " @Transactional."
                        : "There is no editing context, since this thread has no transaction. Call this from a"
                                + " @Transactional method of a bean, or inside a TransactionTemplate.");
    }
}
