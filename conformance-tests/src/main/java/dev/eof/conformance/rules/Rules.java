package dev.eof.conformance.rules;

import dev.eof.conformance.differential.Differential;
import java.util.List;

/** All the rules. */
public final class Rules {
    private Rules() {}

    public static List<Topic> topics() {
        return List.of(
                TypeRules.topic(),
                NullRules.topic(),
                TextRules.topic(),
                PatternRules.topic(),
                SortingRules.topic(),
                PagingRules.topic(),
                KeyRules.topic(),
                RelationshipRules.topic(),
                WriteRules.topic(),
                TransactionRules.topic(),
                LockingRules.topic(),
                StreamingRules.topic(),
                SchemaRules.topic(),
                new Topic(14, "Random queries")
                        .rule("The store agrees with the in-memory evaluator", Differential::check)
                        .rule("It agrees about derived attributes and aggregates", Differential::checkComputed),
                ConditionRules.topic(),
                VersionRules.topic(),
                ListRules.topic(),
                RestrictionRules.topic(),
                BulkRules.topic(),
                AggregateRules.topic(),
                EmbeddedQueryRules.topic(),
                EmbeddedEditRules.topic(),
                MigrationRules.topic());
    }
}
