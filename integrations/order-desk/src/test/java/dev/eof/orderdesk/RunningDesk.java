package dev.eof.orderdesk;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The service on a free port of the loopback interface, and a client of it. Bodies are written with single quotes. */
final class RunningDesk implements AutoCloseable {
    record Answer(int status, String etag, String body) {
        JsonNode json() {
            return JsonMapper.shared().readTree(body);
        }

        Answer expect(int wanted) {
            assertThat(status).as(body).isEqualTo(wanted);
            return this;
        }

        String text() {
            return body.replace('"', '\'');
        }
    }

    final ConfigurableApplicationContext application;
    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    RunningDesk(String... settings) {
        application = SpringApplication.run(
                OrderDesk.class,
                Stream.concat(Stream.of("--server.port=0", "--logging.level.root=warn"), Stream.of(settings))
                        .toArray(String[]::new));
    }

    Answer get(String path) {
        return send("GET", path, "", null);
    }

    Answer post(String path, String body) {
        return send("POST", path, body, null);
    }

    Answer send(String method, String path, String body, String etag) {
        String port = application.getEnvironment().getProperty("local.server.port");
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .timeout(Duration.ofMinutes(1))
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')));
        if (etag != null) {
            request.header("If-Match", etag);
        }
        try {
            HttpResponse<String> response = client.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return new Answer(
                    response.statusCode(), response.headers().firstValue("ETag").orElse(null), response.body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    int stockOf(String sku) {
        return get("/products/" + sku).expect(200).json().get("stock").asInt();
    }

    void setStock(String sku, int stock) {
        Answer shown = get("/products/" + sku).expect(200);
        String edit = "{'name': %s, 'price': %s, 'stock': %d}"
                .formatted(shown.json().get("name"), shown.json().get("price"), stock);
        send("PUT", "/products/" + sku, edit, shown.etag()).expect(200);
    }

    @Override
    public void close() {
        application.close();
    }
}
