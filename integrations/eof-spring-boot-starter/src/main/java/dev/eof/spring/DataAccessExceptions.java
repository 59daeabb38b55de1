package dev.eof.spring;

import dev.eof.api.ConflictException;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.LockException;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.ValidationException;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.CannotAcquireLockException;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.DataRetrievalFailureException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.dao.InvalidDataAccessResourceUsageException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.dao.PessimisticLockingFailureException;
import org.springframework.dao.support.PersistenceExceptionTranslator;

/** Turns EOF's exceptions into Spring's. Each keeps its message, and has EOF's as its cause. */
final class DataAccessExceptions implements PersistenceExceptionTranslator {
    /** Spring's exception for one of EOF's, and any other as it is. */
    static RuntimeException orSame(RuntimeException failure) {
        return failure instanceof EnterpriseObjectsException own ? of(own) : failure;
    }

    @Override
    public @Nullable DataAccessException translateExceptionIfPossible(RuntimeException failure) {
        return failure instanceof EnterpriseObjectsException own ? of(own) : null;
    }

    private static DataAccessException of(EnterpriseObjectsException failure) {
        String message = failure.getMessage();
        if (failure instanceof ConflictException) {
            return new OptimisticLockingFailureException(message, failure);
        }
        if (failure instanceof LockException lock) {
            return lock.isTimeout()
                    ? new CannotAcquireLockException(message, failure)
                    : new PessimisticLockingFailureException(message, failure);
        }
        if (failure instanceof ConstraintException constraint && constraint.kind() == ConstraintException.Kind.UNIQUE) {
            return new DuplicateKeyException(message, failure);
        }
        if (failure instanceof ConstraintException || failure instanceof ValidationException) {
            return new DataIntegrityViolationException(message, failure);
        }
        if (failure instanceof ObjectNotFoundException) {
            return new DataRetrievalFailureException(message, failure);
        }
        if (failure instanceof UnsupportedByStoreException) {
            return new InvalidDataAccessResourceUsageException(message, failure);
        }
        if (failure instanceof StoreException) {
            return new DataAccessResourceFailureException(message, failure);
        }
        return new InvalidDataAccessApiUsageException(message, failure);
    }
}
