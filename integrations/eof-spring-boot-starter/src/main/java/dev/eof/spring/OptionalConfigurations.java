package dev.eof.spring;

import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.jackson.EnterpriseObjectsModule;
import io.micrometer.observation.ObservationRegistry;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.HealthContributor;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.Ordered;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** The beans for libraries that an application may lack. Each class is loaded only if its library is there. */
final class OptionalConfigurations {
    private OptionalConfigurations() {}

    @ConditionalOnClass(name = "org.jdbi.v3.core.Jdbi")
    static final class ForJdbi {
        @Bean
        static JdbiInTransactions eofJdbiInTransactions() {
            return new JdbiInTransactions();
        }
    }

    @ConditionalOnClass(name = "org.springframework.web.servlet.config.annotation.WebMvcConfigurer")
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    static final class ForWeb {
        @Bean
        WebMvcConfigurer eofRequestContexts() {
            return new WebMvcConfigurer() {
                @Override
                public void addInterceptors(InterceptorRegistry registry) {
                    registry.addInterceptor(new RequestContextsInterceptor()).order(Ordered.HIGHEST_PRECEDENCE);
                }
            };
        }
    }

    @ConditionalOnClass(name = {"dev.eof.jackson.EnterpriseObjectsModule", "tools.jackson.databind.JacksonModule"})
    static final class ForJackson {
        @Bean
        @ConditionalOnMissingBean
        EnterpriseObjectsModule enterpriseObjectsModule() {
            return new EnterpriseObjectsModule();
        }
    }

    @ConditionalOnClass(name = "org.springframework.boot.health.contributor.HealthIndicator")
    static final class ForHealth {
        @Bean
        @ConditionalOnEnabledHealthIndicator("eof")
        @ConditionalOnMissingBean(name = {"eofHealthContributor", "eofHealthIndicator"})
        HealthContributor eofHealthContributor(ObjectStoreCoordinator coordinator, StoreNames names) {
            return StoreHealth.ofAll(coordinator, names);
        }
    }

    @ConditionalOnClass(name = "io.micrometer.observation.ObservationRegistry")
    static final class ForObservations {
        /** It waits for all other beans, since the registry's handlers may depend on beans that use EOF. */
        @Bean
        @Lazy(false)
        SmartInitializingSingleton eofObservations(
                ObjectStoreCoordinator coordinator,
                ObjectProvider<ObservationRegistry> registry,
                EofProperties properties) {
            return () -> registry.ifUnique(
                    known -> coordinator.onRequest(new RequestObservations(known, properties.observeStatements())));
        }
    }
}
