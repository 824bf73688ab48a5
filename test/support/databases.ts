import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll } from 'vitest';
import { openStore } from '../../src/platform/database/store.js';
import { available } from './needs.js';

const server = process.env.TEST_POSTGRES_URL;

export const hasPostgres = available(server !== undefined, 'PostgreSQL (TEST_POSTGRES_URL)');
export const engines = hasPostgres ? (['sqlite', 'postgres'] as const) : (['sqlite'] as const);

const folder = mkdtempSync(join(tmpdir(), 'freg-fhir-test-'));
const made: string[] = [];
const roles: string[] = [];

async function onServer(statement: string) {
  const client = new pg.Client(server);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

afterAll(async () => {
  rmSync(folder, { recursive: true, force: true });
  for (const name of made) await onServer(`drop database ${name} with (force)`);
  for (const name of roles) await onServer(`drop role ${name}`);
});

/** The `DATABASE_URL` of an empty database, which is removed when the test file ends. */
export async function freshDatabase(engine: 'sqlite' | 'postgres') {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  if (engine === 'sqlite') return `sqlite:${join(folder, `${name}.db`)}`;
  await onServer(`create database ${name}`);
  made.push(name);
  return new URL(`/${name}`, server).href;
}

/** A PostgreSQL role without rights, and the URL at which it reaches the database of `url`. */
export async function freshRole(url: string) {
  const name = `role_${randomUUID().replaceAll('-', '')}`;
  await onServer(`create role ${name} login password 'test'`);
  roles.push(name);
  return { name, url: Object.assign(new URL(url), { username: name, password: 'test' }).href };
}

/** A second way into a service's database. Close it when done. */
export function openDatabase(url: string, options?: { migrate: boolean }) {
  return openStore(
    url.startsWith('sqlite:') ? { engine: 'sqlite', path: url.slice(7) } : { engine: 'postgres', url },
    options,
  );
}
