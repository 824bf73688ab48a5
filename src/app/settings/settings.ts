/** The settings of `serve`, read once. docs/settings.md describes them, and a test checks that the two agree. */
import { isIP } from 'node:net';
import { z } from 'zod';
import type { AuthSettings } from '../../access/helseid/authenticate.js';
import type { LoginClient } from '../../officer/login/helseid.js';
import type { OutgoingProxy } from '../../platform/http/proxy.js';
import { parseEnvironment, type Environment } from './environment.js';
import {
  baseUrl,
  choice,
  eachEntry,
  integer,
  list,
  missing,
  organisations,
  required,
  url,
  whenRead,
} from './fields.js';
import { officerSchema } from './officer.js';
import { proxySchema } from './proxy.js';
import { registrySchema, registrySettings, type RegistrySettings } from './registries.js';
import { storageSchemas, type StorageSettings } from './storage.js';

export interface Settings extends StorageSettings {
  /** Without a trailing slash. */
  readonly publicUrl: string;
  readonly host: string;
  readonly port: number;
  readonly metricsPort?: number;
  readonly trustedProxies: readonly string[];
  readonly proxy?: OutgoingProxy;
  readonly logLevel: string;
  /** Absent when records are kept for ever. */
  readonly auditRetentionDays?: number;
  /** From `ServiceOptions`. No variable sets it. */
  readonly adoptTestLog?: boolean;
  readonly auth: AuthSettings;
  readonly keyCooldownMs: number;
  /** Empty when there is an `organisationsFile`. */
  readonly organisations: ReadonlySet<string> | '*';
  readonly organisationsFile?: string;
  /** Absent when the officer's page is off. */
  readonly officer?: LoginClient;
  readonly sfmSuppliers: ReadonlySet<string> | '*';
  readonly sfmIfMatch: 'optional' | 'required';
  readonly numberInUrl: 'refuse' | 'allow';
  readonly ratePerMinute: number;
  /** Absent when the user brings a gateway. */
  readonly registry?: RegistrySettings;
  readonly registerTimeoutMs: number;
  readonly placeSearchMs: number;
  readonly maxConcurrent: number;
  readonly breakerPauseMs: number;
  readonly feedPollMs: number;
}

const NHN_SFM_CLAIMS = ['nhn:sfm:journal-id', 'e-helse:sfm.api/client/claims/sfm-id'];
const HOUR_MS = 3_600_000;

function isSubnet(text: string): boolean {
  const [, address = '', bits = '1'] = /^([^/]+)(?:\/(\d+))?$/.exec(text) ?? [];
  return isIP(address) !== 0 && Number(bits) >= 1 && Number(bits) <= (isIP(address) === 4 ? 32 : 128);
}

const port = integer(0, 65_535);

