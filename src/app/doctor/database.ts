import { MIGRATIONS } from '../../platform/database/migrations/index.js';
import { openStore } from '../../platform/database/store.js';
import { keyRing } from '../../platform/service-keys.js';
import type { Settings } from '../settings/settings.js';
import { attempt, failure, type Diagnosis } from './check.js';

/** Migrates nothing, so that a new release can be tried against the database of a running one. */
async function tryDatabase({ database, serviceKeys }: Settings): Promise<string> {
  const store = await openStore(database, { migrate: false });
  try {
    const tables = await store.db.introspection.getTables();
    if (!tables.some(({ name }) => name === 'migrations'))
      return `${store.name} answers; it is empty, and is set up at the first start`;
    await store.check();
    const applied = await store.db.selectFrom('migrations').select('name').execute();
    if (applied.some(({ name }) => !(name in MIGRATIONS)))
      throw failure('it was migrated by a newer release');
    const last = await store.db
      .selectFrom('audit_log')
      .select('key_id')
      .orderBy('seq', 'desc')
      .limit(1)
      .executeTakeFirst();
    if (last && !keyRing(serviceKeys, 'audit').some(({ id }) => id === last.key_id)) {
      throw failure('its audit log was written with a key that is not in SERVICE_KEY');
    }
    return `${store.name} can be written to`;
  } finally {
    await store.close();
  }
}

export async function* checkDatabase(settings: Settings): AsyncGenerator<Diagnosis, void, void> {
  yield await attempt(
    'Database',
    'Check DATABASE_URL and SERVICE_KEY, that the server is running, and that this user may write to it.',
    () => tryDatabase(settings),
  );
}
