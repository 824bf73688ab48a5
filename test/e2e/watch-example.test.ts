import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { Clinic } from '../../examples/watch-list/clinic.js';
import { generatePersons, numberOf, startSandbox, syntheticNumber } from '../../mocks/testing/index.js';
import { eventually } from '../watch/support.js';

const EXAMPLE = 'examples/watch-list/main.ts';

it('prints what the docs say that it does', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', EXAMPLE]);
  expect(readFileSync('docs/clients.md', 'utf8')).toContain(`$ npx tsx ${EXAMPLE}\n${stdout}\`\`\``);
});

it('pages, holds no copy of an unknown number, and deals with a lost link and a delay', async () => {
  const persons = generatePersons(120);
  const sandbox = await startSandbox({ persons, env: { FEED_POLL_MS: '20' } });
  onTestFinished(() => sandbox.stop());
  const unknown = syntheticNumber();
  const patients = new Map([...persons.map(numberOf), unknown].map((number) => [number, undefined]));
  const told = new Set();
  const clinic = new Clinic(sandbox.as('watcher'), { patients }, (number) => told.add(number));
  await clinic.poll();
  expect(told.size).toBe(121);
  expect([...patients].filter(([, copy]) => !copy)).toEqual([[unknown, undefined]]);

  const { listId, link } = clinic.records;
  told.clear();
  clinic.records.link = link.replace(/_cursor=.*/, `_cursor=${crypto.randomUUID()}`);
  await clinic.poll();
  expect([told.size, clinic.records.listId]).toEqual([121, listId]);

  sandbox.register.feed.set({ down: true });
  await eventually(() => clinic.poll().then(() => expect(clinic.isCurrent).toBe(false)));
  // A slow machine is also behind, so the service gets intervals that it can keep.
  sandbox.register.feed.set({ down: false });
  sandbox.env.FEED_POLL_MS = '60000';
  await sandbox.restart();
  await clinic.poll();
  expect(clinic.isCurrent).toBe(true);
});
