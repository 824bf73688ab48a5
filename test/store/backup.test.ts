import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { restored } from '../releases/pinned.js';
import { freshDatabase } from '../support/databases.js';
import { runCli } from '../support/processes.js';
import { pathOf, preload, query, startCli, tempFolder, until, useService } from './support.js';

const { envFor, start } = await useService();
const backUp = (DATABASE_URL: string, file: string) => runCli(['db', 'backup', file], { DATABASE_URL });

it('backs up a service that goes on answering, and a service starts from the backup', async () => {
  const [url, folder] = [await freshDatabase('sqlite'), tempFolder()];
  const file = join(folder, "Tor's backup æ.db");
  const { lookUp } = await start(url);
  const { id } = await lookUp();
  const head = /Head: (\S+)/.exec((await runCli(['audit', 'verify'], envFor(url))).stdout)[1];

  let isDone = false;
  const backup = backUp(url, file).finally(() => (isDone = true));
  while (!isDone) expect((await lookUp()).id).toBe(id);
  expect(await backup).toMatchObject({ code: 0, stdout: expect.stringContaining(file) });
  expect(readdirSync(folder)).toEqual(["Tor's backup æ.db"]);
  expect(statSync(file).mode & 0o777).toBe(0o600);

  expect((await (await start(`sqlite:${file}`)).lookUp()).id).toBe(id);
  expect((await runCli(['audit', 'verify', '--head', head], envFor(`sqlite:${file}`))).code).toBe(0);
});

it('backs up the database of an earlier release without migrating it', async () => {
  const { DATABASE_URL } = await restored('format-1', 'sqlite');
  const file = join(tempFolder(), 'backup.db');
  const before = await query(DATABASE_URL, 'select * from migrations');
  expect((await backUp(DATABASE_URL, file)).code).toBe(0);
  for (const url of [DATABASE_URL, `sqlite:${file}`])
    expect(await query(url, 'select * from migrations')).toEqual(before);
});

it('names the cause when it makes no backup, and writes nothing', async () => {
  const { DATABASE_URL: url } = await restored('format-1', 'sqlite');
  const folder = tempFolder();
  const [taken, blank, file] = ['taken', 'blank', 'new'].map((name) => join(folder, name));
  writeFileSync(taken, 'an earlier backup');
  writeFileSync(blank, '');
  for (const [from, to, cause] of [
    [url, taken, 'is never overwritten'],
    [url, pathOf(url), 'is never overwritten'],
    [url, join(file, 'backup.db'), `the folder ${file} does not exist`],
    [`sqlite:${join(folder, 'misspelt')}`, file, 'which does not exist'],
    [`sqlite:${blank}`, file, "none of the service's tables"],
    [`sqlite:${taken}`, file, 'not a SQLite database'],
    ['postgres://127.0.0.1/unused', file, 'pg_dump'],
  ])
    expect(await backUp(from, to)).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
  expect(readdirSync(folder).sort()).toEqual(['blank', 'taken']);
  expect(readFileSync(taken, 'utf8')).toBe('an earlier backup');
});

/** The check of the written file never starts, as if it took very long. */
const STALLED = preload(`import { Worker } from "node:worker_threads";
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (message) {
    if (message.sql?.includes("quick_check")) console.error("stalled");
    else postMessage.call(this, message);
  };`);

async function stalledBackup() {
  const { DATABASE_URL } = await restored('format-1', 'sqlite');
  const folder = tempFolder();
  const command = startCli(['db', 'backup', join(folder, 'stalled.db')], {
    DATABASE_URL,
    NODE_OPTIONS: STALLED,
  });
  await until(() => expect(command.stderr).toContain('stalled'));
  return { DATABASE_URL, folder, command };
}

it('shows progress, and leaves no file when it is interrupted', async () => {
  const { folder, command } = await stalledBackup();
  await until(() => expect(command.stderr).toMatch(/Checking the backup, \d+ s/));
  command.child.kill('SIGINT');
  expect(await command.exited).toEqual([null, 'SIGINT']);
  expect(readdirSync(folder)).toEqual([]);
});

it('clears up after a backup that was killed, and leaves a running one alone', async () => {
  const { DATABASE_URL, folder, command } = await stalledBackup();
  const [partial] = readdirSync(folder);
  await backUp(DATABASE_URL, join(folder, 'first.db'));
  command.child.kill('SIGKILL');
  await command.exited;
  expect(readdirSync(folder).sort()).toEqual([partial, 'first.db']);
  await backUp(DATABASE_URL, join(folder, 'second.db'));
  expect(readdirSync(folder).sort()).toEqual(['first.db', 'second.db']);
});
