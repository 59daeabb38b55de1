<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.eof</groupId>
    <artifactId>eof-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>eof-adaptor-csv</artifactId>
  <name>EOF CSV adaptor</name>
  <description>A folder of CSV files, one per entity.</description>

  <dependencies>
    <dependency>
      <groupId>dev.eof</groupId>
      <artifactId>eof-access</artifactId>
    </dependency>
    <dependency>
      <groupId>de.siegmar</groupId>
      <artifactId>fastcsv</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.albfernandez</groupId>
      <artifactId>juniversalchardet</artifactId>
    </dependency>

    <dependency>
      <groupId>dev.eof</groupId>
      <artifactId>eof-control</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <!-- Off when the scripts in bin/ build, which spares their users the download of the test servers. -->
    <profile>
      <id>tests</id>
      <activation>
        <property>
          <name>!maven.test.skip</name>
        </property>
      </activation>
      <dependencies>
        <dependency>
          <groupId>dev.eof</groupId>
          <artifactId>eof-test-servers</artifactId>
          <scope>test</scope>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
