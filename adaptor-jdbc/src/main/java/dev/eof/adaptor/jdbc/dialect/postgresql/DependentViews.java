package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The views that PostgreSQL wants dropped while a column changes, and the statements that make them again as they were. */
final class DependentViews {
    /** What depends on a view or on its type, besides its own query. */
    private static final String DEPENDANTS = """
            WITH own AS (SELECT oid, reltype FROM pg_class WHERE oid = CAST(? AS oid))
            SELECT DISTINCT coalesce(pg_describe_object(CAST('pg_class' AS regclass), v.oid, 0),
              pg_describe_object(d.classid, d.objid, 0)), CASE WHEN v.relkind = 'v' THEN v.oid END
            FROM own JOIN pg_depend d ON d.deptype <> 'i'
              AND (d.refclassid = CAST('pg_class' AS regclass) AND d.refobjid = own.oid
                OR d.refclassid = CAST('pg_type' AS regclass) AND d.refobjid = own.reltype)
            LEFT JOIN pg_rewrite r ON d.classid = CAST('pg_rewrite' AS regclass) AND r.oid = d.objid AND r.ev_type = '1'
            LEFT JOIN pg_class v ON v.oid = r.ev_class
            WHERE v.oid IS DISTINCT FROM own.oid
            UNION ALL
            SELECT 'view ' || relname || ', which this account does not own,', NULL FROM pg_class JOIN own USING (oid)
            WHERE NOT pg_has_role(relowner, 'USAGE')""";

    /** The statement that drops a view, and then those that make it. Default privileges must not add to its grants. */
    private static final String STATEMENTS = """
            WITH v AS (SELECT *, CAST(CAST(oid AS regclass) AS text) AS name FROM pg_class WHERE oid = CAST(? AS oid)),
              grants AS (SELECT '' AS columns, x.* FROM v, aclexplode(relacl) x
                UNION ALL SELECT format(' (%I)', attname), x.* FROM v JOIN pg_attribute ON attrelid = v.oid, aclexplode(attacl) x)
            SELECT 1, 'DROP VIEW ' || name FROM v
            UNION ALL SELECT 2, 'CREATE VIEW ' || name || coalesce(' WITH (' || array_to_string(reloptions, ', ') || ')', '')
              || ' AS' || rtrim(pg_get_viewdef(oid), ';') FROM v
            UNION ALL SELECT 3, format('ALTER VIEW %s OWNER TO %I', name, pg_get_userbyid(relowner)) FROM v
              WHERE pg_get_userbyid(relowner) <> current_user
            UNION ALL SELECT DISTINCT 4, format('REVOKE ALL ON %s FROM %s', name,
                CASE grantee WHEN 0 THEN 'PUBLIC' ELSE quote_ident(pg_get_userbyid(grantee)) END)
              FROM v, pg_default_acl, aclexplode(defaclacl) WHERE defaclobjtype = 'r' AND grantee <> relowner
            UNION ALL SELECT 5, format('GRANT %s%s ON %s TO %s%s', privilege_type, columns, name,
                CASE grantee WHEN 0 THEN 'PUBLIC' ELSE quote_ident(pg_get_userbyid(grantee)) END,
                CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END)
              FROM v, grants WHERE grantee <> relowner
            UNION ALL SELECT 6, format('COMMENT ON %s IS %L',
                CASE objsubid WHEN 0 THEN 'VIEW ' || name ELSE format('COLUMN %s.%I', name, attname) END, description)
              FROM v JOIN pg_description ON objoid = v.oid AND classoid = CAST('pg_class' AS regclass)
              LEFT JOIN pg_attribute ON attrelid = v.oid AND attnum = objsubid
            ORDER BY 1, 2""";

    private final SqlSession session;
    private final Set<Long> seen = new HashSet<>();

    /** Each view's statements, after those of every view that depends on it. */
    private final List<List<String>> views = new ArrayList<>();

    DependentViews(SqlSession session) {
        this.session = session;
    }

    /** Adds a view and those above it. Returns what keeps one of them from being made again; null if nothing does. */
    @Nullable
    String add(long view) throws SQLException {
        if (!seen.add(view)) {
            return null;
        }
        for (Map.Entry<String, Long> user :
                session.query(DEPENDANTS, row -> Map.entry(row.getString(1), row.getLong(2)), Long.toString(view))) {
            String obstacle = user.getValue() == 0 ? user.getKey() : add(user.getValue());
            if (obstacle != null) {
                return obstacle;
            }
        }
        views.add(session.query(STATEMENTS, row -> row.getString(2), Long.toString(view)));
        return null;
    }

    boolean isEmpty() {
        return views.isEmpty();
    }

    /** Drops the views before some statements, and makes them after. */
    List<String> around(List<String> statements) {
        List<String> all = new ArrayList<>();
        views.forEach(view -> all.add(view.get(0)));
        all.addAll(statements);
        for (int i = views.size() - 1; i >= 0; i--) {
            all.addAll(views.get(i).subList(1, views.get(i).size()));
        }
        return all;
    }
}
