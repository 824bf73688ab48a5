import { randomUUID } from 'node:crypto';
import { chunks } from '../platform/concurrency.js';
import { errorCode, Problem } from '../platform/problem.js';
import type { KeyRing } from '../platform/service-keys.js';
import { batched, ROWS_PER_STATEMENT } from '../platform/database/batched.js';
import type { Store } from '../platform/database/store.js';
import type { Db } from '../platform/database/tables.js';
import type { AuditRow } from './tables.js';
import { link, readHead, recordAt, type ChainHead } from './chain.js';
import { knowsAnyOf, RECORDS_PER_SLICE, UNKNOWN_KEY } from './known-keys.js';
import { toRow, type AuditContent, type RequestDetails, type AuditEntry } from './record.js';

export interface AuditLog {
  /** Resolves when the records are on disk or, with the `trx` of `transaction`, part of that. */
  append(details: RequestDetails, entries: readonly AuditEntry[], trx?: Db): Promise<void>;
  /** For a change and its records. Resolves when both are on disk. Append last: the chain is locked from then on. */
  transaction<Result>(work: (trx: Db) => Promise<Result>): Promise<Result>;
}

/** Replicas of two releases run side by side during an upgrade, so this name must not change. */
const CHAIN_LOCK = 'audit chain';

/** A list's records take several commits, so that a look-up's record never waits for more than one of them. */
const RECORDS_PER_COMMIT = 100;

/** UUID version 7. Ids that grow with time keep their index compact, and do not tell how busy others are. */
function timeOrderedId(now: number): string {
  const time = now.toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
}

/** Records for the operator alone go with the first commit, or the number of commits would tell of them. */
function inCommits(entries: readonly AuditEntry[]): AuditEntry[][] {
  const later = entries.filter(({ operatorOnly }) => !operatorOnly).slice(RECORDS_PER_COMMIT);
  const isLater = new Set(later);
  return [entries.filter((entry) => !isLater.has(entry)), ...chunks(later, RECORDS_PER_COMMIT)];
}

function unavailable(error: unknown): Problem {
  return new Problem(
    'audit-unavailable',
    'The audit record could not be stored, so nothing is given out. Try again shortly.',
    { detail: error instanceof Problem ? error.options.detail : errorCode(error), retryAfterSeconds: 5 },
  );
}

export function createAuditLog(
  store: Store,
  keys: KeyRing,
  onStored: (lagSeconds: number) => void,
  { isKeyAccepted = false } = {},
): AuditLog {
  const [key] = keys;
  const { db, lateSync } = store;
  /** Each transaction that `transaction` has begun, and the last record in it. */
  const lastWritten = new WeakMap<Db, ChainHead | undefined>();

  /**
   * Replicas that start on an empty log all pass `requireKnownKey`, whatever their keys. The first to write decides.
   * A long log is not searched here, since the chain is locked meanwhile.
   */
  async function checkKeyOnce(trx: Db, { seq }: ChainHead): Promise<void> {
    isKeyAccepted ||= seq > RECORDS_PER_SLICE || (await knowsAnyOf(trx, keys));
    if (!isKeyAccepted)
      throw new Problem('audit-unavailable', 'The key is not known.', { detail: UNKNOWN_KEY });
  }

  async function write(trx: Db, contents: readonly AuditContent[]): Promise<void> {
    await store.lock(trx, CHAIN_LOCK);
    let head: ChainHead = await readHead(trx);
    await checkKeyOnce(trx, head);
    const rows = contents.map((content): AuditRow => {
      const row = link(head, content, key);
      head = row;
      return row;
    });
    for (const chunk of chunks(rows, ROWS_PER_STATEMENT)) {
      const insert = trx.insertInto('audit_log').values(chunk);
      await (lateSync ? insert.returning(lateSync.skip) : insert).execute();
      lastWritten.set(trx, head);
    }
  }

  /** The wait for the disk comes after the commit has freed the chain's lock, so that replicas wait side by side. */
  async function transaction<Result>(work: (trx: Db) => Promise<Result>): Promise<Result> {
    const [result, head] = await db.transaction().execute(async (trx) => {
      lastWritten.set(trx, undefined);
      return [await work(trx), lastWritten.get(trx)] as const;
    });
    if (head !== undefined) await lateSync?.wait(recordAt(db, head));
    return result;
  }

  const commit = batched(async (requests: AuditContent[][]) => {
    await transaction((trx) => write(trx, requests.flat()));
    return requests.map(() => undefined);
  });

  return {
    transaction,
    async append(details, entries, trx) {
      const now = new Date();
      const start = performance.now();
      const recorded = now.toISOString();
      try {
        // In any other transaction, nobody would wait for the disk.
        if (trx && !lastWritten.has(trx)) throw new TypeError('Not a transaction of the audit log');
        for (const some of inCommits(entries)) {
          const contents = some.map((entry) => toRow(timeOrderedId(now.getTime()), recorded, details, entry));
          await (trx ? write(trx, contents) : commit(contents));
        }
      } catch (error) {
        throw unavailable(error);
      }
      onStored((performance.now() - start) / 1000);
    },
  };
}
