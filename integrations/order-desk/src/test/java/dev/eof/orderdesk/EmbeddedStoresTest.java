package dev.eof.orderdesk;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class EmbeddedStoresTest {
    @Test
    void theServiceNeedsNoServerAndNoSetting() {
        try (RunningDesk desk = new RunningDesk()) {
            assertThat(desk.post("/imports", "").expect(200).text()).isEqualTo("{'products':7}");
            desk.setStock("THY-1", 10);

            assertThat(desk.post("/orders", "{'customer': 'Ada', 'quantities': {'THY-1': 3}}")
                            .expect(201)
                            .text())
                    .matches("\\{'id':'\\p{XDigit}{24}','customer':'Ada','placed':'[^']+Z','total':10.50,.*")
                    .endsWith("'lines':[{'quantity':3,'price':3.50,'amount':10.50,"
                            + "'product':{'sku':'THY-1','name':'Thyme'}}]}");
            desk.post("/orders", "{'customer': 'Bo', 'quantities': {'THY-1': 1, 'THY-2': 1}}")
                    .expect(409);

            assertThat(desk.stockOf("THY-1")).isEqualTo(7);
            assertThat(desk.get("/sales").text())
                    .isEqualTo("[{'supplier':'Herb Farm','lines':1,'items':3,'revenue':10.50}]");
        }
    }
}
