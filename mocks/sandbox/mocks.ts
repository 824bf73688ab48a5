import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { serveMock } from '../common/http.js';
import { InputError } from '../common/input.js';
import { newRsaKey } from '../common/jwt.js';
import type { Caller } from '../helseid/callers.js';
import { organisations } from '../helseid/claims.js';
import { HelseId } from '../helseid/helseid.js';
import { Maskinporten } from '../maskinporten/maskinporten.js';
import { castDocuments } from '../persons/cast.js';
import type { PersonDocument } from '../persons/document.js';
import { Register } from '../register/register.js';
import { usesBearer } from './addresses.js';
import { callerFetch, type CallerFetch } from './caller-fetch.js';
import { maskinportenClientKey, registries, type RegistryName } from './registries.js';
import type { Settings } from './registry-context.js';

/** It is the same in every run, since a database can outlast the mocks, and the service refuses a key that its log does not know. */
export const PUBLIC_SERVICE_KEY = Buffer.from('the public key of the sandbox, for invented people').toString(
  'base64',
);

export interface MockOptions {
  /** Replaces the cast. */
  persons?: readonly PersonDocument[];
  /** `freg` when left out. */
  registry?: RegistryName;
  /** Plain bearer tokens in place of DPoP, for curl and Postman. */
  bearer?: boolean;
  /** Overrides the service's settings. */
  env?: Settings;
}

export interface Mocks {
  /** Every setting of `serve` except `PUBLIC_URL`, `PORT` and `DATABASE_URL`. */
  env: Settings;
  register: Register;
  helseId: HelseId;
  maskinporten: Maskinporten;
  /** A private folder that is removed at stop. */
  folder: string;
  /** Give `publicUrl` when the service's `PUBLIC_URL` is not where it listens. */
  as(caller: Caller, baseUrl: string, publicUrl?: string): CallerFetch;
  /** Restores persons, faults and recorded calls. */
  reset(): void;
  stop(): Promise<void>;
}

/** Everything around the service, on free loopback ports: a register, Maskinporten and HelseID. */
export async function startMocks(options: MockOptions = {}): Promise<Mocks> {
  const { persons = castDocuments, registry = 'freg', env: overrides = {} } = options;
  const startRegistry = Object.hasOwn(registries, registry) ? registries[registry] : undefined;
  if (!startRegistry) {
    throw new InputError(
      `There is no mock of ${registry}. Use one of: ${Object.keys(registries).join(', ')}.`,
    );
  }
  // Both keys are made on other threads, while this one loads the persons into the register.
  const keys = Promise.all([newRsaKey(), maskinportenClientKey()]);
  const register = new Register(persons);
  const folder = await mkdtemp(join(tmpdir(), 'freg-fhir-'));
  const running: { close(): Promise<void> }[] = [];

  async function stop(): Promise<void> {
    await Promise.all(running.map((server) => server.close()));
    await rm(folder, { recursive: true, force: true });
  }

  async function keep<Server extends (typeof running)[number]>(starting: Promise<Server>): Promise<Server> {
    try {
      const server = await starting;
      running.push(server);
      return server;
    } catch (error) {
      await stop();
      throw error;
    }
  }

  const { mock: helseId } = await keep(serveMock(async (origin) => new HelseId(origin, (await keys)[0])));
  const { mock: maskinporten } = await keep(serveMock((origin) => new Maskinporten(`${origin}/`)));
  const api = await keep(startRegistry({ register, helseId, maskinporten, folder, overrides }));

  const env: Settings = {
    SERVICE_KEY: PUBLIC_SERVICE_KEY,
    HELSEID_ISSUER: helseId.issuer,
    HELSEID_AUDIENCE: helseId.audience,
    HELSEID_SCHEME: options.bearer ? 'bearer' : 'dpop',
    ...(!overrides.ORGANISATIONS_FILE && {
      ALLOWED_ORGANISATIONS: [organisations.clinic, organisations.otherClinic].join(','),
    }),
    SFM_SUPPLIERS: organisations.supplier,
    SYNTHETIC_NUMBERS: 'true',
    // Limits and pauses are off, so that a test sees a fault, its end or a new key on the very next call.
    RATE_LIMIT_PER_MINUTE: '0',
    REGISTRY_BREAKER_PAUSE_MS: '0',
    HELSEID_KEY_COOLDOWN_MS: '0',
    PLACE_SEARCH_MS: '0',
    FEED_POLL_MS: '250',
    REGISTRY: registry,
    ...api.env,
    ...overrides,
  };

  return {
    env,
    register,
    helseId,
    maskinporten,
    folder,
    as: (caller, url, publicUrl = url) =>
      callerFetch(helseId, caller, { url, publicUrl, bearer: usesBearer(env) }),
    reset() {
      register.reset();
      helseId.reset();
      maskinporten.reset();
    },
    stop,
  };
}
