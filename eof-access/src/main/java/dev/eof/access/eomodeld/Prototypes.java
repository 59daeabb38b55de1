package dev.eof.access.eomodeld;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The prototypes that one bundle sees. */
final class Prototypes {
    /** Stand-ins for Project Wonder's: names, value class, column type, and further keys. */
    private static final String USUAL = """
            id | NSNumber | INTEGER | columnName = id;
            intNumber | NSNumber | INTEGER |
            longNumber | Long | BIGINT |
            doubleNumber | Double | DOUBLE |
            amount | BigDecimal | DECIMAL | precision = 38; scale = 2;
            currencyAmount | BigDecimal | DECIMAL | precision = 38; scale = 4;
            boolean | Boolean | VARCHAR | width = 5;
            intBoolean flag | Boolean | INTEGER |
            charFlag | String | VARCHAR | width = 1;
            osType type | String | VARCHAR | width = 4;
            varchar10 | String | VARCHAR | width = 10;
            varchar16 | String | VARCHAR | width = 16;
            ipAddress | String | VARCHAR | width = 39;
            varchar50 shortString | String | VARCHAR | width = 50;
            varchar100 | String | VARCHAR | width = 100;
            varchar255 | String | VARCHAR | width = 255;
            varchar1000 | String | VARCHAR | width = 1000;
            varcharLarge | String | VARCHAR | width = 10000000;
            longText | String | VARCHAR |
            date dateTime | NSTimestamp | TIMESTAMP |
            javaDateTime javaLocalDateTime jodaDateTime jodaLocalDateTime | LocalDateTime | TIMESTAMP |
            javaLocalDate jodaLocalDate | LocalDate | DATE |
            javaLocalTime jodaLocalTime | LocalTime | TIME |
            blob | NSData | BLOB |
            uuid | NSData | BINARY | width = 16;
            eofKey | NSData | BINARY | width = 24;
            javaEnum | Enum | VARCHAR | width = 50;
            duration | Duration | VARCHAR | width = 28;
            cryptoString | ERXCryptoString | VARCHAR | width = 100;
            globalID | ERXKeyGlobalID | VARCHAR | width = 255;
            stringArray | NSArray | VARCHAR |
            stringDictionary | NSDictionary | VARCHAR |
            blobArray mutableArray | NSArray | BLOB |
            blobDictionary mutableDictionary | NSDictionary | BLOB |
            serializable | Serializable | BLOB |
            """;

    private final Map<String, Plist> byName = new HashMap<>();

    /** Later definitions win: ours, any in the bundle itself, then those that EOF and Wonder look for by name. */
    Prototypes(Bundle bundle, List<Bundle> group) {
        USUAL.lines().map(line -> line.split("\\|", -1)).forEach(row -> {
            Plist prototype = Plist.parse(
                    "{valueClassName = %s; externalType = %s; %s}".formatted(row[1], row[2], row[3]),
                    "built-in prototypes");
            Stream.of(row[0].strip().split(" ")).forEach(name -> byName.put(name, prototype));
        });
        bundle.entities().stream().filter(Prototypes::holdsPrototypes).forEach(this::add);
        for (String name : searchOrder(bundle)) {
            Stream.concat(group.stream(), Stream.of(bundle))
                    .flatMap(other -> other.entities().stream())
                    .filter(entity -> entity.text("name").equalsIgnoreCase(name))
                    .forEach(this::add);
        }
    }

    static boolean holdsPrototypes(Plist entity) {
        return entity.text("name").matches("EO.*Prototypes");
    }

    /** The attribute, with its prototype's values where it states none. */
    Plist complete(Plist attribute) {
        Plist prototype = byName.get(attribute.text("prototypeName"));
        return prototype == null ? attribute : attribute.over(prototype);
    }

    boolean lacksPrototypeOf(Plist attribute) {
        return attribute.has("prototypeName") && !byName.containsKey(attribute.text("prototypeName"));
    }

    private void add(Plist entity) {
        entity.dictionaries("attributes").forEach(attribute -> byName.put(attribute.text("name"), attribute));
    }

    private static List<String> searchOrder(Bundle bundle) {
        Plist connection = bundle.connection();
        String plugin = connection.has("plugin")
                ? connection.text("plugin").replaceAll("(?i).*\\.|PlugIn$", "")
                : connection.text("URL").replaceFirst("(?s)^jdbc:(\\w+).*", "$1");
        List<String> names = new ArrayList<>();
        for (String owner : List.of("", "Custom", bundle.name())) {
            for (String store : List.of("", bundle.adaptor(), bundle.adaptor() + plugin)) {
                names.add("EO" + store + owner + "Prototypes");
            }
        }
        names.add(bundle.configuration().text("prototypeEntityName"));
        return names;
    }
}
