package library;

import dev.eof.api.EnterpriseObject;

/** The class that the stored model's "classPackage" leads to. */
public class Author extends EnterpriseObject {}
