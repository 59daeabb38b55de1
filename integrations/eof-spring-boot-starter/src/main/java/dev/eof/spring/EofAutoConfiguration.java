package dev.eof.spring;

import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.sql.init.dependency.DependsOnDatabaseInitialization;
import org.springframework.boot.transaction.autoconfigure.TransactionManagerCustomizers;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.DependsOn;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;
import org.springframework.dao.support.PersistenceExceptionTranslator;
import org.springframework.transaction.TransactionManager;

/** The starter's beans, each of which gives way to one of the application's. Name it only to exclude it, or to order another. */
@AutoConfiguration(
        // A transaction manager of JPA or JTA stays, whereas EOF's does the work of the one for a DataSource.
        afterName = {
            "org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration",
            "org.springframework.boot.transaction.jta.autoconfigure.JtaAutoConfiguration"
        },
        beforeName = {
            "org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration",
            "org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration"
        })
@Conditional(OnCoordinatorCondition.class)
@EnableConfigurationProperties(EofProperties.class)
@Import({
    OptionalConfigurations.ForJdbi.class,
    OptionalConfigurations.ForWeb.class,
    OptionalConfigurations.ForJackson.class,
    OptionalConfigurations.ForHealth.class,
    OptionalConfigurations.ForObservations.class
})
public final class EofAutoConfiguration {
    private final EofProperties properties;
    private final SchemaSetup schema;

    EofAutoConfiguration(EofProperties properties) {
        this.properties = properties;
        this.schema = new SchemaSetup(properties.schema());
    }

    @Bean
    BorrowedStores eofBorrowedStores(ListableBeanFactory beans, Environment environment) {
        return new BorrowedStores(beans, environment);
    }

    @Bean
    StoreNames eofStoreNames() {
        return new StoreNames();
    }

    @Bean
    @ConditionalOnMissingBean
    @DependsOnDatabaseInitialization
    ObjectStoreCoordinator objectStoreCoordinator(
            ObjectProvider<ModelGroup> ownModels,
            ApplicationContext resources,
            BorrowedStores borrowed,
            StoreNames stores) {
        ModelGroup loaded = ownModels.getIfAvailable(() -> ModelResources.load(properties.models(), resources));
        String classPackage = properties.classPackage();
        ModelGroup models = ConnectionOverrides.apply(
                classPackage == null ? loaded : loaded.withClasses(classPackage), properties.connections());
        ObjectStoreCoordinator.Builder builder = ObjectStoreCoordinator.builder(models);
        properties.applyTo(builder);
        borrowed.addTo(builder, models);
        ObjectStoreCoordinator coordinator = builder.open();
        try {
            schema.applyTo(coordinator);
            stores.of(coordinator);
            return coordinator;
        } catch (RuntimeException e) {
            coordinator.close();
            throw e;
        }
    }

    /** The starter's coordinator has its schema before any bean sees it. This is for one of the application's. */
    @Bean
    @Lazy(false)
    @DependsOnDatabaseInitialization
    InitializingBean eofSchema(ObjectStoreCoordinator coordinator) {
        return () -> schema.applyTo(coordinator);
    }

    @Bean
    @ConditionalOnMissingBean
    @DependsOn("eofSchema")
    EditingContexts editingContexts(ObjectStoreCoordinator coordinator) {
        return new EditingContexts(coordinator);
    }

    @Bean
    @ConditionalOnMissingBean(TransactionManager.class)
    EditingContextTransactionManager transactionManager(
            ObjectStoreCoordinator coordinator,
            BorrowedStores borrowed,
            ObjectProvider<TransactionManagerCustomizers> customizers) {
        EditingContextTransactionManager manager =
                new EditingContextTransactionManager(coordinator, borrowed.primary());
        customizers.ifAvailable(all -> all.customize(manager));
        return manager;
    }

    @Bean
    static PersistenceExceptionTranslator eofExceptionTranslator() {
        return new DataAccessExceptions();
    }
}
