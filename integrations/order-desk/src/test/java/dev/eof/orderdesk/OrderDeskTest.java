package dev.eof.orderdesk;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.orderdesk.RunningDesk.Answer;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.bson.Document;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.jdbc.core.JdbcTemplate;
import tools.jackson.databind.JsonNode;

/** The service over HTTP, on real PostgreSQL and MongoDB. With {@code -Deof.virtualThreads=true}, it must use virtual threads. */
class OrderDeskTest {
    private static final boolean VIRTUAL = Boolean.getBoolean("eof.virtualThreads");
    private static final int CLIENTS = 32;

    private static RunningDesk desk;
    private static MongoClient mongodb;
    private static MongoCollection<Document> orders;
    private static JdbcTemplate sql;
    private static Path priceList;

    @BeforeAll
    static void start(@TempDir Path prices) throws IOException {
        String postgresql = TestServers.postgresql().newDatabase();
        String uri = TestServers.mongodb().newDatabase();
        priceList = Files.copy(Path.of("prices/Offer.csv"), prices.resolve("Offer.csv"));
        desk = new RunningDesk(
                "--spring.datasource.url=" + postgresql,
                "--eof.connections.orders.url=" + uri,
                "--eof.connections.prices.url=csv:" + prices,
                "--spring.threads.virtual.enabled=" + VIRTUAL);
        sql = desk.application.getBean(JdbcTemplate.class);
        mongodb = MongoClients.create(uri);
        orders = mongodb.getDatabase(new ConnectionString(uri).getDatabase()).getCollection("orders");
    }

    @AfterAll
    static void stop() {
        if (desk != null) {
            desk.close();
            mongodb.close();
        }
    }

    @BeforeEach
    void reset() throws IOException {
        orders.deleteMany(new Document());
        sql.update("delete from product");
        Files.writeString(priceList, Files.readString(Path.of("prices/Offer.csv")));
        desk.post("/imports", "").expect(200);
    }

    @Test
    void aCrowdGetsExactlyTheLastHundredItems() throws Exception {
        desk.setStock("THY-1", 100);

        Map<Integer, Long> statuses = together(client -> {
            List<Answer> answers = new ArrayList<>();
            do {
                answers.add(desk.post("/orders", "{'customer': 'C" + client + "', 'quantities': {'THY-1': 1}}"));
            } while (answers.get(answers.size() - 1).status() == 201 && answers.size() <= 100);
            return answers;
        });

        assertThat(statuses).isEqualTo(Map.of(201, 100L, 409, (long) CLIENTS));
        assertThat(orders.countDocuments()).isEqualTo(100);
        assertThat(sql.queryForObject("select stock from product where sku = 'THY-1'", Integer.class))
                .isZero();
    }

    @Test
    void ordersThatNameTheSameProductsInOppositeOrderAllSucceed() throws Exception {
        desk.setStock("BAS-1", CLIENTS);
        desk.setStock("SAG-1", CLIENTS);

        Map<Integer, Long> statuses = together(client -> List.of(desk.post(
                "/orders",
                "{'customer': 'C', 'quantities': "
                        + (client % 2 == 0 ? "{'BAS-1': 1, 'SAG-1': 1}}" : "{'SAG-1': 1, 'BAS-1': 1}}"))));

        assertThat(statuses).isEqualTo(Map.of(201, (long) CLIENTS));
        assertThat(desk.stockOf("BAS-1") + desk.stockOf("SAG-1")).isZero();
    }

    @Test
    void aStaleETagIsRefusedAndChangesNothing() {
        String first = desk.get("/products/SAG-1").etag();
        Answer edited = edit("{'name': 'Purple sage', 'price': 3.30, 'stock': 5}", first)
                .expect(200);
        assertThat(desk.get("/products/SAG-1")).isEqualTo(edited);

        edit("{'name': 'Lost', 'price': 1, 'stock': 1}", first).expect(412);
        edit(
                        "{'name': 'Lost', 'price': 1, 'stock': 1}",
                        desk.get("/products/BAS-1").etag())
                .expect(412);
        edit("{'name': 'Lost', 'price': 1, 'stock': 1}", null).expect(428);
        desk.post("/orders", "{'customer': 'Ada', 'quantities': {'SAG-1': 1}}").expect(201);
        edit("{'name': 'Lost', 'price': 1, 'stock': 1}", edited.etag()).expect(412);

        assertThat(desk.get("/products/SAG-1").text())
                .isEqualTo("{'sku':'SAG-1','name':'Purple sage','price':3.30,'stock':4}");
    }

    @Test
    void ofManyEditsWithOneETagOneWins() throws Exception {
        String etag = desk.get("/products/SAG-1").etag();

        assertThat(together(client -> List.of(edit("{'name': 'Sage " + client + "', 'price': 1, 'stock': 1}", etag))))
                .isEqualTo(Map.of(200, 1L, 412, CLIENTS - 1L));
    }

    @Test
    void theListIsSearchedAndPaged() {
        JsonNode first = desk.get("/products?search=THY&size=1").expect(200).json();
        Answer second = desk.get(
                "/products?search=THY&size=1&cursor=" + first.get("nextCursor").asString());

        assertThat(first.get("objects").findValuesAsString("name")).containsExactly("Lemon thyme");
        assertThat(second.text())
                .startsWith("{'objects':[{'sku':'THY-1','name':'Thyme','price':3.50,'stock':0,"
                        + "'offer':{'supplier':'Herb Farm'}}],")
                .endsWith("'nextCursor':null}");
        assertThat(desk.get("/products?search=%25").json().get("objects")).isEmpty();
    }

