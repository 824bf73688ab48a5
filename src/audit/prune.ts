/**
 * Removes the oldest records. Each step verifies a page, and then stores a checkpoint, removes the page and records
 * that in one transaction. So the log verifies wherever pruning is interrupted.
 */
import type { Store } from '../platform/database/store.js';
import type { Instant } from '../platform/database/tables.js';
import type { KeyRing } from '../platform/service-keys.js';
import { Breaks } from './breaks.js';
import { readHead, type ChainHead } from './chain.js';
import { checkedRows } from './checked-rows.js';
import { accessTo, storeSigned, type Readable } from './signed-heads.js';
import { withUpkeepRecord, type Actor } from './upkeep.js';

export interface PruneOrder {
  readonly before: Instant;
  readonly actor: Actor;
  /** Only counts. */
  readonly dryRun?: boolean;
  /** Without it pruning stops at a break, since it would remove the evidence. */
  readonly despiteBreaks?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (removed: number) => void;
}

export interface Pruned {
  readonly removed: number;
  /** The last record that was removed. */
  readonly upTo?: number;
  /** A sentence for each break that was met. */
  readonly faults: readonly string[];
}

interface Step {
  readonly last: ChainHead;
  readonly records: number;
  readonly broken: number;
}

export class PrunedByAnother extends Error {
  override readonly message = 'Another process is pruning the log. Try again when it is done.';
}

/** Why this role cannot prune this database, with the remedy. */
export async function obstacleToPruning(store: Readable): Promise<string | undefined> {
  const checkpoints = await accessTo(store, 'audit_checkpoints', 'insert');
  if (checkpoints === 'no-table') return 'The database is from an earlier release. Migrate it first.';
  if (checkpoints === 'granted' && (await accessTo(store, 'audit_log', 'delete')) === 'granted')
    return undefined;
  return 'This database role may not prune. Grant it delete on audit_log, and select and insert on audit_checkpoints.';
}

function remove(store: Store, keys: KeyRing, { before, actor }: PruneOrder, step: Step): Promise<void> {
  const { last, records, broken } = step;
  return withUpkeepRecord(store, keys, actor, 'audit-pruned', async (record, trx) => {
    const removeUpTo = async (seq: number): Promise<number> =>
      Number(
        (await trx.deleteFrom('audit_log').where('seq', '<=', seq).executeTakeFirstOrThrow()).numDeletedRows,
      );
    await store.lock(trx, 'audit prune');
    await storeSigned(trx, keys, 'audit_checkpoints', last, { before });
    // The last one goes after the record is added, since it may be the head that the record must follow. The
    // others go first, since the chain is locked from then on.
    const earlier = await removeUpTo(last.seq - 1);
    await record(
      `Removed ${records} records from before ${before}, up to record ${last.seq}. ${broken} of them did not verify.`,
    );
    if (earlier + (await removeUpTo(last.seq)) !== records) throw new PrunedByAnother();
  });
}

/** It stops at the first record that is too new, since the chain can only be cut at its start. */
export async function prune(store: Store, keys: KeyRing, order: PruneOrder): Promise<Pruned> {
  const { before, dryRun, despiteBreaks, signal, onProgress } = order;
  const obstacle = dryRun ? undefined : await obstacleToPruning(store);
  if (obstacle !== undefined) throw new Error(obstacle);

  const now = new Date().toISOString();
  const breaks = new Breaks();
  let upTo: number | undefined;
  let read = 0;
  let broken = 0;
  let removed = 0;
  let brokenRemoved = 0;
  for await (const page of checkedRows(store, keys, { end: (await readHead(store.searches)).seq })) {
    let step: Step | undefined;
    let isDone = false;
    for (const { row, fault } of page) {
      // A record from the future was made by a wrong clock, and would block pruning for years. It goes with the next old one.
      const isKept = row.recorded >= before && row.recorded <= now;
      if (fault && !(isKept && despiteBreaks)) breaks.add(fault);
      isDone = isKept || (fault !== undefined && !despiteBreaks);
      if (isDone) break;
      read++;
      if (fault) broken++;
      if (row.recorded < before)
        step = { last: row, records: read - removed, broken: broken - brokenRemoved };
    }
    if (signal?.aborted) break;
    if (step) {
      if (!dryRun) await remove(store, keys, order, step);
      removed += step.records;
      brokenRemoved += step.broken;
      upTo = step.last.seq;
      onProgress?.(removed);
    }
    if (isDone) break;
  }
  return { removed, upTo, faults: breaks.lines };
}
