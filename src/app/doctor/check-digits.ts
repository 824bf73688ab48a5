import { isOrganisationNumber } from '../../person/organisation-number.js';
import { withOrigin, type Environment } from '../settings/environment.js';
import { splitOrganisations } from '../settings/fields.js';
import type { Diagnosis } from './check.js';

const SETTINGS = [
  'ALLOWED_ORGANISATIONS',
  'SFM_SUPPLIERS',
  'MASKINPORTEN_CONSUMER_ORG',
  'PERSONTJENESTEN_ORGANISATION',
];

/** `serve` starts with such a number, since one typing error must not lock out all the other organisations. */
export function* checkCheckDigits(_: unknown, env: Environment): Generator<Diagnosis, void, void> {
  for (const name of SETTINGS) {
    const numbers = splitOrganisations(env[name] ?? '');
    for (const [index, number] of numbers.entries()) {
      if (!/^\d{9}$/.test(number) || isOrganisationNumber(number)) continue;
      const text = `${name} has a wrong check digit in ${number}, entry ${index + 1} of ${numbers.length}.`;
      yield {
        name: 'Organisation numbers',
        state: 'FAILED',
        text: withOrigin(env, name, text),
        remedy: 'No organisation has that number. Look for a typing error.',
      };
    }
  }
}
