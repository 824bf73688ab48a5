/** Sets the service up with the privacy officer's page. */
import { generateKeyPairSync } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { organisations } from '../helseid/claims.js';
import type { HelseId } from '../helseid/helseid.js';
import { loginUsers } from '../helseid/login-users.js';
import type { Settings } from './registry-context.js';

/** Both clinics have every right, as they have without a file. */
const ORGANISATIONS = {
  defaults: {
    rights: ['person.read', 'person.legal-basis', 'person.protected-address', 'person.watch', 'audit.read'],
  },
  organisations: [
    {
      number: organisations.clinic,
      name: 'Prøvedal legesenter',
      officers: [loginUsers['privacy-officer'].pid],
      units: [{ number: organisations.clinicUnit, name: 'Legevakten i Prøvedal' }],
    },
    {
      number: organisations.otherClinic,
      name: 'Prøvedal sykehus',
      officers: [loginUsers['other-officer'].pid],
    },
  ],
};

/** Registers the page as a client of HelseID. Without an ORGANISATIONS_FILE in `env`, it makes one. */
export async function officerSettings(
  { helseId, folder }: { helseId: HelseId; folder: string },
  env: Settings,
): Promise<Settings> {
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const keyFile = join(folder, 'officer-key.pem');
  await writeFile(keyFile, privateKey.export({ type: 'pkcs8', format: 'pem' }), { mode: 0o600 });
  const ownFile = join(folder, 'organisations.json');
  await writeFile(ownFile, JSON.stringify(ORGANISATIONS, null, 2));
  const base = URL.parse(env.PUBLIC_URL ?? '')?.href.replace(/\/+$/, '');
  return {
    OFFICER_CLIENT_ID: helseId.registerClient({
      publicKey,
      scopes: [],
      redirectUris: base ? [`${base}/officer/callback`] : [],
    }),
    OFFICER_KEY_FILE: keyFile,
    ORGANISATIONS_FILE: env.ORGANISATIONS_FILE || ownFile,
    ALLOWED_ORGANISATIONS: '',
  };
}
