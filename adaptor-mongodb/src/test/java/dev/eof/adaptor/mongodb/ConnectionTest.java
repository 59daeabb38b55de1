package dev.eof.adaptor.mongodb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.ModelException;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.testing.RestartableMongodb;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectionTest {
    private static String trace(Throwable failure) {
        StringWriter text = new StringWriter();
        failure.printStackTrace(new PrintWriter(text));
        return text.toString();
    }

    @ParameterizedTest
    @ValueSource(strings = {"me:hun@ter2@", "me:hun/ter2@", "me:12?ter2@", "me:hun:ter2@", "me:hun%ter2@"})
    void aMalformedUrlShowsNoPartOfItsPassword(String credentials) {
        var settings = ConnectionSettings.of("mongodb://" + credentials + "127.0.0.1:0/shop");
        assertThat(trace(catchThrowableOfType(ModelException.class, () -> new MongoAdaptorProvider().open(settings))))
                .contains("percent-encoded")
                .doesNotContain("ter2", "hun");
    }

    @Test
    void aWrongPasswordIsNotShown() {
        try (Store store = new Store(
                TestServers.mongodb(), "{'name': 'id', 'type': 'int'}", "user", "me", "password", "hunter2")) {
            assertThat(trace(catchThrowableOfType(StoreException.class, () -> store.column("id"))))
                    .contains("authenticating")
                    .doesNotContain("hunter2");
        }
    }

    @Test
    void aSilentServerEndsAtTheConnectTimeout() throws IOException {
        try (var silent = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            var settings = ConnectionSettings.of("mongodb://me:hunter2@127.0.0.1:" + silent.getLocalPort())
                    .with("connectTimeout", "200ms");
            assertThatThrownBy(() -> new MongoAdaptorProvider().open(settings))
                    .hasMessageContaining("names no database");
            try (Adaptor adaptor = new MongoAdaptorProvider().open(settings.with("database", "shop"))) {
                assertThat(trace(catchThrowableOfType(StoreException.class, adaptor::capabilities)))
                        .contains("connectTimeout")
                        .doesNotContain("hunter2");
            }
        }
    }

    @Test
    void aUserFromTheSettingsSignsInAsTheUrlSays() {
        String password = "p@ss w+rd:/%";
        try (ForeignCollection users = new ForeignCollection(TestServers.mongodb());
                ForeignCollection data = new ForeignCollection(TestServers.mongodb())) {
            users.after("{createUser: 'clerk', pwd: '" + password + "', roles: [{role: 'read', db: '"
                    + data.database.getName() + "'}]}");
            data.holding("{_id: 1}");
            var clerk = ConnectionSettings.of(data.url).with("user", "clerk").with("password", password);
            String options =
                    data.url + (data.url.contains("?") ? "&" : "?") + "authMechanism=SCRAM-SHA-256&authSource=";
            String source = users.database.getName();
            try {
                for (var settings : List.of(
                        clerk.with("url", options + source),
                        clerk.with("url", options + "wrong").with("authSource", source))) {
                    assertThat(Introspector.of("m", settings).introspect().entity("things"))
                            .isNotNull();
                }
                assertThatThrownBy(Introspector.of("m", clerk)::introspect).hasMessageContaining("authenticating");
            } finally {
                users.after("{dropUser: 'clerk'}");
            }
        }
    }

    @Test
    void aReplicaSetThatIsInitiatedLateHasTransactions() throws Exception {
        try (RestartableMongodb server = RestartableMongodb.startUninitiated();
                Adaptor adaptor = new MongoAdaptorProvider().open(ConnectionSettings.of(server.url()));
                AdaptorChannel channel = adaptor.openChannel()) {
            assertThat(adaptor.capabilities()).contains(Capability.TRANSACTIONS);
            server.initiate();
            channel.begin();
            assertThat(channel.transactionName()).isPresent();
        }
    }
}
