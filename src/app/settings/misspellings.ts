/** Finds variables that were probably meant to be settings. The environment is full of others, so it asks for a close match. */
import { existsSync } from 'node:fs';
import distance from 'damerau-levenshtein';
import { originOf, SettingsError, withOrigin, type Environment } from './environment.js';
import { readSettings } from './settings.js';
import { readDatabaseSettings } from './storage.js';

export interface Misspelling {
  readonly meant: string;
  readonly text: string;
  /** It stands in an `--env-file` or decides where the audit log goes. Any other may be another program's. */
  readonly isSerious: boolean;
}

/** A shorter name, such as PORT, is one letter away from too many words. */
const ONE_SLIP_FROM = 8;
const TWO_SLIPS_FROM = 14;

/** Every name that the schemas ask for, so that there is no second list to keep. */
function settingNames(): Set<string> {
  const names = new Set<string>();
  for (const REGISTRY of ['freg', 'persontjenesten']) {
    const get = (_: unknown, name: string): string | undefined => {
      names.add(name);
      return name === 'REGISTRY' ? REGISTRY : undefined;
    };
    try {
      readSettings(new Proxy<Environment>({}, { get }));
    } catch (error) {
      if (!(error instanceof SettingsError)) throw error;
    }
  }
  return names;
}

function singular(name: string): string {
  return name.toUpperCase().replace(/IES$/, 'Y').replace(/S$/, '');
}

/** How many slips of the finger lie between the two, or `Infinity` if that is too many. */
function slips(name: string, setting: string, isFromFile: boolean): number {
  // DATABASE_URL2 and _DATABASE_URL are how people keep a spare.
  if (name.includes(setting) && /^[\d_]+$/.test(name.replace(setting, ''))) return Infinity;
  if (setting.length < ONE_SLIP_FROM && !isFromFile) return Infinity;
  const steps = Math.min(
    distance(name.toUpperCase(), setting).steps,
    distance(singular(name), singular(setting)).steps,
  );
  return steps <= (setting.length < TWO_SLIPS_FROM ? 1 : 2) ? steps : Infinity;
}

/** A name beside the setting that it resembles is taken for another program's. */
function isMissed(env: Environment, setting: string, name: string): boolean {
  const value = env[setting]?.trim();
  if (!value || originOf(env, name) !== undefined) return true;
  // The container image sets DATABASE_URL to a SQLite file.
  return setting === 'DATABASE_URL' && value.startsWith('sqlite:') && /^\s*postgres/.test(env[name] ?? '');
}

export function misspellingsIn(env: Environment): Misspelling[] {
  const settings = settingNames();
  const others = Object.keys(env).filter((name) => !settings.has(name) && env[name]?.trim());
  return others.flatMap((name) => {
    const isFromFile = originOf(env, name) !== undefined;
    const [nearest] = [...settings]
      .map((meant) => ({ meant, steps: slips(name, meant, isFromFile) }))
      .filter(({ steps }) => steps < Infinity)
      .sort((a, b) => a.steps - b.steps);
    if (nearest === undefined || !isMissed(env, nearest.meant, name)) return [];
    const { meant } = nearest;
    const text = withOrigin(env, name, `${name} is not a setting. Did you mean ${meant}?`);
    return { meant, text, isSerious: isFromFile || meant === 'DATABASE_URL' };
  });
}

/**
 * Throws if the service would make a new SQLite file because DATABASE_URL is misspelt, since that starts a second audit
 * log and hands out new ids. A database that exists already is left in use.
 */
export function refuseStrayDatabase(env: Environment, misspellings: readonly Misspelling[]): void {
  const misspelt = misspellings.find(({ meant }) => meant === 'DATABASE_URL');
  if (misspelt === undefined) return;
  const database = readDatabaseSettings(env);
  if (database.engine !== 'sqlite' || existsSync(database.path)) return;
  throw new SettingsError([
    `${misspelt.text} Rename or unset it. As it is, a new database would be made at ${database.path}.`,
  ]);
}
