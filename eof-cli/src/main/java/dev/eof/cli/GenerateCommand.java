package dev.eof.cli;

import dev.eof.access.generate.ClassGenerator;
import dev.eof.api.model.ModelGroup;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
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
        int subclasses = new ClassGenerator(group, output, baseOutput == null ? output : baseOutput)
                .write(List.of())
                .size();
        PrintWriter err = command.commandLine().getErr();
        group.warnings().forEach(warning -> err.println("warning: " + warning));
        err.println("Base classes: " + group.entities().size() + ". New subclasses: " + subclasses + ".");
        err.println("To use them, open ModelGroup.load(...).withClasses(\"" + packageName + "\").");
    }
}
