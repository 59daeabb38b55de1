package dev.eof.cli;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.introspection.Introspection;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.cli.output.CsvOutput;
import dev.eof.cli.output.JsonOutput;
import dev.eof.cli.output.TableOutput;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "fetch",
        description = "Print the objects of an entity, following key paths across stores.",
        sortOptions = false,
        footer = {
            "%nExample:",
            "  eof fetch --model catalog.json sales.json InvoiceLine \\",
            "      --where \"track.album.title like 'B*'\" --sort=-quantity \\",
            "      --keys track.name,quantity --limit 10"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class FetchCommand implements Runnable {
    private static final int ROWS_BETWEEN_CHECKS = 1000;

    private static final Pattern FILE_URL = Pattern.compile("csv:(?:[^?]*[/\\\\])?([^/\\\\?]+\\.\\w+)(\\?.*)?");

    enum Format {
        TABLE,
        CSV,
        JSON
    }

    @Spec
    CommandSpec command;

    @Mixin
    ModelOptions models;

    @Option(
            names = "--url",
            paramLabel = "URL",
            description = "Fetch from this store with no model. ENTITY is then a table, collection or file.")
    @Nullable
    String url;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "With --url: a connection setting, such as user or dateOrder.")
    Map<String, String> settings = new LinkedHashMap<>();

    @Parameters(arity = "0..1", paramLabel = "ENTITY", description = "The entity to fetch.")
    @Nullable
    String entityName;

    @Option(names = "--where", paramLabel = "QUALIFIER", description = "Which objects.")
    String where = "";

    @Option(
            names = "--sort",
            split = ",",
            paramLabel = "KEY",
            description = "Key paths to sort by; -KEY for descending, KEY:i to ignore case.")
    List<String> sort = new ArrayList<>();

    @Option(
            names = "--keys",
            split = ",",
            paramLabel = "KEY",
            description =
                    "Key paths to print. Default: every attribute. With @count, @sum.KEY, @avg.KEY, @min.KEY or @max.KEY, the others group the rows.")
    List<String> keys = new ArrayList<>();

    @Option(names = "--limit", paramLabel = "N", description = "Print at most N objects.")
    @Nullable
    Integer limit;

    @Option(names = "--offset", paramLabel = "N", description = "Skip N objects first.")
    int offset;

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (the default), csv or json.")
    Format format = Format.TABLE;

    @Option(names = "--exact", description = "In CSV, leave text that a spreadsheet would run as a formula as it is.")
    boolean exact;

    @Option(names = "--explain", description = "Show on standard error what each store is asked.")
    boolean explain;

    @Override
    public void run() {
        String name = Optional.ofNullable(entityName)
                .or(models::takeTrailingWord)
                .or(this::fileOfUrl)
                .orElseThrow(
                        () -> new ParameterException(command.commandLine(), "Missing required parameter: 'ENTITY'"));
        if (url == null && !settings.isEmpty()) {
            throw new ParameterException(
                    command.commandLine(), "'--set' needs '--url'. A model has its settings in its connection");
        } else if (url == null) {
            fetch(models.load(), name);
        } else if (command.commandLine().getParseResult().hasMatchedOption("--model")) {
            throw new ParameterException(command.commandLine(), "Give either '--model' or '--url'");
        } else {
            Introspection store = Introspector.of("store", ModelOptions.connection(url, settings))
                    .introspectAround(name);
            String entity = store.entity(name).name();
            store.warnings().forEach(warning -> command.commandLine().getErr().println("warning: " + warning));
            fetch(store.modelGroup(), entity);
        }
    }

    /** A URL such as {@code csv:people.csv} names the entity too. */
    private Optional<String> fileOfUrl() {
        Matcher file = FILE_URL.matcher(url == null ? "" : url);
        return file.matches() ? Optional.of(file.group(1)) : Optional.empty();
    }

    private void fetch(ModelGroup group, String name) {
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(group);
                EditingContext context = coordinator.newEditingContext()) {
            if (explain) {
                coordinator.onRequest(command.commandLine().getErr()::println);
            }
            print(context, coordinator.modelGroup().entity(name));
        }
    }

    private void print(EditingContext context, Entity entity) {
        List<String> columns = words(keys).isEmpty()
                ? entity.attributesToFetch().stream()
                        .filter(attribute -> !attribute.isSynthetic()
                                && !attribute.externalName().equals(TableDescription.CONTENT))
                        .map(Attribute::name)
                        .toList()
                : words(keys);
        FetchSpecification<?> specification = FetchSpecification.of(entity.name())
                .where(where.isBlank() ? Qualifier.all() : Qualifier.parse(where))
                .orderBy(words(sort).stream().map(SortOrdering::parse).toList())
                .offset(offset)
                .rawRows(columns.toArray(String[]::new));
        PrintWriter out = command.commandLine().getOut();
        try (Stream<Map<String, @Nullable Object>> rows =
                context.streamRawRows(limit == null ? specification : specification.limit(limit))) {
            Iterator<Map<String, @Nullable Object>> iterator =
                    whileWritable(rows, out).iterator();
            switch (format) {
                case TABLE -> TableOutput.print(columns, iterator, out);
                case CSV -> CsvOutput.print(columns, iterator, out, exact);
                case JSON -> JsonOutput.print(iterator, out);
            }
        }
    }

    /** Stops reading soon after the reader of a pipe has gone. */
    private static <T> Stream<T> whileWritable(Stream<T> rows, PrintWriter out) {
        AtomicLong count = new AtomicLong();
        return rows.takeWhile(row -> count.incrementAndGet() % ROWS_BETWEEN_CHECKS != 0 || !out.checkError());
    }

    private static List<String> words(List<String> given) {
        return given.stream()
                .map(String::strip)
                .filter(word -> !word.isEmpty())
                .distinct()
                .toList();
    }
}
