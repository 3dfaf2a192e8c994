-- Who waits for whom on PostgreSQL 13 or newer. Save it with: psql --csv -f this.sql > waits.csv
WITH modes (mode, level, conflicts) AS (
  VALUES ('AccessShareLock', 1, '{8}'::int[]), ('RowShareLock', 2, '{7,8}'), ('RowExclusiveLock', 3, '{5,6,7,8}'),
         ('ShareUpdateExclusiveLock', 4, '{4,5,6,7,8}'), ('ShareLock', 5, '{3,4,6,7,8}'),
         ('ShareRowExclusiveLock', 6, '{3,4,5,6,7,8}'), ('ExclusiveLock', 7, '{2,3,4,5,6,7,8}'),
         ('AccessExclusiveLock', 8, '{1,2,3,4,5,6,7,8}')
), locks AS MATERIALIZED (
  SELECT l.*, m.level, m.conflicts, coalesce(a.leader_pid, l.pid) AS owner,
         ROW(l.locktype, l.database, l.relation, l.page, l.tuple, l.virtualxid, l.transactionid,
             l.classid, l.objid, l.objsubid)::text AS object,
         l.mode || ' on ' || CASE
           WHEN l.locktype = 'advisory' AND l.objsubid = 1
             THEN 'advisory key ' || ((l.classid::bigint << 32) | l.objid::bigint)
           WHEN l.locktype = 'advisory' THEN 'advisory key (' || l.classid || ', ' || l.objid || ')'
           WHEN l.locktype = 'relation' THEN coalesce(c.oid::regclass::text, 'relation ' || l.relation)
           ELSE l.locktype END AS described,
         l.locktype = 'advisory' OR l.locktype = 'relation' AND c.relkind IS DISTINCT FROM 'i' AS notable,
         c.oid::regclass::text AS table_name
  FROM pg_locks l
  JOIN modes m USING (mode)
  LEFT JOIN pg_stat_activity a USING (pid)
  LEFT JOIN pg_class c
    ON c.oid = l.relation AND l.database = (SELECT oid FROM pg_database WHERE datname = current_database())
  WHERE l.pid <> pg_backend_pid()
), held AS (
  SELECT pid, min(virtualtransaction) AS transaction,
         left(string_agg(described, ', ' ORDER BY level DESC, described) FILTER (WHERE granted AND notable), 400) AS holds,
         count(*) FILTER (WHERE granted AND level >= 3 AND (notable OR locktype = 'transactionid')) AS work,
         bool_or(granted AND locktype = 'relation' AND level = 2) AS shares_rows,
         min(table_name) FILTER (WHERE locktype = 'tuple') AS row_table,
         min('(' || page || ',' || tuple || ')') FILTER (WHERE locktype = 'tuple') AS row_ctid,
         min(mode) FILTER (WHERE locktype = 'tuple') AS row_mode,
         array_agg(transactionid::text) FILTER (WHERE granted AND locktype = 'transactionid') AS xids
  FROM locks GROUP BY pid
), awaited AS (
  SELECT w.pid, w.locktype, w.object, w.described, w.transactionid::text AS xid,
         array_agg(o.owner) FILTER (WHERE o.granted AND o.level = ANY (w.conflicts)) AS holders,
         array_agg(o.owner) FILTER (WHERE NOT o.granted) AS queue
  FROM locks w JOIN locks o USING (object)
  WHERE NOT w.granted GROUP BY 1, 2, 3, 4, 5
), blocked AS MATERIALIZED (
  SELECT *, pg_blocking_pids(pid) AS blockers FROM awaited
)
SELECT count(*) OVER () AS total_rows, h.pid, coalesce(b.blockers, '{}') AS blocked_by,
       ARRAY(SELECT unnest(b.blockers) INTERSECT SELECT unnest(b.queue) EXCEPT SELECT unnest(b.holders)) AS queued_behind,
       CASE WHEN b.pid IS NOT NULL THEN 'Lock' ELSE a.wait_event_type END AS wait_event_type,
       coalesce(b.locktype, a.wait_event) AS wait_event,
       CASE WHEN b.locktype IN ('transactionid', 'tuple')
         THEN coalesce('row ' || h.row_ctid || ' of ' || h.row_table, 'a row') ELSE b.described END AS waiting_for,
       h.holds, h.work, h.shares_rows, h.row_table, h.row_ctid, h.row_mode, h.xids, b.xid AS awaited_xid,
       a.leader_pid, a.backend_type, a.usename, a.application_name, a.datname, a.client_addr, a.state,
       to_json(a.backend_start) #>> '{}' AS backend_start, to_json(a.xact_start) #>> '{}' AS xact_start,
       round(extract(epoch FROM now() - a.xact_start)::numeric, 4) AS xact_age,
       md5(concat(h.transaction, b.object, a.query_start)) AS token, a.query
FROM held h LEFT JOIN blocked b USING (pid) LEFT JOIN pg_stat_activity a USING (pid)
ORDER BY h.pid;
