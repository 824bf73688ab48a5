/** Which keys the log was written with. Records under a stray key can never be verified once that key is gone. */
import type { Db } from '../platform/database/tables.js';
import type { KeyRing } from '../platform/service-keys.js';

/** No index has the key, so the log is read in slices that each take well under a statement's time limit. */
export const RECORDS_PER_SLICE = 20_000;

export const UNKNOWN_KEY = 'the audit log was not written with any key in SERVICE_KEY';
export const UNKNOWN_KEY_REMEDY =
  'Use the key of the other replicas, or list the old key after the new one. If it is lost for good, run freg-fhir audit accept-key.';

export interface KeyUse {
  readonly key_id: string;
  readonly records: number;
  readonly first: number;
  readonly last: number;
}

/** The use of each key in each slice of the log, newest first. */
export async function* keyUses(db: Db): AsyncGenerator<KeyUse[]> {
  // The first slice is the last record alone, which nearly always settles whether a key is known.
  for (let below = Number.MAX_SAFE_INTEGER, size = 1; ; size = RECORDS_PER_SLICE) {
    const slice = db.selectFrom('audit_log').select(['seq', 'key_id']).where('seq', '<', below);
    const uses = await db
      .selectFrom(slice.orderBy('seq', 'desc').limit(size).as('slice'))
      .select(({ fn }) => [
        'key_id',
        fn.countAll<number>().as('records'),
        fn.min('seq').as('first'),
        fn.max('seq').as('last'),
      ])
      .groupBy('key_id')
      .execute();
    if (uses.length === 0) return;
    yield uses;
    below = Math.min(...uses.map(({ first }) => first));
  }
}

export function isListed(keys: KeyRing, { key_id }: KeyUse): boolean {
  return keys.some(({ id }) => id === key_id);
}

/**
 * An empty log takes any key. Any record will do, and not only the last, so that the right key is still taken after
 * a replica of an earlier release has written with a wrong one.
 */
export async function knowsAnyOf(db: Db, keys: KeyRing): Promise<boolean> {
  let isEmpty = true;
  for await (const uses of keyUses(db)) {
    if (uses.some((use) => isListed(keys, use))) return true;
    isEmpty = false;
  }
  return isEmpty;
}

/** Call this before a process writes its first record. */
export async function requireKnownKey(db: Db, keys: KeyRing): Promise<void> {
  if (await knowsAnyOf(db, keys)) return;
  throw new Error(`Stopped, since ${UNKNOWN_KEY}, and going on would break its chain. ${UNKNOWN_KEY_REMEDY}`);
}
