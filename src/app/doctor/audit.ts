import { existsSync } from 'node:fs';
import { isListed, keyUses, UNKNOWN_KEY, UNKNOWN_KEY_REMEDY, type KeyUse } from '../../audit/known-keys.js';
import { obstacleToPruning } from '../../audit/prune.js';
import { accessTo, lastVerification } from '../../audit/signed-heads.js';
import { openStore, type Store } from '../../platform/database/store.js';
import { keyRing, type KeyRing } from '../../platform/service-keys.js';
import { withProgress } from '../commands/progress.js';
import type { Settings } from '../settings/settings.js';
import { attempt, failure, type Diagnosis, type Warning } from './check.js';

const recordsIn = (uses: readonly KeyUse[]): number => uses.reduce((sum, { records }) => sum + records, 0);

async function tryKeys(store: Store, keys: KeyRing): Promise<string | Warning> {
  const uses: KeyUse[] = [];
  await withProgress(async (report) => {
    for await (const more of keyUses(store.searches)) {
      uses.push(...more);
      report("Reading the audit log's keys", recordsIn(uses));
    }
  });
  const unlisted = uses.filter((use) => !isListed(keys, use));
  if (unlisted.length > 0 && unlisted.length === uses.length) throw failure(UNKNOWN_KEY);
  if (unlisted.length > 0) {
    const first = Math.min(...unlisted.map((use) => use.first));
    const last = Math.max(...unlisted.map((use) => use.last));
    return {
      warning: `a key that is not in SERVICE_KEY wrote ${recordsIn(unlisted)} of the records from ${first} to ${last}, which cannot be verified`,
      remedy: 'List every key that has been in use, newest first, until its records are pruned.',
    };
  }
  const verified = await lastVerification(store, keys);
  if (verified && verified.breaks > 0)
    return { warning: `it was found broken at ${verified.madeAt}`, remedy: 'Run freg-fhir audit verify.' };
  return `SERVICE_KEY has all its keys; ${verified ? `it was verified at ${verified.madeAt}` : 'no verification is stored'}`;
}

/** It says nothing when there is no log to read, since the check of the database tells why. */
export async function* checkAuditLog(settings: Settings): AsyncGenerator<Diagnosis, void, void> {
  const { database, serviceKeys, auditRetentionDays } = settings;
  if (database.engine === 'sqlite' && !existsSync(database.path)) return;
  const store = await openStore(database, { migrate: false }).catch(() => undefined);
  if (store === undefined) return;
  try {
    if ((await accessTo(store, 'audit_log', 'select').catch(() => undefined)) !== 'granted') return;
    yield await attempt('Audit log', UNKNOWN_KEY_REMEDY, () => tryKeys(store, keyRing(serviceKeys, 'audit')));
    if (auditRetentionDays === undefined) return;
    const remedy = await obstacleToPruning(store);
    yield remedy === undefined
      ? { name: 'Retention', state: 'ok', text: `audit records are removed after ${auditRetentionDays} days` }
      : { name: 'Retention', state: 'warning', text: 'no audit record can be removed', remedy };
  } finally {
    await store.close();
  }
}
