package dev.eof.testing;

import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;

/** Runs a server's image through Testcontainers. */
final class Containers {
    private Containers() {}

    /** Testcontainers searches slowly and loudly, so it is asked only where there is a sign of Docker. */
    static boolean dockerAnswers() {
        return (System.getenv("DOCKER_HOST") != null || Files.exists(Path.of("/var/run/docker.sock")))
                && DockerClientFactory.instance().isDockerAvailable();
    }

    /** Returns the loopback port that leads to the container's {@code port}. */
    static int start(String image, int port, Map<String, String> environment, List<String> command, Cleanup cleanup) {
        GenericContainer<?> container = new GenericContainer<>(image);
        cleanup.add(container);
        var binding = new PortBinding(Ports.Binding.bindIp("127.0.0.1"), ExposedPort.tcp(port));
        container.withEnv(environment);
        container.withCommand(command.toArray(String[]::new));
        container.withExposedPorts(port);
        container.withCreateContainerCmdModifier(
                create -> Objects.requireNonNull(create.getHostConfig()).withPortBindings(binding));
        container.start();
        return container.getMappedPort(port);
    }
}
