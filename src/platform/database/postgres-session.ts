/**
 * Puts our settings in force for every statement, on a direct connection and behind a pooler alike.
 *
 * They are not sent at start-up, where PgBouncer refuses them. A direct connection gets them once. A pooler may run each
 * transaction on another of the server's connections, which it also lends to other programs. So there they are set for
 * one transaction at a time, and a statement that stands alone is given a transaction.
 */
import pg from 'pg';

export type Query = (text: string, values?: unknown[]) => Promise<pg.QueryResult>;

/** The server's time-outs, by the name of their setting, in milliseconds. */
export type Timeouts = Readonly<Record<string, number>>;

/** As Kysely writes it. */
const BEGINS_TRANSACTION = /^(begin$|start transaction)/;

/** An audit record must be on disk before its answer is sent, so synced commits are turned on. A stricter setting is kept. */
function turnOnSync(isLocal: boolean): string {
  return `select set_config('synchronous_commit', 'on', ${isLocal}) where current_setting('synchronous_commit') = 'off'`;
}

/** At a stricter level, a transaction that has waited for a lock would not see what its last holder wrote. */
const ISOLATION = 'transaction isolation level read committed';

/** A pooler makes up the process id that it greets a client with, since it has no server process to name yet. */
async function isPooled(client: pg.PoolClient): Promise<boolean> {
  const { rows } = await client.query<{ pid: number }>('select pg_backend_pid() as pid');
  return !('processID' in client && client.processID === rows[0]?.pid);
}

async function directQuery(client: pg.PoolClient, timeouts: Timeouts): Promise<Query> {
  // A time-out that the URL gives is kept.
  const settings = Object.entries(timeouts).map(
    ([name, ms]) =>
      `select set_config(name, '${ms}', false) from pg_settings where name = '${name}' and source <> 'client'`,
  );
  await client.query(
    [`set session characteristics as ${ISOLATION}`, ...settings, turnOnSync(false)].join('; '),
  );
  return (text, values) => client.query(text, values);
}

function pooledQuery(client: pg.PoolClient, timeouts: Timeouts): Query {
  const settings = Object.entries(timeouts).map(([name, ms]) => `set local ${name} = ${ms}`);
  const begin = async (text: string): Promise<pg.QueryResult> => {
    // Several statements in one text take one round trip, and give a list of results.
    const results = await client.query([text, `set ${ISOLATION}`, ...settings, turnOnSync(true)].join('; '));
    return (results as unknown as [pg.QueryResult])[0];
  };

  return async (text, values) => {
    if (client.getTransactionStatus() !== 'I') return client.query(text, values);
    if (BEGINS_TRANSACTION.test(text)) return begin(text);
    await begin('begin');
    const result = await client.query(text, values).catch(async (error: unknown) => {
      // After any other error the server is not answering, and the connection is closed instead.
      if (error instanceof pg.DatabaseError) await client.query('rollback').catch(() => undefined);
      throw error;
    });
    await client.query('commit');
    return result;
  };
}

/** Call it once for each new connection, and send every statement through what it returns. */
export async function startSession(client: pg.PoolClient, timeouts: Timeouts): Promise<Query> {
  return (await isPooled(client)) ? pooledQuery(client, timeouts) : directQuery(client, timeouts);
}
