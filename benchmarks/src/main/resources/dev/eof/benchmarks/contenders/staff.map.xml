<?xml version="1.0" encoding="utf-8"?>
<data-map xmlns="http://cayenne.apache.org/schema/10/modelMap" project-version="10">
  <db-entity name="department">
    <db-attribute name="id" type="INTEGER" isPrimaryKey="true" isMandatory="true"/>
    <db-attribute name="name" type="VARCHAR" length="40" isMandatory="true"/>
  </db-entity>
  <db-entity name="employee">
    <db-attribute name="id" type="BIGINT" isPrimaryKey="true" isMandatory="true"/>
    <db-attribute name="first_name" type="VARCHAR" length="40" isMandatory="true"/>
    <db-attribute name="last_name" type="VARCHAR" length="40" isMandatory="true"/>
    <db-attribute name="email" type="VARCHAR" length="80"/>
    <db-attribute name="salary" type="DECIMAL" length="10" scale="2" isMandatory="true"/>
    <db-attribute name="hired" type="DATE" isMandatory="true"/>
    <db-attribute name="active" type="BOOLEAN" isMandatory="true"/>
    <db-attribute name="rating" type="DOUBLE" isMandatory="true"/>
    <db-attribute name="department_id" type="INTEGER" isMandatory="true"/>
  </db-entity>
  <obj-entity name="Department" dbEntityName="department">
    <obj-attribute name="id" type="java.lang.Integer" db-attribute-path="id"/>
    <obj-attribute name="name" type="java.lang.String" db-attribute-path="name"/>
  </obj-entity>
  <obj-entity name="Employee" dbEntityName="employee">
    <obj-attribute name="id" type="java.lang.Long" db-attribute-path="id"/>
    <obj-attribute name="firstName" type="java.lang.String" db-attribute-path="first_name"/>
    <obj-attribute name="lastName" type="java.lang.String" db-attribute-path="last_name"/>
    <obj-attribute name="email" type="java.lang.String" db-attribute-path="email"/>
    <obj-attribute name="salary" type="java.math.BigDecimal" db-attribute-path="salary"/>
    <obj-attribute name="hired" type="java.time.LocalDate" db-attribute-path="hired"/>
    <obj-attribute name="active" type="java.lang.Boolean" db-attribute-path="active"/>
    <obj-attribute name="rating" type="java.lang.Double" db-attribute-path="rating"/>
  </obj-entity>
  <db-relationship name="employees" source="department" target="employee" toMany="true">
    <db-attribute-pair source="id" target="department_id"/>
  </db-relationship>
  <db-relationship name="department" source="employee" target="department">
    <db-attribute-pair source="department_id" target="id"/>
  </db-relationship>
  <obj-relationship name="employees" source="Department" target="Employee" db-relationship-path="employees"/>
  <obj-relationship name="department" source="Employee" target="Department" db-relationship-path="department"/>
</data-map>
