package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.eof;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiagramTest {
    @Test
    void groupsByStoreAndDashesWhatLeavesOne(@TempDir Path folder) throws IOException {
        Path plays = Files.writeString(folder.resolve("plays.json"), """
                {"name": "play log", "connection": {"url": "mongodb://me:hunter2@localhost/${UNSET_DATABASE}"}, "entities": [
                  {"name": "Play", "abstract": true, "primaryKey": ["id"],
                   "attributes": [{"name": "id", "type": "long"}, {"name": "trackId", "type": "int", "required": true}],
                   "relationships": [{"name": "track", "destination": "Track", "joins": {"trackId": "id"}}]},
                  {"name": "radio \\"play\\"", "parent": "Play", "attributes": [{"name": "fee (}", "type": "decimal"}]}]}
                """);
        assertThat(eof("diagram", "--model", "src/test/resources/generate/music.json", plays)
                        .succeeded()
                        .out())
                .isEqualToNormalizingNewlines("""
                        classDiagram
                          namespace music_h2 {
                            class Album {
                              int id PK
                              string title
                            }
                            class Track {
                              int id PK
                              int albumId
                              string name
                            }
                          }
                          namespace play_log_mongodb {
                            class Play {
                              <<abstract>>
                              long id PK
                              int trackId
                            }
                            class RadioPlay["radio #34;play#34;"] {
                              decimal fee #40;#125;
                            }
                          }
                          Track "*" --> "0..1" Album : album / tracks
                          Play "*" ..> "1" Track : track
                          Play <|-- RadioPlay
                        """);
    }
}
