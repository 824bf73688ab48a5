import { SetupError } from '../../platform/database/failures.js';
import { namesOf } from '../../platform/database/grants.js';
import { isSetUp } from '../../platform/database/migrate.js';
import { openStore, planStart } from '../../platform/database/store.js';
import type { Settings } from '../settings/settings.js';
import { attempt, failure, type Diagnosis } from './check.js';

/** Migrates nothing, so that a new release can be tried against the database of a running one. */
async function tryDatabase(settings: Settings): Promise<string> {
  const store = await openStore(settings.database, { migrate: false });
  try {
    const pending = await planStart(store);
    if (!(await isSetUp(store, store.db)))
      return `${store.name} answers; it is empty, and is set up at the first start`;
    await store.check();
    return `${store.name} can be written to${pending.length > 0 ? `; the next start applies ${namesOf(pending)}` : ''}`;
  } finally {
    await store.close();
  }
}

async function diagnoseDatabase(settings: Settings): Promise<Diagnosis> {
  let remedy: string | undefined;
  const diagnosis = await attempt(
    'Database',
    'Check DATABASE_URL, that the server is running, and that this user may write to it.',
    () =>
      tryDatabase(settings).catch((error: unknown) => {
        if (!(error instanceof SetupError)) throw error;
        remedy = error.remedy;
        throw failure(`it ${error.fault}`);
      }),
  );
  return remedy === undefined ? diagnosis : { ...diagnosis, remedy };
}

/** `pg` uses no TLS unless it is told to, and the audit log tells which clinic asked about whom. */
async function* checkTransport(url: string): AsyncGenerator<Diagnosis, void, void> {
  const { transportOf } = await import('../../platform/database/postgres-transport.js');
  const { host, isLocal, tls } = transportOf(url);
  if (isLocal || tls === 'verified') return;
  yield {
    name: 'Database TLS',
    state: 'warning',
    text:
      tls === 'none'
        ? `identity numbers and the audit log go to ${host} unencrypted`
        : `the certificate of ${host} is not checked, so another host could pass for it`,
    remedy: 'Put sslmode=verify-full in DATABASE_URL, with sslrootcert=FILE if the issuer is your own.',
  };
}

export async function* checkDatabase(settings: Settings): AsyncGenerator<Diagnosis, void, void> {
  const diagnosis = await diagnoseDatabase(settings);
  yield diagnosis;
  if (settings.database.engine === 'postgres' && diagnosis.state !== 'FAILED')
    yield* checkTransport(settings.database.url);
}
