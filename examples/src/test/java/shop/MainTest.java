package shop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the program of the getting-started page on that page's files. */
class MainTest {
    @Test
    void fetchesAcrossStores(@TempDir Path folder) throws IOException {
        Matcher files = Pattern.compile("(?sm)^`(\\S+)`\n\n```\\w+\n(.*?)^```")
                .matcher(Files.readString(Path.of("../docs/getting-started.md")));
        while (files.find()) {
            Path file = folder.resolve(files.group(1));
            Files.createDirectories(file.getParent());
            Files.writeString(file, files.group(2));
        }
        PrintStream standard = System.out;
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        System.setOut(new PrintStream(output, true));
        try {
            Main.main(new String[] {
                folder.resolve("shops.json").toString(),
                folder.resolve("orders.json").toString()
            });
        } finally {
            System.setOut(standard);
        }
        assertThat(output.toString().lines()).containsExactly("Thyme for Corner Shop");
    }
}
