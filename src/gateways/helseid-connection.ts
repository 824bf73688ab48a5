/** What every client of HelseID needs: discovery, a signed assertion, and errors that quote nothing. */
import { importPKCS8 } from 'jose';
import * as oidc from 'openid-client';
import type { OutgoingProxy } from '../platform/http/proxy.js';
import { errorCode, Problem } from '../platform/problem.js';
import { registerNonsense, registerRefusal } from './gateway.js';
import { helseIdFetch } from './persontjenesten/helseid-fetch.js';
import type { SigningKey } from './signing-key.js';

export interface HelseIdClient {
  readonly issuer: string;
  readonly clientId: string;
  /** RSA or EC. It signs client assertions only; proofs have a key of their own. */
  readonly key: SigningKey;
  /** In whose name a multi-tenant client asks. A single-tenant client has its organisation from HelseID. */
  readonly organisation?: string;
  readonly proxy?: OutgoingProxy;
}

export interface Connection {
  readonly config: oidc.Configuration;
  /** Remembers HelseID's nonce. */
  readonly DPoP: oidc.DPoPHandle;
}

const ASSERTION_SECONDS = 10;
const ALGORITHM_BY_CURVE = new Map([
  ['prime256v1', 'ES256'],
  ['secp384r1', 'ES384'],
  ['secp521r1', 'ES512'],
]);

/** `keySetting` names the setting that holds the key, for the error if it cannot be used. */
export async function connect(
  { issuer, clientId, key, organisation, proxy }: HelseIdClient,
  proofKey: oidc.CryptoKeyPair,
  timeoutMs: number,
  keySetting: string,
): Promise<Connection> {
  const authentication = await clientAssertion(key, keySetting, organisation);
  const config = await oidc.discovery(new URL(issuer), clientId, undefined, authentication, {
    timeout: Math.ceil(timeoutMs / 1000),
    // The library's own https check is off, since it has no exception for loopback. `helseIdFetch` checks instead.
    execute: [oidc.allowInsecureRequests],
    [oidc.customFetch]: helseIdFetch(proxy),
  });
  return { config, DPoP: oidc.getDPoPHandle(config, proofKey) };
}

/** HelseID checks that the organisation has delegated to the client's owner, and puts it in `orgnr_parent`. */
function assertionDetails(organisation: string): oidc.JsonValue {
  const identifier = { system: 'urn:oid:1.0.6523', type: 'ENH', value: `NO:ORGNR:${organisation}` };
  return [{ type: 'helseid_authorization', practitioner_role: { organization: { identifier } } }];
}

async function clientAssertion(
  { key, kid, alg }: SigningKey,
  keySetting: string,
  organisation?: string,
): Promise<oidc.ClientAuth> {
  const algorithm = alg ?? ALGORITHM_BY_CURVE.get(key.asymmetricKeyDetails?.namedCurve ?? '') ?? 'RS256';
  const pem = key.export({ type: 'pkcs8', format: 'pem' }).toString();
  const privateKey = await importPKCS8(pem, algorithm).catch(() => {
    throw registerRefusal(`the key in ${keySetting} is not RSA or EC, or does not fit its alg`);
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
export function helseIdProblem(error: unknown): Problem {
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
