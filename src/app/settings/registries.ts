/** The settings of each register. `openGateway` in ../gateways.ts turns them into a gateway. */
import { z } from 'zod';
import type { FregSettings } from '../../gateways/freg/freg-gateway.js';
import type { PersontjenestenSettings } from '../../gateways/persontjenesten/persontjenesten-gateway.js';
import { readSigningKey, type SigningKey } from '../../gateways/signing-key.js';
import type { OutgoingProxy } from '../../platform/http/proxy.js';
import type { Environment } from './environment.js';
import {
  choice,
  keyText,
  missing,
  optional,
  ORGANISATION_NUMBER,
  refuse,
  required,
  url,
  whenRead,
} from './fields.js';

/** What a register shares with the rest of the service. */
interface Shared {
  readonly timeoutMs: number;
  readonly breakerPauseMs: number;
  readonly proxy?: OutgoingProxy;
}

export type RegistrySettings = Shared &
  (
    | ({ readonly kind: 'freg' } & FregSettings)
    | ({ readonly kind: 'persontjenesten' } & PersontjenestenSettings)
  );

export const signingKey = keyText.transform(
  (text, context) =>
    readSigningKey(text) ?? refuse(context, 'must hold a private key, as a JWK or as unencrypted PEM.'),
);

const organisation = z.string().regex(ORGANISATION_NUMBER, 'must be a nine-digit organisation number.');

const freg = z
  .object({
    REGISTRY: z.literal('freg'),
    FREG_URL: url("the package's base URL, up to and including v1").regex(
      /\/v1\/*$/,
      "must be the package's whole base URL, ending in /v1.",
    ),
    FREG_PACKAGE: choice('med-hjemmel', 'uten-hjemmel'),
    MASKINPORTEN_ISSUER: url("Maskinporten's issuer URL"),
    MASKINPORTEN_CLIENT_ID: required('the id of your Maskinporten client'),
    MASKINPORTEN_KEY_FILE: signingKey.refine(
      ({ key }) => (key.asymmetricKeyDetails?.modulusLength ?? 0) >= 2048,
      'must hold an RSA key of at least 2048 bits.',
    ),
    MASKINPORTEN_KEY_ID: optional,
    MASKINPORTEN_CONSUMER_ORG: organisation.optional(),
  })
  .refine((env) => env.MASKINPORTEN_KEY_ID ?? env.MASKINPORTEN_KEY_FILE.kid, {
    path: ['MASKINPORTEN_KEY_ID'],
    error: 'is missing, and the key file has no kid. Set it to the id of the registered key.',
    when: whenRead('MASKINPORTEN_KEY_FILE'),
  });

const persontjenesten = z.object({
  REGISTRY: z.literal('persontjenesten'),
  PERSONTJENESTEN_URL: url("Persontjenesten's host, as a URL"),
  PERSONTJENESTEN_CLIENT_ID: required('the id of your HelseID client'),
  PERSONTJENESTEN_KEY_FILE: signingKey,
  PERSONTJENESTEN_KEY_ID: optional,
  PERSONTJENESTEN_ORGANISATION: organisation.optional(),
  PERSONTJENESTEN_ACCESS: choice('restricted', 'full'),
  PERSONTJENESTEN_RESTRICTED_PARTS: choice('open', 'all'),
});

const NAMES = 'freg or persontjenesten';

function withRegistryInLowerCase(env: Environment): Environment {
  return new Proxy(env, {
    get: (_, name: string) => (name === 'REGISTRY' ? env[name]?.toLowerCase() : env[name]),
  });
}

export const registrySchema = z.preprocess(
  withRegistryInLowerCase,
  z.discriminatedUnion('REGISTRY', [freg, persontjenesten], {
    error: ({ input }) => ((input as Environment).REGISTRY ? `must be ${NAMES}.` : missing(NAMES)),
  }),
);

function withKeyId(key: SigningKey, kid = key.kid): SigningKey {
  return { ...key, kid };
}

/** `issuer` is HelseID's. */
export function registrySettings(
  env: z.output<typeof registrySchema>,
  { issuer, ...shared }: Shared & { readonly issuer: string },
): RegistrySettings {
  switch (env.REGISTRY) {
    case 'freg':
      return {
        kind: 'freg',
        url: env.FREG_URL,
        package: env.FREG_PACKAGE,
        maskinporten: {
          issuer: env.MASKINPORTEN_ISSUER,
          clientId: env.MASKINPORTEN_CLIENT_ID,
          key: withKeyId(env.MASKINPORTEN_KEY_FILE, env.MASKINPORTEN_KEY_ID),
          consumerOrg: env.MASKINPORTEN_CONSUMER_ORG,
        },
        ...shared,
      };
    case 'persontjenesten':
      return {
        kind: 'persontjenesten',
        url: env.PERSONTJENESTEN_URL,
        access: env.PERSONTJENESTEN_ACCESS,
        restrictedParts: env.PERSONTJENESTEN_RESTRICTED_PARTS,
        issuer,
        clientId: env.PERSONTJENESTEN_CLIENT_ID,
        key: withKeyId(env.PERSONTJENESTEN_KEY_FILE, env.PERSONTJENESTEN_KEY_ID),
        organisation: env.PERSONTJENESTEN_ORGANISATION,
        ...shared,
      };
  }
}
