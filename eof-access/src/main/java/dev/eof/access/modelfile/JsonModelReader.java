package dev.eof.access.modelfile;

import static java.util.Objects.requireNonNull;

import dev.eof.api.ModelException;
import dev.eof.api.internal.Limit;
import dev.eof.api.spi.reader.ModelDocument;
import dev.eof.api.spi.reader.ModelNode;
import dev.eof.api.spi.reader.ModelReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;

/** Reads JSON model files, keeping the line of every value. */
public final class JsonModelReader implements ModelReader {
    @Override
    public boolean canRead(Path path) {
        return !Files.isDirectory(path) && !path.toString().endsWith(".eomodeld");
    }

    @Override
    public List<ModelDocument> read(List<Path> paths) {
        List<ModelDocument> documents = new ArrayList<>();
        List<String> problems = new ArrayList<>();
        for (Path path : paths) {
            try {
                Path directory =
                        requireNonNull(path.toAbsolutePath().normalize().getParent());
                documents.add(new ModelDocument(tree(ModelText.read(path), path.toString()), directory, List.of()));
            } catch (ModelException e) {
                problems.addAll(e.problems());
            }
        }
        if (!problems.isEmpty()) {
            throw new ModelException(problems);
        }
        return documents;
    }

    @Override
    public Optional<ModelDocument> parse(String text, String sourceName) {
        if (text.length() > Limit.MODEL_SIZE.value()) {
            throw new ModelException(sourceName + ": " + Limit.MODEL_SIZE.refusal());
        }
        return Optional.of(new ModelDocument(tree(text, sourceName), Path.of("").toAbsolutePath(), List.of()));
    }

    private static ModelNode tree(String text, String source) {
        JsonFactory factory = JsonFactory.builder()
                .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
                .build();
        try (JsonParser parser = factory.createParser(ObjectReadContext.empty(), text)) {
            ModelNode root = parser.nextToken() == null ? null : node(parser, source);
            if (root == null) {
                throw new ModelException(source + ":1: the file is empty");
            }
            if (parser.nextToken() != null) {
                throw new ModelException(
                        place(parser, source) + ": there is more text after the model's closing brace");
            }
            return root;
        } catch (JacksonException e) {
            TokenStreamLocation at = e.getLocation();
            // Jackson quotes the offending word or character, which may be of a password that lacks its quotes.
            String cause = String.valueOf(e.getOriginalMessage())
                    .replaceAll("token '[^']*'", "word")
                    .replaceAll(" \\(?'[^\\[\\]{},:\"]{1,2}' \\(code [^)]*\\)\\)?", "")
                    .replaceAll("(?s) \\((for|start marker) .*", "");
            throw new ModelException(source + ":" + (at == null ? "1" : at.getLineNr() + ": column " + at.getColumnNr())
                    + ": this is not valid JSON: " + cause);
        } catch (NumberFormatException e) {
            throw new ModelException(source + ": a number is out of range");
        }
    }

    /** Null for JSON's null, which stands for an absent value. */
    private static @Nullable ModelNode node(JsonParser parser, String source) {
        String place = place(parser, source);
        return switch (parser.currentToken()) {
            case START_OBJECT -> new ModelNode.Mapping(entries(parser, source), place);
            case START_ARRAY -> {
                List<ModelNode> items = new ArrayList<>();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    Optional.ofNullable(node(parser, source)).ifPresent(items::add);
                }
                yield new ModelNode.Sequence(items, place);
            }
            case VALUE_STRING -> new ModelNode.Scalar(parser.getString(), place);
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> new ModelNode.Scalar(parser.getDecimalValue(), place);
            case VALUE_TRUE, VALUE_FALSE -> new ModelNode.Scalar(parser.getBooleanValue(), place);
            default -> null;
        };
    }

    private static Map<String, ModelNode> entries(JsonParser parser, String source) {
        Map<String, ModelNode> entries = new LinkedHashMap<>();
        while (parser.nextToken() != JsonToken.END_OBJECT) {
            String key = parser.currentName();
            if (entries.containsKey(key)) {
                throw new ModelException(place(parser, source) + ": the key \"" + key + "\" appears twice");
            }
            parser.nextToken();
            Optional.ofNullable(node(parser, source)).ifPresent(value -> entries.put(key, value));
        }
        return entries;
    }

    private static String place(JsonParser parser, String source) {
        return source + ":" + parser.currentTokenLocation().getLineNr();
    }
}
