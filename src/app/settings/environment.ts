/** Parses environment variables with zod schemas, and turns every issue into one line for the operator. */
import { z } from 'zod';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Lists everything that is wrong at once. It never quotes a value, since some are secrets. */
export class SettingsError extends Error {
  override readonly name = 'SettingsError';
  readonly faults: readonly string[];

  constructor(faults: readonly string[]) {
    super(['The settings are not right:', ...faults.map((fault) => `  - ${fault}`)].join('\n'));
    this.faults = faults;
  }
}

const origins = new WeakMap<Environment, ReadonlyMap<string, string>>();

/** Remembers the file and line of each variable that `--env-file` has put into this environment. */
export function noteOrigins(env: Environment, byName: ReadonlyMap<string, string>): void {
  origins.set(env, byName);
}

export function originOf(env: Environment, name: string): string | undefined {
  return origins.get(env)?.get(name);
}

/** Adds the file and line to a sentence about a variable, if it came from a file. */
export function withOrigin(env: Environment, name: string, sentence: string): string {
  const origin = originOf(env, name);
  return origin === undefined ? sentence : `${sentence} (${origin})`;
}

/** The environment as the schemas see it: values are trimmed, and a blank one counts as not set. */
function trimmed(env: Environment): Environment {
  return new Proxy({}, { has: () => true, get: (_, name: string) => env[name]?.trim() || undefined });
}

/** Only a variable's first issue is reported, since the later ones follow from it. */
function faultsOf({ issues }: z.ZodError, env: Environment): string[] {
  const faults = new Map<string, string>();
  for (const { path, message } of issues) {
    const name = String(path.at(-1));
    if (!faults.has(name)) faults.set(name, withOrigin(env, name, `${name} ${message}`));
  }
  return [...faults.values()];
}

/**
 * Gives each of the schemas the whole environment, and returns their results under the same keys.
 * A fault in one does not stop the others, so the `SettingsError` lists them all.
 */
export function parseEnvironment<Schemas extends z.ZodRawShape>(
  env: Environment,
  schemas: Schemas,
): z.output<z.ZodObject<Schemas>> {
  const variables = trimmed(env);
  const input = Object.fromEntries(Object.keys(schemas).map((key) => [key, variables]));
  const result = z.object(schemas).safeParse(input);
  if (!result.success) throw new SettingsError(faultsOf(result.error, env));
  return result.data;
}
