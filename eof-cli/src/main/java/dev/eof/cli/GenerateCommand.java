package dev.eof.cli;

import dev.eof.api.ModelException;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.cli.generate.ClassWriter;
import dev.eof.cli.generate.SourceFile;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.lang.model.SourceVersion;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
        name = "generate",
        description =
                "Write typed classes: for each entity a base class, which is replaced each time, and a subclass, which is yours.",
        footer = {"%nExample:", "  eof generate --model catalog.json --package com.example.music --output src/main/java"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class GenerateCommand implements Runnable {
    @Spec
    CommandSpec command;

    @Mixin
    ModelOptions models;

    @Option(
            names = "--package",
            required = true,
            paramLabel = "PACKAGE",
            description = "The package for entities that name no class.")
    String packageName;

    @Option(names = "--output", required = true, paramLabel = "DIR", description = "The root of the sources.")
    Path output;

    @Option(names = "--base-output", paramLabel = "DIR", description = "Another root for the base classes.")
    @Nullable
    Path baseOutput;

    @Override
    public void run() {
        if (!SourceVersion.isName(packageName)) {
            throw new ParameterException(
                    command.commandLine(), "'" + packageName + "' is not the name of a Java package");
        }
        ModelGroup group = models.load().withClasses(packageName);
        ClassWriter writer = new ClassWriter(group);
        Map<Path, String> files = new LinkedHashMap<>();
        for (Entity entity : group.entities()) {
            SourceFile base = writer.baseClass(entity);
            Path baseFile = base.under(baseOutput == null ? output : baseOutput);
            if (TextFiles.read(baseFile)
                    .filter(old -> !old.contains(ClassWriter.NOTICE))
                    .isPresent()) {
                throw new ModelException(baseFile + " was not written by this command. Move it away first.");
            }
            files.put(baseFile, base.text());
            SourceFile subclass = writer.subclass(entity);
            if (!Files.exists(subclass.under(output))) {
                files.put(subclass.under(output), subclass.text());
            }
        }
        files.forEach(TextFiles::write);
        PrintWriter err = command.commandLine().getErr();
        group.warnings().forEach(warning -> err.println("warning: " + warning));
        int bases = group.entities().size();
        err.println("Base classes: " + bases + ". New subclasses: " + (files.size() - bases) + ".");
        err.println("To use them, open ModelGroup.load(...).withClasses(\"" + packageName + "\").");
    }
}
