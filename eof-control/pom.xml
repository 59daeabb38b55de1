<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.eof</groupId>
    <artifactId>eof-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>eof-control</artifactId>
  <name>EOF control layer</name>
  <description>Editing contexts and the coordinator of stores.</description>

  <dependencies>
    <dependency>
      <groupId>dev.eof</groupId>
      <artifactId>eof-api</artifactId>
    </dependency>
  </dependencies>
</project>
