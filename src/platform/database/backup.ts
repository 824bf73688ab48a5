/**
 * A backup of SQLite while it is in use. `VACUUM INTO` reads one snapshot and holds up no writer. SQLite's own `.backup`
 * starts again whenever another process writes, so under load it may never finish.
 */
import { statSync } from 'node:fs';
import { sql } from 'kysely';
import type { Engine } from './engine.js';
import { SqliteThread } from './sqlite-thread.js';

type Report = (step: string, done?: number, total?: number) => void;

const MEASURE_MS = 200;

export function megabytes(bytes: number): number {
  return Math.ceil(bytes / 1e6);
}

async function requireSound(path: string): Promise<void> {
  const thread = new SqliteThread({ path, readOnly: true });
  const { rows } = await thread
    .run({
      sql: "select 1 from pragma_quick_check where quick_check <> 'ok'",
      parameters: [],
      place: 'alone',
    })
    .finally(() => thread.close());
  if (rows.length > 0) throw new Error("The backup failed SQLite's quick_check, so it was not kept.");
}

/** `path` must be an empty file. The backup has all that was committed when this was called. */
export async function writeBackup({ db }: Engine, path: string, report: Report): Promise<void> {
  const { rows } = await sql<{ used: number }>`select (page_count - freelist_count) * page_size as used
    from pragma_page_count, pragma_freelist_count, pragma_page_size`.execute(db);
  const measure = (): void => {
    const written = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
    report('Writing the backup, in MB', megabytes(written), megabytes(rows[0]?.used ?? 0));
  };
  measure();
  const timer = setInterval(measure, MEASURE_MS);
  await sql`vacuum into ${path}`.execute(db).finally(() => clearInterval(timer));
  report('Checking the backup');
  await requireSound(path);
}
