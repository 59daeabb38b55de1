package dev.eof.spring;

import dev.eof.control.ObjectStoreCoordinator;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/** The settings under {@code eof}, which {@code spring-configuration-metadata.json} describes. Null leaves EOF's default. */
@ConfigurationProperties("eof")
record EofProperties(
        @DefaultValue List<String> models,
        @DefaultValue Map<String, Map<String, String>> connections,
        @Nullable String classPackage,
        @DefaultValue("none") SchemaSetup.Action schema,
        @Nullable Duration maxSnapshotAge,
        @Nullable Integer maxPlanKeys,
        @Nullable Integer transactionAttempts,
        @Nullable Duration closeTimeout,
        boolean observeStatements) {

    void applyTo(ObjectStoreCoordinator.Builder builder) {
        Optional.ofNullable(maxSnapshotAge).ifPresent(builder::maxSnapshotAge);
        Optional.ofNullable(maxPlanKeys).ifPresent(builder::maxPlanKeys);
        Optional.ofNullable(transactionAttempts).ifPresent(builder::transactionAttempts);
        Optional.ofNullable(closeTimeout).ifPresent(builder::closeTimeout);
    }

    /** The connections hold passwords. */
    @Override
    public String toString() {
        return "The settings of " + models;
    }
}
