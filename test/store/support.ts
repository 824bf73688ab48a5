import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import pg from 'pg';
import { afterAll, onTestFinished, vi } from 'vitest';
import { cast, startMocks } from '../../mocks/testing/index.js';
import { client } from '../support/fhir.js';
import { serve } from '../support/processes.js';

// These tests run a dozen commands one after another, which takes minutes on a busy machine.
vi.setConfig({ testTimeout: 300_000 });

export const PUBLIC_URL = 'https://register.example.test';

export const pathOf = (url: string) => url.slice('sqlite:'.length);
export const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 45_000 });

/** The value of NODE_OPTIONS that runs this module before the command. */
export const preload = (source: string) => `--import=data:text/javascript,${encodeURIComponent(source)}`;

export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'freg-fhir-db-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** One statement through the bare driver, so that none of the service's code has a say. */
export async function query(url: string, text: string) {
  if (url.startsWith('sqlite:')) {
    const database = new Database(pathOf(url), { fileMustExist: true });
    try {
      const statement = database.prepare(text);
      return statement.reader ? statement.all() : (statement.run(), []);
    } finally {
      database.close();
    }
  }
  const connection = new pg.Client(url);
  await connection.connect();
  return (await connection.query(text).finally(() => connection.end())).rows;
}

/** Holds the locks that a statement takes on PostgreSQL, until the returned function is called. */
export async function holding(url: string, text: string) {
  const connection = new pg.Client(url);
  await connection.connect();
  onTestFinished(() => connection.end());
  await connection.query(`begin; ${text}`);
  return () => connection.query('rollback');
}

/** The statements of the service that wait for a lock. */
export const waiting = (url: string) =>
  query(
    url,
    `select query from pg_stat_activity
    where datname = current_database() and application_name = 'freg-fhir' and wait_event_type = 'Lock'`,
  );

/** A command that the test is going to interrupt. */
export function startCli(args: string[], env: Record<string, string>) {
  const child = spawn(process.execPath, ['dist/src/cli/main.js', ...args], { env });
  const command = { child, stderr: '', exited: once(child, 'close') };
  child.stderr.on('data', (text) => (command.stderr += text));
  onTestFinished(async () => void (child.kill('SIGKILL'), await command.exited));
  return command;
}

/** Mocks for the whole file, and the real `serve` before them. */
export async function useService() {
  const mocks = await startMocks();
  afterAll(() => mocks.stop());
  const envFor = (DATABASE_URL: string, more = {}) => ({ ...mocks.env, PUBLIC_URL, DATABASE_URL, ...more });
  async function start(url: string, more = {}) {
    const service = await serve(envFor(url, more));
    const as = (caller) => client(mocks.as(caller, service.url, PUBLIC_URL));
    return {
      ...service,
      as,
      lookUp: () => as('clinic').person(cast.ordinary.number),
      stop: () => (service.child.kill('SIGTERM'), service.exited),
    };
  }
  return { mocks, envFor, start };
}
