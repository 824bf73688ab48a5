/**
 * Brings the index of names up to date with what earlier releases have stored, before an upgrade or beside this one
 * during it. Searches do this a share at a time, so the migration takes no time and no search misses anyone.
 */
import { lockOf } from './access.js';
import type { Provisioning } from './context.js';
import { Instance, listed } from './instance.js';
import { loadFirst, type NameIndexState } from './pages.js';
import type { SfmType } from './resources.js';

/** Few, since on SQLite every other write waits for the transaction. */
const RESOURCES_PER_TRANSACTION = 50;
const TRANSACTIONS_PER_SEARCH = 20;

async function indexSome(instance: Instance, type: SfmType): Promise<void> {
  const rows = await instance.names(type).unindexed(RESOURCES_PER_TRANSACTION);
  const resources = await loadFirst(instance, rows.map(listed));
  const bySeq = rows.flatMap(({ seq }, at) => (resources[at] ? [[seq, resources[at]] as const] : []));
  if (bySeq.length > 0) await instance.names(type).put(new Map(bySeq));
}

/** Gives `unused` while some resources are still missing from the index. */
export async function prepareNameIndex(
  { store }: Provisioning,
  instance: Instance,
  type: SfmType,
): Promise<NameIndexState> {
  const index = instance.names(type);
  for (let done = 0; (await index.unindexed(1)).length > 0; done++) {
    if (done === TRANSACTIONS_PER_SEARCH) return 'unused';
    await store.exclusively(lockOf(instance.id), (trx) =>
      indexSome(new Instance(trx, instance.id, instance.base), type),
    );
  }
  return (await index.hasOversized()) ? 'partial' : 'whole';
}
