import { existsSync } from 'node:fs';
import { keyRing, type KeyRing } from '../../platform/service-keys.js';
import { SettingsError } from '../settings/environment.js';
import { readStorageSettings } from '../settings/storage.js';
import { openStore, type DatabaseSettings, type Store } from '../../platform/database/store.js';

/** Opens a database that exists, as it is, for the time of `work`. */
export async function withDatabase<T>(
  database: DatabaseSettings,
  work: (store: Store) => Promise<T>,
): Promise<T> {
  // Opening would make an empty database, whose empty log would pass every check.
  if (database.engine === 'sqlite' && !existsSync(database.path)) {
    throw new SettingsError([
      `DATABASE_URL names ${database.path}, which does not exist. Use the same value as the service.`,
    ]);
  }
  const store = await openStore(database, { migrate: false });
  try {
    return await work(store);
  } finally {
    await store.close();
  }
}

/** Runs an operator's command on the service's database. It needs only `DATABASE_URL` and the service key. */
export async function withStore<T>(work: (store: Store, auditKeys: KeyRing) => Promise<T>): Promise<T> {
  const { database, serviceKeys } = readStorageSettings(process.env);
  return withDatabase(database, (store) => work(store, keyRing(serviceKeys, 'audit')));
}
