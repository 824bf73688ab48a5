/** The settings that every command needs in order to open the database and its audit log. */
import { z } from 'zod';
import type { DatabaseSettings } from '../../platform/database/store.js';
import { parseEnvironment, type Environment } from './environment.js';
import { file, missing, optional, refuse, whenRead } from './fields.js';

export interface StorageSettings {
  readonly database: DatabaseSettings;
  /** Newest first. */
  readonly serviceKeys: readonly Buffer[];
}

const KEY_MEANING = 'at least 32 random bytes in base64, such as `openssl rand -base64 32` prints';

function parseKeys(text: string, context: z.RefinementCtx, name?: string): Buffer[] {
  // Tools wrap long base64 over several lines, so a new line divides keys only after the padding.
  const keys = text
    .replace(/\s+/g, '')
    .split(/[,;]|(?<==)(?=[\w+/-])/)
    .filter(Boolean);
  if (keys.length === 0 || !keys.every((key) => /^[\w+/-]{43,}={0,2}$/.test(key))) {
    return refuse(context, `must hold ${KEY_MEANING}. Put commas between several, newest first.`, name);
  }
  return keys.map((key) => Buffer.from(key, 'base64'));
}

const serviceKeys = z
  .object({
    SERVICE_KEY: optional,
    SERVICE_KEY_FILE: file('a file with the key').transform(parseKeys).optional(),
  })
  .refine((env) => env.SERVICE_KEY === undefined || env.SERVICE_KEY_FILE === undefined, {
    path: ['SERVICE_KEY'],
    error: 'and SERVICE_KEY_FILE are both set. Use one.',
    when: whenRead('SERVICE_KEY'),
  })
  .transform((env, context) => {
    if (env.SERVICE_KEY !== undefined) return parseKeys(env.SERVICE_KEY, context, 'SERVICE_KEY');
    return env.SERVICE_KEY_FILE ?? refuse(context, missing(KEY_MEANING), 'SERVICE_KEY');
  });

const databaseUrl = z
  .string()
  .default('sqlite:./data/freg-fhir.db')
  .transform((url, context): DatabaseSettings => {
    if (/^postgres(ql)?:\/\//.test(url)) return { engine: 'postgres', url };
    const path = /^sqlite:(?:\/\/)?(.+)$/.exec(url)?.[1];
    if (path === undefined) return refuse(context, 'must be sqlite:PATH or postgres://…');
    if (path === ':memory:') {
      return refuse(context, 'must name a file, since the audit log has to outlive the process.');
    }
    return { engine: 'sqlite', path };
  });

export const storageSchemas = {
  serviceKeys,
  database: z.object({ DATABASE_URL: databaseUrl }).transform((env) => env.DATABASE_URL),
};

export function readDatabaseSettings(env: Environment): DatabaseSettings {
  return parseEnvironment(env, { database: storageSchemas.database }).database;
}

export function readStorageSettings(env: Environment): StorageSettings {
  return parseEnvironment(env, storageSchemas);
}
