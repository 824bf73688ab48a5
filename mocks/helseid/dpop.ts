import {
  generateKeyPairSync,
  createPublicKey,
  randomUUID,
  type JsonWebKey,
  type KeyObject,
} from 'node:crypto';
import { calculateJwkThumbprint, EmbeddedJWK, jwtVerify, type JWTPayload } from 'jose';
import { nowInSeconds, sha256, signJwt, type Claims } from '../common/jwt.js';

/** What HelseID accepts for proofs and client assertions. */
export const ALGORITHMS = ['RS', 'PS', 'ES'].flatMap((family) =>
  [256, 384, 512].map((bits) => `${family}${bits}`),
);

const ALGORITHM_BY_CURVE: Record<string, string> = { 'P-256': 'ES256', 'P-384': 'ES384', 'P-521': 'ES512' };

export interface ProofKey {
  alg: string;
  privateKey: KeyObject;
  jwk: JsonWebKey;
  /** The thumbprint that a token's `cnf.jkt` must hold. */
  jkt: string;
}

export interface ProofTarget {
  method: string;
  url: string;
  accessToken?: string;
}

/** Wraps an RSA or EC private key, or makes a new ES256 one. */
export async function proofKey(
  privateKey: KeyObject = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey,
): Promise<ProofKey> {
  const jwk = createPublicKey(privateKey).export({ format: 'jwk' });
  const alg = ALGORITHM_BY_CURVE[jwk.crv ?? ''] ?? 'RS256';
  return { alg, privateKey, jwk, jkt: await calculateJwkThumbprint(jwk) };
}

/** A DPoP proof (RFC 9449). `changes` are merged last, and undefined removes a member. */
export function makeProof(
  key: ProofKey,
  { method, url, accessToken }: ProofTarget,
  changes: { header?: Claims; claims?: Claims; signWith?: KeyObject } = {},
): string {
  const claims = {
    jti: randomUUID(),
    htm: method,
    htu: url.replace(/[?#].*/s, ''),
    iat: nowInSeconds(),
    ath: accessToken && sha256(accessToken),
  };
  return signJwt(
    { typ: 'dpop+jwt', alg: key.alg, jwk: key.jwk, ...changes.header },
    { ...claims, ...changes.claims },
    changes.signWith ?? key.privateKey,
  );
}

/** Checks a proof against its request, or throws the reason. Single use is the caller's business. */
export async function verifyProof(
  proof: string,
  { method, url, accessToken }: ProofTarget,
): Promise<{ jkt: string; jti: string; claims: JWTPayload }> {
  const { payload, protectedHeader } = await jwtVerify(proof, EmbeddedJWK, {
    typ: 'dpop+jwt',
    algorithms: ALGORITHMS,
    maxTokenAge: 10,
    clockTolerance: 5,
  });
  if (typeof payload.jti !== 'string' || payload.jti === '') throw new Error('jti is missing');
  if (payload.htm !== method) throw new Error(`htm must be ${method}`);
  if (payload.htu !== url) throw new Error(`htu must be ${url}`);
  if (accessToken && payload.ath !== sha256(accessToken)) throw new Error('ath is not the hash of the token');
  return { jkt: await calculateJwkThumbprint(protectedHeader.jwk ?? {}), jti: payload.jti, claims: payload };
}
