import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { serveMock } from '../common/http.js';
import { newRsaKey } from '../common/jwt.js';
import { delegatingOrganisations } from '../helseid/claims.js';
import type { RunningRegistry, Settings, RegistryContext } from '../sandbox/registry-context.js';
import { AUDIENCE, scopeFor } from './access.js';
import { persontjenestenApi } from './api.js';

type Needs = Pick<RegistryContext, 'helseId' | 'folder' | 'overrides'>;

/** Serves Persontjenesten on loopback, and gives the settings that connect the service to it. */
export async function startPersontjenesten(
  context: Needs & Pick<RegistryContext, 'register'>,
): Promise<RunningRegistry> {
  const { register, helseId } = context;
  const server = await serveMock(() => ({ handle: persontjenestenApi(register, helseId) }));
  return { env: await persontjenestenSettings(server.origin, context), close: () => server.close() };
}

// Shared by the sandboxes of one process, since an RSA key is slow to make.
let clientKey: ReturnType<typeof newRsaKey> | undefined;

/**
 * Registers the service as a HelseID client with one access level. The default is full, which shows the whole
 * cast.
 */
export async function persontjenestenSettings(
  origin: string,
  { helseId, folder, overrides }: Needs,
): Promise<Settings> {
  const access = overrides.PERSONTJENESTEN_ACCESS === 'restricted' ? 'restricted' : 'full';
  const { kid, privateKey, publicKey } = await (clientKey ??= newRsaKey());
  const keyFile = join(folder, 'persontjenesten-key.json');
  await writeFile(keyFile, JSON.stringify({ ...privateKey.export({ format: 'jwk' }), kid }), { mode: 0o600 });
  return {
    REGISTRY: 'persontjenesten',
    PERSONTJENESTEN_URL: origin,
    PERSONTJENESTEN_ACCESS: access,
    PERSONTJENESTEN_CLIENT_ID: helseId.registerClient({
      publicKey,
      audience: AUDIENCE,
      scopes: [scopeFor(access)],
      multiTenant: Boolean(overrides.PERSONTJENESTEN_ORGANISATION),
      consumerOrganisations: delegatingOrganisations(overrides.PERSONTJENESTEN_ORGANISATION),
    }),
    PERSONTJENESTEN_KEY_FILE: keyFile,
  };
}
