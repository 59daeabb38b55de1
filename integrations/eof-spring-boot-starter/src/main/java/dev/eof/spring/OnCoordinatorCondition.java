package dev.eof.spring;

import static java.util.Objects.requireNonNull;

import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.ConfigurationCondition;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Matches if the starter can have a coordinator: the application names models, or has a model group or a coordinator. */
final class OnCoordinatorCondition extends SpringBootCondition implements ConfigurationCondition {
    @Override
    public ConfigurationPhase getConfigurationPhase() {
        return ConfigurationPhase.REGISTER_BEAN;
    }

    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
        ListableBeanFactory beans = requireNonNull(context.getBeanFactory());
        boolean namesModels = !Binder.get(context.getEnvironment())
                .bind("eof.models", Bindable.listOf(String.class))
                .orElseGet(List::of)
                .isEmpty();
        return namesModels
                        || Stream.of(ModelGroup.class, ObjectStoreCoordinator.class)
                                .anyMatch(type -> beans.getBeanNamesForType(type, true, false).length > 0)
                ? ConditionOutcome.match("EOF has models")
                : ConditionOutcome.noMatch("the setting eof.models is missing, as in eof.models=classpath:shop.json");
    }
}
