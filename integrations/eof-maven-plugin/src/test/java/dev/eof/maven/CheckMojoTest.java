package dev.eof.maven;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Properties;
import org.apache.maven.plugin.MojoFailureException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CheckMojoTest extends SampleProject {
    private CheckMojo mojo;

    @BeforeEach
    void makeProject() throws IOException {
        resource("shop.json", SHOP);
        resource("data/Town.csv", "id\n1\n");
        mojo = inProject(new CheckMojo());
        mojo.classPath = List.of(System.getProperty("java.class.path").split(File.pathSeparator));
        mojo.commandLine = new Properties();
    }

    @Test
    void failsOnceTheStoreDiffersFromTheModel() throws IOException {
        assertThatCode(mojo::execute).doesNotThrowAnyException();

        resource("data/Town.csv", "id\none\n");
        assertThatThrownBy(mojo::execute)
                .isInstanceOf(MojoFailureException.class)
                .hasMessageContaining("Town");
    }

    @Test
    void aPropertyStandsInForASpringBeanAndTheCommandLineWins() throws IOException {
        resource("shop.json", SHOP.replace("csv:data", "spring:dataSource"));
        assertThatThrownBy(mojo::execute).hasMessageContaining("eof.connections.shop.url");

        mojo.project.getProperties().setProperty("eof.connections.shop.url", "jdbc:h2:mem:");
        mojo.commandLine.setProperty("eof.connections.shop.url", "csv:" + folder.resolve("src/main/resources/data"));
        assertThatCode(mojo::execute).doesNotThrowAnyException();

        mojo.commandLine.setProperty("eof.connections.shp.url", "csv:secret");
        assertThatThrownBy(mojo::execute).hasMessageContaining("one of [shop]").hasMessageNotContaining("secret");
    }

    @Test
    void aCsvFolderMayLieInTheProjectsFolder() throws IOException {
        resource("shop.json", SHOP.replace("csv:data", "csv:towns?dateOrder=dmy"));
        assertThatThrownBy(mojo::execute).hasMessageContaining("towns");

        write("towns/Town.csv", "id\n1\n");
        assertThatCode(mojo::execute).doesNotThrowAnyException();
    }

    @Test
    void itHasOnlyTheDependenciesOfTheProject() {
        mojo.classPath = mojo.classPath.stream()
                .filter(element -> !element.contains("adaptor-csv"))
                .toList();
        assertThatThrownBy(mojo::execute).hasMessageContaining("dev.eof:eof-adaptor-csv");

        mojo.classPath = List.of();
        assertThatThrownBy(mojo::execute).hasMessageContaining("dev.eof:eof-control");
    }
}
