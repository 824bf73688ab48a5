/** Tries each thing that the service depends on, in the order in which a request needs them. */
import { SettingsError, type Environment } from '../settings/environment.js';
import { misspellingsIn } from '../settings/misspellings.js';
import { readSettings } from '../settings/settings.js';
import { checkCertificatesAreVerified } from './certificates.js';
import { checkCheckDigits } from './check-digits.js';
import { checkAuditLog } from './audit.js';
import type { Check, CheckedSettings, Diagnosis } from './check.js';
import { withConnectionExplained } from './connection-faults.js';
import { checkDatabase } from './database.js';
import { checkHelseId } from './helseid.js';
import { checkPublicUrl } from './public-url.js';
import { checkOfficerLogin } from './officer.js';
import { checkOrganisations } from './organisations.js';
import { checkRegister } from './register.js';
import { checkWatchLists } from './watch.js';

const CHECKS: readonly Check[] = [
  // They run one at a time, and a failure does not stop the rest.
  checkCheckDigits,
  checkPublicUrl,
  checkCertificatesAreVerified,
  checkDatabase,
  checkAuditLog,
  checkHelseId,
  checkRegister,
  checkWatchLists,
  checkOrganisations,
  checkOfficerLogin,
];

export async function* examine(env: Environment): AsyncGenerator<Diagnosis, void, void> {
  const misspellings = misspellingsIn(env);
  for (const { text, isSerious } of misspellings)
    yield { name: 'Settings', state: isSerious ? 'FAILED' : 'warning', text };
  let settings: CheckedSettings;
  try {
    settings = readSettings(env);
  } catch (error) {
    if (!(error instanceof SettingsError)) throw error;
    return yield* error.faults.map((text): Diagnosis => ({ name: 'Settings', state: 'FAILED', text }));
  }
  yield { name: 'Settings', state: 'ok', text: 'all are well formed' };
  // The checks would try a database that was not meant, and opening a SQLite file makes it.
  if (misspellings.some(({ meant }) => meant === 'DATABASE_URL'))
    return yield { name: 'The rest', state: 'skipped', text: 'it is not clear which database is meant' };
  for (const check of CHECKS)
    for await (const diagnosis of check(settings, env)) yield withConnectionExplained(diagnosis);
}
