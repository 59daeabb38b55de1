<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- It has no parent, so that importing it manages the versions of EOF's artifacts and of nothing else. -->
  <groupId>dev.eof</groupId>
  <artifactId>eof-bom</artifactId>
  <version>1.0.0</version>
  <packaging>pom</packaging>
  <name>EOF bill of materials</name>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0</url>
    </license>
  </licenses>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.eof</groupId>
        <artifactId>eof-api</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.eof</groupId>
        <artifactId>eof-control</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.eof</groupId>
        <artifactId>eof-access</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.eof</groupId>
        <artifactId>eof-adaptor-jdbc</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.eof</groupId>
        <artifactId>eof-adaptor-mongodb</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.eof</groupId>
        <artifactId>eof-adaptor-csv</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.eof</groupId>
        <artifactId>eof-conformance-tests</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.eof</groupId>
        <artifactId>eof-jackson</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.eof</groupId>
        <artifactId>eof-spring-boot-starter</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.eof</groupId>
        <artifactId>eof-maven-plugin</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <!-- Lets mvn spotless:apply pass through this module. -->
        <plugin>
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.11.0</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
