import { copyDatabase } from '../../platform/database/copy/copy.js';
import { Problem } from '../../platform/problem.js';
import { readDatabaseSettings } from '../settings/storage.js';
import { withProgress } from './progress.js';
import { withDatabase } from './with-store.js';

export async function copy(to: string): Promise<void> {
  const database = readDatabaseSettings(process.env);
  // Checked here, since Commander would quote the value, and with it a password.
  if (!/^postgres(ql)?:\/\//.test(to.trim())) throw new Error('--to must be postgres://…');
  if (database.engine !== 'sqlite')
    throw new Error('db copy reads SQLite, so DATABASE_URL must be sqlite:PATH. The target goes in --to.');

  let step = '';
  const tables = await withDatabase(database, (store) =>
    withProgress((report) =>
      copyDatabase(store, to.trim(), (name, done, total) => report((step = name), done, total)),
    ),
  ).catch((error: unknown) => {
    // A driver's error does not tell which of the two databases it came from.
    if (!(error instanceof Problem) || step === '') throw error;
    throw new Error(`${step} stopped, since ${error.options.detail}. The source is unchanged.`);
  });

  for (const { name, rowCount } of tables)
    console.log(`${rowCount.toLocaleString('en').padStart(13)}  ${name}`);
  console.log('Every row has been copied, read back and compared.');
  console.log('Point DATABASE_URL at the copy before the service starts again.');
}
