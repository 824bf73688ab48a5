import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { serveMock } from '../common/http.js';
import { newRsaKey, type SigningKey } from '../common/jwt.js';
import { fregApi } from '../freg/api.js';
import { FREG_PACKAGES, FREG_SCOPES } from '../freg/packages.js';
import { delegatingOrganisations } from '../helseid/claims.js';
import { startPersontjenesten } from '../persontjenesten/start.js';
import type { RunningRegistry, Settings, RegistryContext } from './registry-context.js';

export type RegistryName = 'freg' | 'persontjenesten';

export const registries: Record<RegistryName, (context: RegistryContext) => Promise<RunningRegistry>> = {
  freg: startFreg,
  persontjenesten: startPersontjenesten,
};

async function startFreg(context: RegistryContext): Promise<RunningRegistry> {
  const { register, maskinporten } = context;
  const server = await serveMock(() => ({ handle: fregApi(register, maskinporten.scopesOf) }));
  return { env: await fregSettings(server.origin, context), close: () => server.close() };
}

// Making an RSA key is the slowest part of a start, so the sandboxes of one process share this one.
let clientKey: Promise<SigningKey> | undefined;
export const maskinportenClientKey = (): Promise<SigningKey> => (clientKey ??= newRsaKey());

/** Registers the service as a client of Maskinporten, and points it at the FREG mock at `origin`. */
export async function fregSettings(
  origin: string,
  { maskinporten, folder, overrides }: Pick<RegistryContext, 'maskinporten' | 'folder' | 'overrides'>,
): Promise<Settings> {
  const { kid, privateKey, publicKey } = await maskinportenClientKey();
  const keyFile = join(folder, 'maskinporten-key.json');
  await writeFile(keyFile, JSON.stringify({ ...privateKey.export({ format: 'jwk' }), kid }), { mode: 0o600 });
  const consumerOrganisations = delegatingOrganisations(overrides.MASKINPORTEN_CONSUMER_ORG);
  const rights = overrides.FREG_PACKAGE === 'uten-hjemmel' ? 'uten-hjemmel' : 'med-hjemmel';
  return {
    FREG_URL: origin + FREG_PACKAGES[rights].path,
    FREG_PACKAGE: rights,
    MASKINPORTEN_ISSUER: maskinporten.issuer,
    MASKINPORTEN_CLIENT_ID: maskinporten.registerClient({
      kid,
      publicKey,
      scopes: FREG_SCOPES,
      consumerOrganisations,
    }),
    MASKINPORTEN_KEY_FILE: keyFile,
  };
}
