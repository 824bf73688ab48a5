import { Kysely, PostgresDialect, sql, type PostgresPoolClient } from 'kysely';
import pg from 'pg';
import { postgresSearches } from './postgres-searches.js';
import { startSession, type Query } from './postgres-session.js';
import { storeFailure, type Engine } from './engine.js';
import { postgresLateSync } from './late-sync.js';
import type { Tables } from './tables.js';

const PATIENCE_MS = 10_000;

function ignore(): void {}

/**
 * `pg` leaves the socket open when it gives a login up, as for a missing password. That would hold one of the server's
 * connections, and keep a command from ending.
 */
class ClosingClient extends pg.Client {
  constructor(config?: pg.ClientConfig) {
    super(config);
    this.connection.on('error', () => this.connection.stream.destroy());
  }
}

export function openPostgres(url: string, statementMs = PATIENCE_MS): Engine {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({
    Client: ClosingClient,
    connectionString: url,
    application_name: 'freg-fhir',
    max: 10,
    keepAlive: true,
    connectionTimeoutMillis: PATIENCE_MS / 2,
    query_timeout: statementMs,
    types,
  });
  // These events are ignored, since a lost connection already fails its query. Without a listener, Node would
  // end the process.
  pool.on('error', ignore);
  pool.on('connect', (client) => client.on('error', ignore));

  const timeouts = {
    statement_timeout: statementMs,
    // A replica that freezes must not keep the audit chain's lock from the others.
    idle_in_transaction_session_timeout: PATIENCE_MS,
  };
  const sessions = new WeakMap<pg.PoolClient, Query>();

  async function connect(): Promise<PostgresPoolClient> {
    // A URL that is not well formed throws at once, and does not reject.
    const client = await Promise.resolve()
      .then(() => pool.connect())
      .catch((error: unknown) => Promise.reject(storeFailure(error)));
    const session =
      sessions.get(client) ??
      (await startSession(client, timeouts).catch((error: unknown) => {
        client.release(true);
        throw storeFailure(error);
      }));
    sessions.set(client, session);

    let failed = false;
    const query: Query = (text, values) =>
      session(text, values).catch((error: unknown) => {
        failed = true;
        throw storeFailure(error);
      });
    // After a time-out the connection may still be busy, so one that has failed is not used again.
    const release = (): void => client.release(failed);
    return { query, release } as unknown as PostgresPoolClient;
  }

  const db = new Kysely<Tables>({
    dialect: new PostgresDialect({ pool: { connect, end: () => pool.end() } }),
  });
  return {
    name: 'postgres',
    db,
    lateSync: postgresLateSync(db),
    searches: postgresSearches(connect),
    async lock(trx, name) {
      await sql`select pg_advisory_xact_lock(hashtextextended(${`freg-fhir ${name}`}, 0))`.execute(trx);
    },
    async makeAppendOnly(trx, table) {
      await sql`create or replace function refuse_change() returns trigger language plpgsql
        as $$ begin raise exception 'this table is append-only'; end $$`.execute(trx);
      await sql`create trigger ${sql.id(`${table}_no_change`)} before update or delete or truncate
        on ${sql.id(table)} execute function refuse_change()`.execute(trx);
    },
  };
}
