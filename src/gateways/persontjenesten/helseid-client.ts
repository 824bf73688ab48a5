/** This service as a machine client of HelseID: it gets a DPoP-bound token, and makes a proof for each call. */
import { createHash, randomUUID } from 'node:crypto';
import { exportJWK, SignJWT, type JWK } from 'jose';
import * as oidc from 'openid-client';
import type { HttpRequest } from '../../platform/http/client.js';
import { registerNonsense } from '../gateway.js';
import type { RegisterCredentials } from '../call-register.js';
import { createTokenCache, type IssuedToken } from '../token-cache.js';
import { connect, helseIdProblem, type Connection, type HelseIdClient } from '../helseid-connection.js';

export interface HelseIdClientSettings extends HelseIdClient {
  /** After a refusal, no token is asked for in this time. */
  readonly refusalPauseMs?: number;
}

interface ProofKey {
  readonly pair: oidc.CryptoKeyPair;
  readonly jwk: JWK;
}

const TOKEN_SECONDS_IF_UNSTATED = 60;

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
      connection ??= await connect(
        settings,
        (await ownProofKey()).pair,
        timeoutMs,
        'PERSONTJENESTEN_KEY_FILE',
      );
      const { config, DPoP } = connection;
      const answer = await oidc.clientCredentialsGrant(config, { scope }, { DPoP });
      if (answer.token_type !== 'dpop' || !/^[!-~]+$/.test(answer.access_token)) {
        throw registerNonsense('HelseID answered without a DPoP token');
      }
      return { token: answer.access_token, expiresInSeconds: answer.expires_in ?? TOKEN_SECONDS_IF_UNSTATED };
    } catch (error) {
      // Discover anew next time, since a moved token endpoint may be the cause.
      connection = undefined;
      throw helseIdProblem(error);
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
