/** A service with a watch list, and what the benchmark needs to know of its follower. */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { Clinic, type Records } from '../../examples/watch-list/clinic.js';
import { PUBLIC_URL } from '../load.js';
import type { Rig } from '../rig.js';
import type { Target } from '../target.js';

const SET_UP_POLL_MS = 50;
const CHECK_EVERY_MS = 50;
const PATIENCE_MS = 60 * 60_000;

export interface Watched {
  readonly target: Target;
  /** It holds the members that were added over HTTP. */
  readonly clinic: Clinic;
  /** The kinds of change that the clinic has last been told, by number. */
  readonly told: Map<string, string[]>;
  /** The first column of the first row, from the service's database. */
  readonly query: <Value = number>(sql: string) => Value;
  /** Resolves when everyone with an event so far has been read. */
  readonly caughtUp: () => Promise<void>;
  /** Resolves when the further readings have been made too. */
  readonly settled: () => Promise<void>;
  readonly stop: () => Promise<void>;
}

export async function until(what: string, isDone: () => boolean | Promise<boolean>): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS;
  while (!(await isDone())) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(CHECK_EVERY_MS);
  }
}

async function serve(rig: Rig, file: string, records: Records, pollMs: number): Promise<Watched> {
  const target = await rig.serve({ DATABASE_URL: `sqlite:${file}`, FEED_POLL_MS: String(pollMs) });
  const database = new Database(file, { readonly: true });
  const query = <Value>(sql: string): Value => database.prepare(sql).pluck().get() as Value;
  const told = new Map<string, string[]>();
  const signedIn = rig.mocks.as('watcher', `http://127.0.0.1:${target.port}`, PUBLIC_URL);

  function caughtUp(): Promise<void> {
    const now = new Date().toISOString();
    return until('the feed', () => (query<string | null>('select current_at from watch_feed') ?? '') > now);
  }

  return {
    target,
    clinic: new Clinic(signedIn, records, (number, kinds) => told.set(number, kinds)),
    told,
    query,
    caughtUp,
    async settled() {
      await caughtUp();
      await until('the queue', () => query('select 1 from watch_queue limit 1') === undefined);
    },
    async stop() {
      database.close();
      await target.stop();
    },
  };
}

/**
 * To poll 200,000 members in takes minutes, so these are written straight into the database, as members whom the
 * register did not know at their first poll. Every reading of one then finds a change and logs it, which is the most
 * work that a routine event can cause. Gives the bookmark at the end of the list's log.
 */
function storeMembers(file: string, listId: string, numbers: readonly string[]): string {
  const database = new Database(file);
  database.pragma('cache_size = -200000');
  const bookmark = randomUUID();
  const member = database.prepare(
    `insert into watch_members (list_id, number, state) values (?, ?, 'unknown')`,
  );
  const change = database.prepare(
    `insert into watch_changes (list_id, number, kind, position) values (?, ?, 'added', ?)`,
  );
  database.transaction(() => {
    let position = database.prepare('select last_position from watch_lists').pluck().get() as number;
    for (const number of numbers) {
      member.run(listId, number);
      change.run(listId, number, ++position);
    }
    database
      .prepare('update watch_lists set size = size + ?, last_position = ?')
      .run(numbers.length, position);
    database
      .prepare('insert into watch_bookmarks (id, list_id, position, created_at) values (?, ?, ?, ?)')
      .run(bookmark, listId, position, new Date().toISOString());
  })();
  database.close();
  return bookmark;
}

export interface Members {
  /** Added and polled in over HTTP. */
  readonly polled: readonly string[];
  readonly stored?: readonly string[];
}

/** Gives a new process that has nothing left to read, and whose clinic has nothing left to be told. */
export async function startWatched(
  rig: Rig,
  { polled, stored = [] }: Members,
  pollMs: number,
): Promise<Watched> {
  const file = join(rig.folder, `${randomUUID()}.db`);
  const records: Records = { patients: new Map(polled.map((number) => [number, undefined])) };
  const first = await serve(rig, file, records, SET_UP_POLL_MS);
  await first.clinic.poll();
  await first.settled();
  await first.clinic.poll();
  await first.stop();
  if (stored.length > 0) {
    const bookmark = storeMembers(file, records.listId ?? '', stored);
    records.link = records.link?.replace(/_cursor=[^&]+/, `_cursor=${bookmark}`);
  }

  const startedAt = new Date().toISOString();
  const watched = await serve(rig, file, records, pollMs);
  await until(
    'the first round',
    () => watched.query<string>('select current_at from watch_feed') > startedAt,
  );
  return watched;
}
