import { readFileSync, writeFileSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { startSandbox, syntheticNumber } from '../../mocks/testing/index.js';
import { emptyLog } from '../audit/support.js';
import { client } from '../support/fhir.js';
import { Visitor } from './visitor.js';

export const hyphened = (number: string) => `${number.slice(0, 6)}-${number.slice(6)}`;

/** The details of a record that an employee left. */
export const by = (name: string, serial: number, more = {}) => ({
  user: { name, number: syntheticNumber({ birthDate: '1980-01-01', serial }), securityLevel: '4' },
  ...more,
});

/** `count` times, a second apart. */
export const times = (first: string, count: number) =>
  Array.from({ length: count }, (_, index) => new Date(Date.parse(first) + index * 1000).toISOString());

/** A service with the page, and an officer who is logged in. `past` fills the log before the service starts. */
export async function officerPage(engine: 'sqlite' | 'postgres' = 'sqlite', past?, env = {}) {
  const log = await emptyLog(engine);
  await past?.(log);
  const sandbox = await startSandbox({ officer: true, env: { ...log.env, ...env } });
  onTestFinished(() => sandbox.stop());
  const officer = new Visitor(sandbox.url);
  await officer.logIn(sandbox.helseId);

  function editOrganisations(edit) {
    const file = JSON.parse(readFileSync(sandbox.env.ORGANISATIONS_FILE, 'utf8'));
    edit(file.organisations);
    writeFileSync(sandbox.env.ORGANISATIONS_FILE, JSON.stringify(file));
  }
  return { log, sandbox, officer, editOrganisations, as: (caller) => client(sandbox.as(caller)) };
}
