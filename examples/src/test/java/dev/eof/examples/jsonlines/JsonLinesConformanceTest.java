package dev.eof.examples.jsonlines;

import dev.eof.conformance.AdaptorConformance;
import java.nio.file.Path;

class JsonLinesConformanceTest extends AdaptorConformance {
    @Override
    protected String newStore(Path folder) {
        return "jsonl:" + folder.resolve("store.jsonl");
    }
}
