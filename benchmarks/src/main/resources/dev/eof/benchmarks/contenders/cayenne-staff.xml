<?xml version="1.0" encoding="utf-8"?>
<domain xmlns="http://cayenne.apache.org/schema/10/domain" project-version="10">
  <map name="staff"/>
</domain>
