package dev.eof.api;

/** A fault found no row. */
public final class ObjectNotFoundException extends EnterpriseObjectsException {
    private static final long serialVersionUID = 1;

    private final transient GlobalID globalID;

    public ObjectNotFoundException(GlobalID globalID) {
        super(globalID + " is not in its store: it was deleted, or what refers to it is wrong.");
        this.globalID = globalID;
    }

    public GlobalID globalID() {
        return globalID;
    }
}
