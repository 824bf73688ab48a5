/** This service as a machine client of HelseID: it gets a DPoP-bound token, and makes a proof for each call. */
import { createHash, randomUUID } from 'node:crypto';
import { exportJWK, importPKCS8, SignJWT, type JWK } from 'jose';
import * as oidc from 'openid-client';
import type { HttpRequest } from '../../platform/http/client.js';
import type { OutgoingProxy } from '../../platform/http/proxy.js';
import { errorCode, Problem } from '../../platform/problem.js';
import { registerNonsense, registerRefusal } from '../gateway.js';
import type { RegisterCredentials } from '../call-register.js';
import type { SigningKey } from '../signing-key.js';
import { createTokenCache, type IssuedToken } from '../token-cache.js';
import { helseIdFetch } from './helseid-fetch.js';

export interface HelseIdClientSettings {
  readonly issuer: string;
  readonly clientId: string;
  /** RSA or EC. It signs client assertions only; proofs have a key of their own. */
  readonly key: SigningKey;
  /** In whose name a multi-tenant client asks. A single-tenant client has its organisation from HelseID. */
  readonly organisation?: string;
  /** After a refusal, no token is asked for in this time. */
  readonly refusalPauseMs?: number;
  readonly proxy?: OutgoingProxy;
}

interface ProofKey {
  readonly pair: oidc.CryptoKeyPair;
  readonly jwk: JWK;
}

interface Connection {
  readonly config: oidc.Configuration;
  /** Remembers HelseID's nonce. */
  readonly DPoP: oidc.DPoPHandle;
}

const ASSERTION_SECONDS = 10;
const TOKEN_SECONDS_IF_UNSTATED = 60;
const ALGORITHM_BY_CURVE = new Map([
  ['prime256v1', 'ES256'],
  ['secp384r1', 'ES384'],
  ['secp521r1', 'ES512'],
]);

export function helseIdCredentials(
  settings: HelseIdClientSettings,
  scope: string,
  timeoutMs: number,
): RegisterCredentials {
  let proofKey: Promise<ProofKey> | undefined;
  const ownProofKey = (): Promise<ProofKey> => (proofKey ??= newProofKey());
  let connection: Connection | undefined;

  async function issue(): Promise<IssuedToken> {
    try {
      connection ??= await connect(settings, await ownProofKey(), timeoutMs);
      const { config, DPoP } = connection;
      const answer = await oidc.clientCredentialsGrant(config, { scope }, { DPoP });
      if (answer.token_type !== 'dpop' || !/^[!-~]+$/.test(answer.access_token)) {
        throw registerNonsense('HelseID answered without a DPoP token');
      }
      return { token: answer.access_token, expiresInSeconds: answer.expires_in ?? TOKEN_SECONDS_IF_UNSTATED };
    } catch (error) {
      // Discover anew next time, since a moved token endpoint may be the cause.
      connection = undefined;
      throw asProblem(error);
    }
  }

  const tokens = createTokenCache(issue, settings.refusalPauseMs);
  return {
    async headersFor(request) {
      const token = await tokens.get();
      return { Authorization: `DPoP ${token}`, DPoP: await proofFor(request, token, await ownProofKey()) };
    },
    forget: (headers) => tokens.forget(headers.Authorization?.slice('DPoP '.length)),
  };
}

/** ES256, because every register call signs a proof and RSA would cost nine times as much. */
async function newProofKey(): Promise<ProofKey> {
  const pair = await oidc.randomDPoPKeyPair('ES256');
  return { pair, jwk: await exportJWK(pair.publicKey) };
}

/** RFC 9449, section 4.2. openid-client makes proofs only for calls that it sends itself. */
function proofFor({ method, url }: HttpRequest, token: string, { pair, jwk }: ProofKey): Promise<string> {
  const { origin, pathname } = new URL(url);
  const ath = createHash('sha256').update(token).digest('base64url');
  return new SignJWT({ htm: method, htu: origin + pathname, ath })
    .setProtectedHeader({ typ: 'dpop+jwt', alg: 'ES256', jwk })
    .setIssuedAt()
    .setJti(randomUUID())
    .sign(pair.privateKey);
}

async function connect(
  { issuer, clientId, key, organisation, proxy }: HelseIdClientSettings,
  proofKey: ProofKey,
  timeoutMs: number,
): Promise<Connection> {
  const authentication = await clientAssertion(key, organisation);
  const config = await oidc.discovery(new URL(issuer), clientId, undefined, authentication, {
    timeout: Math.ceil(timeoutMs / 1000),
    // The library's own https check is off, since it has no exception for loopback. `helseIdFetch` checks instead.
    execute: [oidc.allowInsecureRequests],
    [oidc.customFetch]: helseIdFetch(proxy),
  });
  return { config, DPoP: oidc.getDPoPHandle(config, proofKey.pair) };
}

/** HelseID checks that the organisation has delegated to the client's owner, and puts it in `orgnr_parent`. */
function assertionDetails(organisation: string): oidc.JsonValue {
  const identifier = { system: 'urn:oid:1.0.6523', type: 'ENH', value: `NO:ORGNR:${organisation}` };
  return [{ type: 'helseid_authorization', practitioner_role: { organization: { identifier } } }];
}

async function clientAssertion(
  { key, kid, alg }: SigningKey,
  organisation?: string,
): Promise<oidc.ClientAuth> {
  const algorithm = alg ?? ALGORITHM_BY_CURVE.get(key.asymmetricKeyDetails?.namedCurve ?? '') ?? 'RS256';
  const pem = key.export({ type: 'pkcs8', format: 'pem' }).toString();
  const privateKey = await importPKCS8(pem, algorithm).catch(() => {
    throw registerRefusal('the key in PERSONTJENESTEN_KEY_FILE is not RSA or EC, or does not fit its alg');
  });
  return oidc.PrivateKeyJwt(
    { key: privateKey, kid },
    {
      [oidc.modifyAssertion](header, payload) {
        header.typ = 'client-authentication+jwt';
        payload.exp = Number(payload.iat) + ASSERTION_SECONDS;
        if (organisation !== undefined) payload.assertion_details = assertionDetails(organisation);
      },
    },
  );
}

/** The library's errors hold whole requests and answers, tokens included. Only codes are kept. */
function asProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  if (error instanceof oidc.ClientError && error.cause instanceof Problem) return error.cause;
  if (error instanceof oidc.ResponseBodyError) {
    const code = /^[a-z_]{1,40}$/.test(error.error) ? error.error : 'no error code';
    const cause = /HID-\d{4}/.exec(error.error_description ?? '')?.[0];
    return registerRefusal(`HelseID answered ${error.status} (${cause ? `${code}, ${cause}` : code})`);
  }
  if (error instanceof oidc.WWWAuthenticateChallengeError) {
    return registerRefusal(`HelseID answered ${error.status}`);
  }
  if (error instanceof oidc.ClientError && error.cause instanceof Response) {
    return registerNonsense(`HelseID's ${error.cause.status} answer is unreadable`);
  }
  return registerNonsense(`no token could be had from HelseID: ${errorCode(error)}`);
}
