package dev.eof.spring;

import dev.eof.api.EnterpriseObject;
import java.nio.file.Path;
import java.util.function.Function;
import org.springframework.boot.Banner;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.transaction.support.TransactionTemplate;

/** An application with only the starter and the CSV adaptor, which saves an object of its own class and reads it back. */
@EnableAutoConfiguration
public class BareApplication implements Function<Path, String> {
    public static class Town extends EnterpriseObject {}

    @Override
    public String apply(Path folder) {
        try (ConfigurableApplicationContext beans = new SpringApplicationBuilder(BareApplication.class)
                .bannerMode(Banner.Mode.OFF)
                .registerShutdownHook(false)
                .properties("eof.models=towns.json", "eof.connections.towns.url=csv:" + folder, "eof.schema=create")
                .run()) {
            EditingContexts contexts = beans.getBean(EditingContexts.class);
            TransactionTemplate template = beans.getBean(TransactionTemplate.class);
            template.executeWithoutResult(
                    status -> contexts.current().create(Town.class).takeValueForKey("Bath", "name"));
            return template.execute(status -> String.valueOf(
                    contexts.current().find(Town.class, 1).orElseThrow().valueForKey("name")));
        }
    }
}
