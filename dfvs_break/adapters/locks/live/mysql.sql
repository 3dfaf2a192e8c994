-- Who waits for whom on MariaDB 10.5, MySQL 8 or newer. Save it with: mysql --batch < this.sql > waits.tsv
-- Each server runs only its own one of the two versioned comments.
WITH waits (waiter, blocker, lock_id, wanted, held, status, object) AS (
  /*M! SELECT r.trx_mysql_thread_id, b.trx_mysql_thread_id, w.requested_lock_id, l.lock_mode, NULL, NULL, l.lock_table
  FROM information_schema.INNODB_LOCK_WAITS w
  JOIN information_schema.INNODB_TRX r ON r.trx_requested_lock_id = w.requested_lock_id
  JOIN information_schema.INNODB_TRX b ON b.trx_id = w.blocking_trx_id AND (b.trx_id <> 0
    OR b.trx_rows_locked > (b.trx_requested_lock_id IS NOT NULL AND b.trx_requested_lock_id <> w.blocking_lock_id))
  LEFT JOIN information_schema.INNODB_LOCKS l ON l.lock_id = w.requested_lock_id */
  /*!80000 SELECT r.trx_mysql_thread_id, b.trx_mysql_thread_id, w.REQUESTING_ENGINE_LOCK_ID, l.LOCK_MODE, NULL, NULL,
    CONCAT(l.OBJECT_SCHEMA, '.', l.OBJECT_NAME)
  FROM performance_schema.data_lock_waits w
  JOIN information_schema.INNODB_TRX r ON r.trx_id = w.REQUESTING_ENGINE_TRANSACTION_ID
  JOIN information_schema.INNODB_TRX b ON b.trx_id = w.BLOCKING_ENGINE_TRANSACTION_ID
  LEFT JOIN performance_schema.data_locks l ON l.ENGINE_LOCK_ID = w.REQUESTING_ENGINE_LOCK_ID */
  UNION
  SELECT ID, NULL, NULL, STATE, NULL, NULL, NULL FROM information_schema.PROCESSLIST
  WHERE STATE LIKE 'Waiting for%lock' OR STATE IN ('User lock', 'Waiting for table flush')
  -- from here: needs SELECT on performance_schema
  UNION
  SELECT wt.PROCESSLIST_ID, bt.PROCESSLIST_ID, NULL, w.LOCK_TYPE, b.LOCK_TYPE, b.LOCK_STATUS,
    COALESCE(NULLIF(CONCAT_WS('.', w.OBJECT_SCHEMA, w.OBJECT_NAME), ''), w.OBJECT_TYPE)
  FROM performance_schema.metadata_locks w
  JOIN performance_schema.metadata_locks b
    ON b.OBJECT_TYPE = w.OBJECT_TYPE AND b.OBJECT_SCHEMA <=> BINARY w.OBJECT_SCHEMA AND b.OBJECT_NAME <=> BINARY w.OBJECT_NAME
  JOIN performance_schema.threads wt ON wt.THREAD_ID = w.OWNER_THREAD_ID
  JOIN performance_schema.threads bt ON bt.THREAD_ID = b.OWNER_THREAD_ID
  WHERE w.LOCK_STATUS = 'PENDING' AND b.LOCK_STATUS IN ('GRANTED', 'PENDING') AND wt.PROCESSLIST_ID <> bt.PROCESSLIST_ID
    AND NOT (w.LOCK_TYPE IN ('SHARED_READ', 'SHARED_WRITE') AND b.LOCK_TYPE IN ('SHARED_READ', 'SHARED_WRITE'))
  -- to here
), tags (id, application, label) AS (
  SELECT NULL, NULL, NULL
  -- from here: needs SELECT on performance_schema
  UNION ALL
  SELECT t.PROCESSLIST_ID, a.ATTR_VALUE, CAST(v.VARIABLE_VALUE AS CHAR(200))
  FROM performance_schema.threads t
  LEFT JOIN performance_schema.session_connect_attrs a ON a.PROCESSLIST_ID = t.PROCESSLIST_ID AND a.ATTR_NAME = 'program_name'
  LEFT JOIN performance_schema.user_variables_by_thread v ON v.THREAD_ID = t.THREAD_ID AND v.VARIABLE_NAME = 'txn_label'
  -- to here
), sessions AS (
  SELECT DISTINCT p.ID AS id, p.USER AS user, p.HOST AS host, p.DB AS db, LEFT(p.INFO, 400) AS query, g.application, g.label,
    IF(p.COMMAND = 'Sleep', IF(t.trx_id IS NULL, 'idle', 'idle in transaction'), p.STATE) AS state,
    t.trx_id, COALESCE(t.trx_weight, 0) AS weight, COALESCE(TIMESTAMPDIFF(SECOND, t.trx_started, NOW()), p.TIME) AS age,
    CONCAT_WS(' ', t.trx_id, t.trx_started, t.trx_wait_started) AS token,
    CONCAT(t.trx_rows_locked, ' row locks, ', t.trx_rows_modified, ' rows changed') AS holds
  FROM information_schema.PROCESSLIST p
  LEFT JOIN information_schema.INNODB_TRX t ON t.trx_mysql_thread_id = p.ID
  LEFT JOIN tags g ON g.id = p.ID
)
SELECT COUNT(*) OVER () AS total_rows, waiter AS waiting_pid, blocker AS blocking_pid, object AS waiting_for,
  lock_id AS waiting_lock_id, wanted AS waiting_lock_mode, held AS blocking_lock_mode, status AS blocking_lock_status,
  w.trx_id AS waiting_trx_id, w.weight AS waiting_weight, w.age AS waiting_age, w.token AS waiting_token,
  w.user AS waiting_user, w.host AS waiting_host, w.db AS waiting_db, w.application AS waiting_application,
  w.label AS waiting_label, w.state AS waiting_state, w.holds AS waiting_holds, w.query AS waiting_query,
  b.trx_id AS blocking_trx_id, b.weight AS blocking_weight, b.age AS blocking_age, b.token AS blocking_token,
  b.user AS blocking_user, b.host AS blocking_host, b.db AS blocking_db, b.application AS blocking_application,
  b.label AS blocking_label, b.state AS blocking_state, b.holds AS blocking_holds, b.query AS blocking_query
FROM waits LEFT JOIN sessions w ON w.id = waiter LEFT JOIN sessions b ON b.id = blocker;
