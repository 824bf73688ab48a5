/** `--env-file`, which fills `process.env` before a command runs. */
import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { errorCode } from '../../platform/problem.js';
import { parseEnvFile } from '../settings/env-file.js';
import { noteOrigins, SettingsError } from '../settings/environment.js';
import { decode } from '../settings/text-file.js';

const MOST_FAULTS = 10;
/** Node and the tracing SDK have read these before the command starts. */
const READ_EARLIER = /^(NODE_EXTRA_CA_CERTS|OTEL_[A-Z_]+)$/;

/** The container image sets this as a default. If it won, a replica meant for PostgreSQL would keep a log of its own. */
const IMAGE_DEFAULT = 'DATABASE_URL=sqlite:/data/freg-fhir.db';

interface Setting {
  readonly value: string;
  readonly origin: string;
}

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new SettingsError([`--env-file names ${path}, which cannot be read (${errorCode(error)}).`]);
  }
}

function settingsIn(path: string): [name: string, setting: Setting][] {
  const { assignments, faults } = parseEnvFile(decode(readBytes(path)));
  if (faults.length > 0) {
    const shown = faults.slice(0, MOST_FAULTS).map(({ line, text }) => `${path}, line ${line}, ${text}`);
    const others = faults.length - shown.length;
    throw new SettingsError(others > 0 ? [...shown, `${path} has faults on ${others} more lines.`] : shown);
  }
  // Node reads the file too, in search of NODE_OPTIONS, and so leaves nothing of a pipe.
  if (assignments.length === 0) {
    throw new SettingsError([
      `--env-file names ${path}, which holds no settings. If it is a pipe, Node has emptied it: use a file.`,
    ]);
  }
  return assignments.map(({ name, value, line }) => [name, { value, origin: `${path}, line ${line}` }]);
}

/** The environment wins over the files, and a later file over an earlier one. */
function load(paths: readonly string[]): void {
  const origins = new Map<string, string>();
  for (const [name, { value, origin }] of new Map(paths.flatMap(settingsIn))) {
    const present = process.env[name]?.trim();
    if (present && !(value && `${name}=${present}` === IMAGE_DEFAULT)) {
      if (value && value !== present) console.error(`${name} in the environment wins over ${origin}.`);
      continue;
    }
    if (READ_EARLIER.test(name))
      console.error(`${name} (${origin}) is read before the command starts. Set it in the environment.`);
    process.env[name] = value;
    origins.set(name, origin);
  }
  noteOrigins(process.env, origins);
}

/** The outermost command takes the option wherever it stands. Those below have it so that their help shows it. */
function offer(command: Command): void {
  command.option(
    '--env-file <file>',
    'read settings from this file; the environment wins over it',
    (path, earlier: string[] = []) => [...earlier, path],
  );
  command.commands.forEach(offer);
}

export function acceptEnvFile(command: Command): void {
  offer(command);
  command.hook('preAction', () => load(command.opts<{ envFile?: string[] }>().envFile ?? []));
}

/** Node's own `--env-file` comes first, so people put ours there too. This moves it behind the command. */
export function withCommandFirst(args: readonly string[]): string[] {
  let start = 0;
  while (/^--env-file(=|$)/.test(args[start] ?? '')) start += args[start] === '--env-file' ? 2 : 1;
  return [...args.slice(start, start + 1), ...args.slice(0, start), ...args.slice(start + 1)];
}