    @Test
    void anImportKeepsStockAndTheReportCrossesAllStores() throws IOException {
        List.of("THY-1", "SAG-1", "FER-1").forEach(sku -> desk.setStock(sku, 10));
        desk.post("/orders", "{'customer': 'Ada', 'quantities': {'THY-1': 2, 'SAG-1': 1, 'FER-1': 4}}")
                .expect(201);
        Files.writeString(priceList, """
                sku,name,supplier,price
                FER-1,Lady fern,Woodland Nursery,7.50
                MIN-1,Mint,Herb Farm,2.00
                THY-1,Thyme,Herb Farm,4.00
                """);

        assertThat(desk.post("/imports", "").text()).isEqualTo("{'products':3}");
        desk.post("/orders", "{'customer': 'Bo', 'quantities': {'THY-1': 1}}").expect(201);

        assertThat(List.of(desk.stockOf("THY-1"), desk.stockOf("MIN-1"))).containsExactly(7, 0);
        assertThat(desk.get("/sales").text())
                .isEqualTo("[{'supplier':'Woodland Nursery','lines':1,'items':4,'revenue':30.00},"
                        + "{'supplier':'Herb Farm','lines':2,'items':3,'revenue':11.00},"
                        + "{'supplier':null,'lines':1,'items':1,'revenue':3.10}]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', emptyValue = "", textBlock = """
            GET  | /products?size=0      | ""                                                    | 400 | size must be
            GET  | /products?size=many   | ""                                                    | 400 | many
            GET  | /products?cursor=torn | ""                                                    | 400 | cursor
            GET  | /products/NONE        | ""                                                    | 404 | no product NONE
            PUT  | /products/SAG-1       | {'price': 1, 'stock': 1}                              | 422 | name: a value is required
            PUT  | /products/SAG-1       | {'name': 'S', 'price': 1.005, 'stock': 1}             | 422 | price
            PUT  | /products/SAG-1       | {'name': 'S', 'price': 1e99999, 'stock': 1}           | 422 | price
            PUT  | /products/SAG-1       | {'name': 'S', 'price': 1, 'stock': -1}                | 422 | stock: it cannot be negative
            PUT  | /products/SAG-1       | {'name': 'S\\u0000', 'price': 1, 'stock': 1}          | 422 | name
            POST | /orders               | ""                                                    | 400 | missing
            POST | /orders               | {'customer':                                          | 400 | end-of-input
            POST | /orders               | {'customer': 'A', 'quantities': {'SAG-1': 1.5}}       | 400 | 1.5
            POST | /orders               | {'customer': 'A'}                                     | 422 | quantities
            POST | /orders               | {'customer': 'A', 'quantities': {'SAG-1': -1}}        | 422 | at least 1
            POST | /orders               | {'customer': 'A', 'quantities': {'SAG-1': 1, 'X': 1}} | 422 | no product X
            POST | /orders               | {'customer': 'A', 'quantities': {'\\u0000': 1}}       | 422 | no product
            POST | /orders               | {'customer': 'A', 'quantities': {'SAG-1': 6}}         | 409 | Too few of SAG-1
            POST | /orders               | {'customer': '\\uD800', 'quantities': {'SAG-1': 1}}   | 422 | customer: it must be printable
            POST | /orders               | {'quantities': {'SAG-1': 1}}                          | 422 | customer: a value is required
            """)
    void badInputGetsItsCauseAndChangesNothing(String method, String path, String body, int status, String cause) {
        desk.setStock("SAG-1", 5);
        Answer before = desk.get("/products/SAG-1");

        Answer answer = desk.send(method, path, body, method.equals("PUT") ? before.etag() : null);

        assertThat(answer.expect(status).json().get("detail").asString()).contains(cause);
        assertThat(desk.get("/products/SAG-1")).isEqualTo(before);
        assertThat(orders.countDocuments()).isZero();
    }

    @Test
    void storesAreAskedOnTheKindOfThreadThatWasChosen() {
        Set<Boolean> virtual = ConcurrentHashMap.newKeySet();
        ObjectStoreCoordinator coordinator = desk.application.getBean(ObjectStoreCoordinator.class);
        try (var subscription = coordinator.onRequest(request -> {
            if (request.store().equals("prices")) {
                // Java 17 has no isVirtual to compile against.
                virtual.add(Thread.currentThread().toString().startsWith("VirtualThread"));
            }
        })) {
            desk.get("/products").expect(200);
        }

        assertThat(virtual).containsExactly(VIRTUAL);
    }

    private static Answer edit(String body, String etag) {
        return desk.send("PUT", "/products/SAG-1", body, etag);
    }

    /** Starts all clients at once, and counts the statuses that they get. */
    private static Map<Integer, Long> together(IntFunction<List<Answer>> client) throws Exception {
        CyclicBarrier start = new CyclicBarrier(CLIENTS);
        AtomicInteger numbers = new AtomicInteger();
        Callable<List<Answer>> task = () -> {
            start.await();
            return client.apply(numbers.getAndIncrement());
        };
        ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
        try {
            List<Answer> answers = new ArrayList<>();
            for (Future<List<Answer>> result : threads.invokeAll(Collections.nCopies(CLIENTS, task))) {
                answers.addAll(result.get());
            }
            return answers.stream().collect(groupingBy(Answer::status, counting()));
        } finally {
            threads.shutdownNow();
        }
    }
}
