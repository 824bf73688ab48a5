import { randomBytes } from 'node:crypto';
import { sql } from 'kysely';
import { onTestFinished } from 'vitest';
import { callers, cast, startSandbox } from '../../mocks/testing/index.js';
import { link, readHead } from '../../src/audit/chain.js';
import { toRow } from '../../src/audit/record.js';
import { chunks } from '../../src/platform/concurrency.js';
import { keyRing } from '../../src/platform/service-keys.js';
import { freshDatabase, openDatabase } from '../support/databases.js';
import { client } from '../support/fhir.js';
import { runCli } from '../support/processes.js';

export const newKey = () => randomBytes(32).toString('base64');
export const keysOf = (key: string) => keyRing([Buffer.from(key, 'base64')], 'audit');
export const headIn = ({ stdout }) => /Head: (\S+)/.exec(stdout)[1];
export const eventsIn = ({ stdout }) =>
  stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** A service that runs until the test ends. */
export async function serviceOn(env, options = {}) {
  const sandbox = await startSandbox({ env, ...options });
  onTestFinished(() => sandbox.stop());
  const lookUp = (...names: string[]) =>
    client(sandbox.as('clinician')).persons({ identifier: names.map((name) => cast[name].number).join() });
  return { sandbox, lookUp };
}

/** An empty log, a way to give it a past, and the means of an administrator who has removed its protection. */
export async function emptyLog(engine: 'sqlite' | 'postgres') {
  const env = { DATABASE_URL: await freshDatabase(engine), SERVICE_KEY: newKey() };
  const store = await openDatabase(env.DATABASE_URL);
  onTestFinished(() => store.close());
  const run = (statement: string) => sql.raw(statement).execute(store.db);

  /** Adds a record for each time as a replica of any release does: from the last record alone. */
  async function add(times: string[], { key = env.SERVICE_KEY, details = {}, entry = {} } = {}) {
    let head = await readHead(store.db);
    const request = {
      requestId: 'request',
      interaction: 'read',
      resourceType: 'Person',
      route: 'GET /fhir/Person/:id',
      clientId: 'desk',
      organisation: callers.clinic.organisation,
      scopes: ['person.read'],
      ...details,
    } as const;
    const [derived] = keysOf(key);
    const rows = times.map((time) => {
      const what = { outcome: '0', reason: 'disclosed', subject: cast.child.number, ...entry } as const;
      return (head = link(
        head,
        toRow(crypto.randomUUID(), new Date(time).toISOString(), request, what),
        derived,
      ));
    });
    for (const some of chunks(rows, 500)) await store.db.insertInto('audit_log').values(some).execute();
  }

  async function tamper(statement: string) {
    const suffix = engine === 'sqlite' ? '' : ' on audit_log';
    for (const change of ['update', 'delete', 'change'])
      await run(`drop trigger if exists audit_log_no_${change}${suffix}`);
    await run(statement);
  }

  return {
    env,
    store,
    keys: keysOf(env.SERVICE_KEY),
    run,
    add,
    tamper,
    audit: (...words: string[]) => runCli(['audit', ...words], env),
    numbers: async () =>
      (await store.db.selectFrom('audit_log').select('seq').orderBy('seq').execute()).map(({ seq }) => seq),
  };
}