const service = z
  .object({
    PUBLIC_URL: url('the URL at which clients reach this service'),
    HOST: z.string().default('127.0.0.1'),
    PORT: port.default(8080),
    METRICS_PORT: port.optional(),
    TRUSTED_PROXIES: list
      .transform(eachEntry(isSubnet, 'IP addresses or subnets, with commas between them'))
      .default([]),
    LOG_LEVEL: choice('info', 'trace', 'debug', 'warn', 'error', 'fatal', 'silent'),
    AUDIT_RETENTION_DAYS: integer(30, 36_500).optional(),
    HELSEID_KEY_COOLDOWN_MS: integer(0, HOUR_MS).default(30_000),
    ALLOWED_ORGANISATIONS: organisations(z.string()).optional(),
    ORGANISATIONS_FILE: z.string().optional(),
    SFM_SUPPLIERS: organisations(z.string().default('')),
    SFM_IF_MATCH: choice('optional', 'required'),
    NUMBER_IN_URL: choice('refuse', 'allow'),
    RATE_LIMIT_PER_MINUTE: integer(0, 1_000_000_000).default(6000),
    REGISTRY_TIMEOUT_MS: integer(1, 120_000).default(5000),
    PLACE_SEARCH_MS: integer(0, 10_000).default(500),
    REGISTRY_MAX_CONCURRENT: integer(1, 10_000).default(128),
    REGISTRY_BREAKER_PAUSE_MS: integer(0, HOUR_MS).default(5000),
    FEED_POLL_MS: integer(10, HOUR_MS).default(60_000),
  })
  // Port 0 asks for any free port, so both may have it.
  .refine((env) => !env.METRICS_PORT || env.METRICS_PORT !== env.PORT, {
    path: ['METRICS_PORT'],
    error: 'must differ from PORT.',
    when: whenRead('PORT', 'METRICS_PORT'),
  })
  .refine((env) => env.ALLOWED_ORGANISATIONS ?? env.ORGANISATIONS_FILE, {
    path: ['ALLOWED_ORGANISATIONS'],
    error: missing(
      'the organisation numbers that may look people up, with commas, or *. Or set ORGANISATIONS_FILE in its place',
    ),
    when: whenRead('ALLOWED_ORGANISATIONS'),
  })
  // With both, an operator could strike a clinic from the one that is not in use.
  .refine((env) => !(env.ALLOWED_ORGANISATIONS && env.ORGANISATIONS_FILE), {
    path: ['ORGANISATIONS_FILE'],
    error: 'takes the place of ALLOWED_ORGANISATIONS. Set only one of them.',
    when: whenRead('ALLOWED_ORGANISATIONS'),
  })
  .transform((env) => ({
    publicUrl: baseUrl(env.PUBLIC_URL),
    host: env.HOST,
    port: env.PORT,
    metricsPort: env.METRICS_PORT,
    trustedProxies: env.TRUSTED_PROXIES,
    logLevel: env.LOG_LEVEL,
    auditRetentionDays: env.AUDIT_RETENTION_DAYS,
    keyCooldownMs: env.HELSEID_KEY_COOLDOWN_MS,
    organisations: env.ALLOWED_ORGANISATIONS ?? new Set<string>(),
    organisationsFile: env.ORGANISATIONS_FILE,
    sfmSuppliers: env.SFM_SUPPLIERS,
    sfmIfMatch: env.SFM_IF_MATCH,
    numberInUrl: env.NUMBER_IN_URL,
    ratePerMinute: env.RATE_LIMIT_PER_MINUTE,
    registerTimeoutMs: env.REGISTRY_TIMEOUT_MS,
    placeSearchMs: env.PLACE_SEARCH_MS,
    maxConcurrent: env.REGISTRY_MAX_CONCURRENT,
    breakerPauseMs: env.REGISTRY_BREAKER_PAUSE_MS,
    feedPollMs: env.FEED_POLL_MS,
  }));

const auth = z
  .object({
    HELSEID_ISSUER: url("HelseID's issuer URL, exactly as tokens have it"),
    HELSEID_AUDIENCE: required("this API's name in HelseID")
      .regex(/^[\w.:/-]*$/, 'may hold only letters, digits and . : / _ -')
      .refine((name) => name !== 'e-helse:sfm.api', "is the real SFM's. Register an audience of your own."),
    HELSEID_SCHEME: choice('dpop', 'bearer'),
    DPOP_MAX_AGE_SECONDS: integer(1, 300).default(15),
    DPOP_MAX_AHEAD_SECONDS: integer(0, 60).default(5),
    SYNTHETIC_NUMBERS: choice('false', 'true'),
    SFM_ID_CLAIMS: list.default(NHN_SFM_CLAIMS),
  })
  .transform((env): AuthSettings => ({
    issuer: env.HELSEID_ISSUER,
    audience: env.HELSEID_AUDIENCE,
    scheme: env.HELSEID_SCHEME,
    proofWindow: { maxAgeSeconds: env.DPOP_MAX_AGE_SECONDS, maxAheadSeconds: env.DPOP_MAX_AHEAD_SECONDS },
    numbers: { synthetic: env.SYNTHETIC_NUMBERS === 'true' },
    sfmIdClaims: env.SFM_ID_CLAIMS,
  }));

const commonSchemas = { service, ...storageSchemas, auth, proxy: proxySchema, officer: officerSchema };

/** Throws a `SettingsError` that lists every fault. */
export function readSettings(env: Environment): Settings & { readonly registry: RegistrySettings } {
  const { service, registry, ...rest } = parseEnvironment(env, {
    ...commonSchemas,
    registry: registrySchema,
  });
  const shared = {
    timeoutMs: service.registerTimeoutMs,
    issuer: rest.auth.issuer,
    breakerPauseMs: service.breakerPauseMs,
    proxy: rest.proxy,
  };
  return { ...service, ...rest, registry: registrySettings(registry, shared) };
}

/** For a user who brings a gateway: `REGISTRY` and the registers' own variables are not read. */
export function readSettingsWithoutRegistry(env: Environment): Settings {
  const { service, ...rest } = parseEnvironment(env, commonSchemas);
  return { ...service, ...rest };
}
