import {
  constants,
  createHash,
  createHmac,
  createPublicKey,
  generateKeyPair,
  KeyObject,
  randomUUID,
  sign,
  type JsonWebKey,
} from 'node:crypto';
import { promisify } from 'node:util';
import { LRUCache } from 'lru-cache';
import { InputError } from './input.js';

export type Claims = Record<string, unknown>;

export interface SigningKey {
  kid: string;
  privateKey: KeyObject;
  publicKey: KeyObject;
}

/** A key object, a JWK or PEM text. */
export type PublicKeyInput = KeyObject | JsonWebKey | string;

export const nowInSeconds = (): number => Math.floor(Date.now() / 1000);
export const sha256 = (text: string): string => createHash('sha256').update(text).digest('base64url');

export async function newRsaKey(): Promise<SigningKey> {
  return { kid: randomUUID(), ...(await promisify(generateKeyPair)('rsa', { modulusLength: 2048 })) };
}

export function toPublicKey(key: PublicKeyInput): KeyObject {
  if (key instanceof KeyObject) return key.type === 'public' ? key : createPublicKey(key);
  try {
    return createPublicKey(typeof key === 'string' ? key : { key, format: 'jwk' });
  } catch {
    throw new InputError('publicKey cannot be read as a JWK or as PEM.');
  }
}

/**
 * Signs exactly what it is given. JOSE libraries rightly refuse to make the broken tokens that
 * tests need, such as one without `alg`.
 */
export function signJwt(header: Claims, payload: unknown, key: KeyObject): string {
  const input = [header, payload]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  return `${input}.${signature(String(header.alg), Buffer.from(input), key).toString('base64url')}`;
}

function signature(alg: string, input: Buffer, key: KeyObject): Buffer {
  if (alg === 'none') return Buffer.alloc(0);
  const hash = `sha${/(384|512)$/.exec(alg)?.[0] ?? '256'}`;
  if (key.type === 'secret') return createHmac(hash, key).update(input).digest();
  const pss = { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: constants.RSA_PSS_SALTLEN_DIGEST };
  return sign(hash, input, { key, dsaEncoding: 'ieee-p1363', ...(alg.startsWith('PS') && pss) });
}

/** Returns a check that is true the first time it sees an id, for assertions and proofs. */
export function singleUse(): (id: string) => boolean {
  const seen = new LRUCache<string, true>({ maxSize: 200_000, sizeCalculation: () => 1 });
  return (id) => {
    if (seen.has(id)) return false;
    seen.set(id, true);
    return true;
  };
}
