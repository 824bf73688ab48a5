/** Tries each thing that the service depends on, in the order in which a request needs them. */
import { SettingsError, type Environment } from '../settings/environment.js';
import { readSettings } from '../settings/settings.js';
import type { Check, CheckedSettings, Diagnosis } from './check.js';
import { checkDatabase } from './database.js';
import { checkHelseId } from './helseid.js';
import { checkRegister } from './register.js';

const CHECKS: readonly Check[] = [
  // They run one at a time, and a failure does not stop the rest.
  checkDatabase,
  checkHelseId,
  checkRegister,
];

export async function* examine(env: Environment): AsyncGenerator<Diagnosis, void, void> {
  let settings: CheckedSettings;
  try {
    settings = readSettings(env);
  } catch (error) {
    if (!(error instanceof SettingsError)) throw error;
    return yield* error.faults.map((text): Diagnosis => ({ name: 'Settings', state: 'FAILED', text }));
  }
  yield { name: 'Settings', state: 'ok', text: 'all are well formed' };
  for (const check of CHECKS) yield* check(settings, env);
}
