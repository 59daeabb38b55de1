package dev.eof.access.eomodeld;

import dev.eof.api.ModelException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The files of one bundle, parsed. The index decides which of them count. */
record Bundle(
        String name,
        Path folder,
        Plist index,
        List<Plist> entities,
        Map<String, Plist> fetchSpecifications,
        List<Plist> procedures) {
    static final String SUFFIX = ".eomodeld";
    static final String INDEX = "index" + SUFFIX;

    /** Reads a bundle, given its folder or its index. */
    static Bundle read(Path path) {
        Path folder = path.endsWith(INDEX) && Files.isRegularFile(path) ? path.resolveSibling("") : path;
        if (!Files.isRegularFile(folder.resolve(INDEX))) {
            throw new ModelException(path + ": a bundle is a folder that holds the file " + INDEX);
        }
        Plist index = Plist.read(folder.resolve(INDEX));
        List<Plist> entities = new ArrayList<>();
        Map<String, Plist> specifications = new HashMap<>();
        for (Plist listed : index.dictionaries("entities")) {
            String name = listed.text("name");
            Plist entity = Plist.read(file(folder, listed, name, ".plist")).over(listed);
            entities.add(entity);
            Path named = file(folder, listed, name, ".fspec");
            specifications.put(
                    entity.text("name"),
                    Files.exists(named) ? Plist.read(named) : entity.dictionary("fetchSpecificationDictionary"));
        }
        List<Plist> procedures = index.texts("storedProcedures").stream()
                .map(name -> Plist.read(file(folder, index, name, ".storedProcedure")))
                .toList();
        String name = String.valueOf(folder.toAbsolutePath().normalize().getFileName());
        return new Bundle(name.replaceFirst("\\.eomodeld$", ""), folder, index, entities, specifications, procedures);
    }

    private static Path file(Path folder, Plist listing, String name, String suffix) {
        if (!name.matches("[^/\\\\:\\p{Cntrl}]+")) {
            throw new ModelException(
                    listing.location() + ": '" + name + "' cannot be the name of a file in this bundle");
        }
        return folder.resolve(name + suffix);
    }

    String adaptor() {
        return configuration().over(index).text("adaptorName");
    }

    Plist connection() {
        return configuration().dictionary("connectionDictionary").over(index.dictionary("connectionDictionary"));
    }

    /** The database configuration that was active in Entity Modeler. */
    Plist configuration() {
        Plist modeler = index.dictionary("userInfo").dictionary("_EntityModeler");
        return modeler.dictionary("databaseConfigs").dictionary(modeler.text("activeDatabaseConfigName"));
    }
}
