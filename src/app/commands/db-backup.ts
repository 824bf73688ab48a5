import { lstatSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { megabytes, writeBackup } from '../../platform/database/backup.js';
import { isSetUp } from '../../platform/database/migrate.js';
import { startFile } from '../../platform/database/partial-file.js';
import type { Store } from '../../platform/database/store.js';
import { errorCode, Problem } from '../../platform/problem.js';
import { readDatabaseSettings } from '../settings/storage.js';
import { withProgress } from './progress.js';
import { withDatabase } from './with-store.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** SQLite cannot be stopped in the middle of a statement, so a signal clears up and then ends the process as usual. */
async function clearingUp(clearUp: () => void, work: () => Promise<void>): Promise<void> {
  function finish(signal?: NodeJS.Signals): void {
    for (const each of STOP_SIGNALS) process.off(each, finish);
    clearUp();
    if (signal) process.kill(process.pid, signal);
  }
  for (const signal of STOP_SIGNALS) process.on(signal, finish);
  await work().finally(finish);
}

async function write(store: Store, file: string): Promise<void> {
  // Found now, so that nobody waits for a backup that cannot be kept. `finish` is what makes sure.
  if (lstatSync(file, { throwIfNoEntry: false })) throw Object.assign(new Error(), { code: 'EEXIST' });
  const partial = startFile(file);
  await clearingUp(partial.discard, async () => {
    await withProgress((report) => writeBackup(store, partial.path, report));
    partial.finish();
  });
}

function explained(error: unknown, file: string): unknown {
  const causes: Readonly<Record<string, string>> = {
    EEXIST: `${file} exists, and is never overwritten. Give the name of a new file`,
    ENOENT: `the folder ${dirname(file)} does not exist`,
    ENOTDIR: `${dirname(file)} is not a folder`,
    EACCES: `this user may not write to ${dirname(file)}`,
    EROFS: `${dirname(file)} is on a read-only file system`,
    ENOSPC: `${dirname(file)} is on a full disk`,
  };
  const cause = error instanceof Problem ? error.options.detail : causes[errorCode(error)];
  return cause === undefined ? error : new Error(`No backup was made: ${cause}.`);
}

export async function backUp(name: string): Promise<void> {
  const database = readDatabaseSettings(process.env);
  if (database.engine !== 'sqlite')
    throw new Error(
      'db backup is for SQLite. Back PostgreSQL up with pg_dump -Fc, or by continuous archiving.',
    );
  const file = resolve(name);
  await withDatabase(database, async (store) => {
    if (!(await isSetUp(store, store.db)))
      throw new Error(
        `${database.path} has none of the service's tables. Use the same DATABASE_URL as the service.`,
      );
    await write(store, file).catch((error: unknown) => {
      throw explained(error, file);
    });
  });
  console.log(`Backed up ${database.path} to ${file} (${megabytes(statSync(file).size)} MB).`);
}
