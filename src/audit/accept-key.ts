/** Lets the log go on under a key that it does not know. One record under that key is all that it takes. */
import type { Store } from '../platform/database/store.js';
import type { KeyRing } from '../platform/service-keys.js';
import { knowsAnyOf } from './known-keys.js';
import { withUpkeepRecord, type Actor } from './upkeep.js';

/** Returns the text of the record. */
export async function acceptKey(store: Store, keys: KeyRing, actor: Actor): Promise<string> {
  const text = `The log goes on under the key with the id ${keys[0].id}.`;
  await withUpkeepRecord(store, keys, actor, 'audit-key-accepted', (record) => record(text));
  return text;
}

/** Only a mock issues tokens without TLS, so a log with any other issuer in it is left as it is. */
export async function adoptTestLog(store: Store, keys: KeyRing): Promise<void> {
  if (await knowsAnyOf(store.db, keys)) return;
  const real = store.db.selectFrom('audit_log').select('seq').where('details', 'like', '%"issuer":"https:%');
  if ((await real.limit(1).executeTakeFirst()) === undefined)
    await acceptKey(store, keys, { clientId: 'freg-fhir', route: 'sandbox' });
}
