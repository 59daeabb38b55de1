package dev.eof.adaptor.mongodb.server;

import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoDatabase;
import com.mongodb.session.ServerSession;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bson.BsonArray;
import org.bson.BsonBinary;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt64;

/** Names a transaction by its session and its number there, so that another process can end it and no later one. */
final class TransactionNames {
    private static final Pattern NAME = Pattern.compile("([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})/([0-9]{1,18})");

    private TransactionNames() {}

    static String of(ClientSession session) {
        ServerSession onServer = session.getServerSession();
        return onServer.getIdentifier().getBinary("id").asUuid() + "/" + onServer.getTransactionNumber();
    }

    /** Ends the transaction if it is open, and belongs to this account. It blocks on the driver. */
    static boolean abort(MongoDatabase admin, String name) {
        Matcher parts = NAME.matcher(name);
        if (!parts.matches()) {
            return false;
        }
        BsonBinary id = new BsonBinary(UUID.fromString(parts.group(1)));
        BsonDocument isOpen = new BsonDocument("lsid.id", id)
                .append("transaction.parameters.txnNumber", new BsonInt64(Long.parseLong(parts.group(2))));
        List<BsonDocument> stages = List.of(
                new BsonDocument("$currentOp", new BsonDocument("idleSessions", BsonBoolean.TRUE)),
                new BsonDocument("$match", isOpen));
        if (admin.aggregate(stages).first() == null) {
            return false;
        }
        admin.runCommand(new BsonDocument("killSessions", new BsonArray(List.of(new BsonDocument("id", id)))));
        return true;
    }
}
