import { Command } from 'commander';
import { migrateDatabase, openStore } from '../../platform/database/store.js';
import { readDatabaseSettings } from '../settings/storage.js';
import { withProgress } from './progress.js';

async function migrate({ grant }: { grant?: string }): Promise<void> {
  const database = readDatabaseSettings(process.env);
  if (grant !== undefined && database.engine === 'sqlite')
    throw new Error(`--grant is for PostgreSQL, and DATABASE_URL names the SQLite file ${database.path}.`);
  const { misspellingsIn, refuseStrayDatabase } = await import('../settings/misspellings.js');
  refuseStrayDatabase(process.env, misspellingsIn(process.env));
  const store = await openStore(database, { migrate: false });
  const { applied, granted } = await withProgress((report) => {
    report('Waiting for the database');
    return migrateDatabase(store, database, { grant, onStart: (name) => report(`Applying ${name}`) });
  }).finally(() => store.close());
  for (const name of applied) console.log(`Applied ${name}.`);
  for (const role of granted) console.log(`Granted ${role} the rights that serve needs.`);
  // The file is named, since a DATABASE_URL that did not reach this shell gives a new SQLite file.
  console.log(
    `The ${database.engine === 'sqlite' ? `SQLite database ${database.path}` : 'PostgreSQL database'} is up to date.`,
  );
}

/** The drivers are loaded by the command that needs them, so that the other commands start without them. */
export function dbCommand(): Command {
  const db = new Command('db').description('Migrate, back up or move the database. Needs DATABASE_URL.');
  db.command('migrate')
    .description("Make or update the tables, as their owner, so that serve's role needs only data rights.")
    .option('--grant <role>', 'give this PostgreSQL role the rights that serve needs')
    .action(migrate);
  db.command('backup')
    .description('Write a SQLite database to a new file, also while the service runs.')
    .argument('<file>', 'a file that does not exist yet')
    .action(async (file: string) => (await import('./db-backup.js')).backUp(file));
  db.command('copy')
    .description('Copy a SQLite database to PostgreSQL, and compare the two. Stop the service first.')
    .requiredOption('--to <url>', 'an empty database, as postgres://… Its password may be in PGPASSWORD')
    .action(async ({ to }: { to: string }) => (await import('./db-copy.js')).copy(to));
  return db;
}
