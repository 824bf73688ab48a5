import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { serveMock } from '../common/http.js';
import { newRsaKey } from '../common/jwt.js';
import { fregApi } from '../freg/api.js';
import { FREG_PACKAGES, FREG_SCOPES } from '../freg/packages.js';
import type { HelseId } from '../helseid/helseid.js';
import type { Maskinporten } from '../maskinporten/maskinporten.js';
import type { Register } from '../register/register.js';

export type Settings = Record<string, string>;

export interface Surroundings {
  register: Register;
  helseId: HelseId;
  maskinporten: Maskinporten;
  /** A private folder for key files. It is removed at stop. */
  folder: string;
  /** The settings that the user has overridden. */
  overrides: Settings;
}

/** A register's API on loopback, and the settings that connect the service to it. */
export interface RunningRegistry {
  env: Settings;
  close(): Promise<void>;
}

export type RegistryName = 'freg' | 'persontjenesten';

export const registries: Partial<
  Record<RegistryName, (surroundings: Surroundings) => Promise<RunningRegistry>>
> = {
  freg: startFreg,
};

// Making an RSA key is the slowest part of a start, so the sandboxes of one process share this one.
let clientKey: ReturnType<typeof newRsaKey> | undefined;

async function startFreg({
  register,
  maskinporten,
  folder,
  overrides,
}: Surroundings): Promise<RunningRegistry> {
  const { kid, privateKey, publicKey } = await (clientKey ??= newRsaKey());
  const keyFile = join(folder, 'maskinporten-key.json');
  await writeFile(keyFile, JSON.stringify({ ...privateKey.export({ format: 'jwk' }), kid }), { mode: 0o600 });
  const consumer = overrides.MASKINPORTEN_CONSUMER_ORG;
  const clientId = maskinporten.registerClient({
    kid,
    publicKey,
    scopes: FREG_SCOPES,
    consumerOrganisations: consumer ? [consumer] : [],
  });

  const server = await serveMock(() => ({ handle: fregApi(register, maskinporten.scopesOf) }));
  const rights = overrides.FREG_PACKAGE === 'uten-hjemmel' ? 'uten-hjemmel' : 'med-hjemmel';
  return {
    env: {
      FREG_URL: server.origin + FREG_PACKAGES[rights].path,
      FREG_PACKAGE: rights,
      MASKINPORTEN_ISSUER: maskinporten.issuer,
      MASKINPORTEN_CLIENT_ID: clientId,
      MASKINPORTEN_KEY_FILE: keyFile,
    },
    close: () => server.close(),
  };
}
