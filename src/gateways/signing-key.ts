import { createPrivateKey, type JsonWebKey, type KeyObject } from 'node:crypto';

/** The private key with which we identify ourselves to a token service. */
export interface SigningKey {
  readonly key: KeyObject;
  readonly kid?: string;
  /** Set when the JWK names one. */
  readonly alg?: string;
}

/** A PEM that has passed through a variable or a form has `\n`, spaces or nothing where its lines ended. */
function withLineEnds(pem: string): string {
  return pem
    .replace(/\\[rn]/g, '\n')
    .replace(
      /(-----BEGIN [A-Z ]+-----)([^-]+)(-----END [A-Z ]+-----)/g,
      (_, begin: string, body: string, end: string) =>
        `\n${begin}\n${body.replace(/\s/g, '').replace(/.{1,64}/g, '$&\n')}${end}\n`,
    );
}

/** Reads a private JWK or PEM. The errors of the parsers are dropped, since they can quote the key. */
export function readSigningKey(text: string): SigningKey | undefined {
  const trimmed = text.trim();
  try {
    if (!trimmed.startsWith('{')) return { key: createPrivateKey(withLineEnds(trimmed)) };
    const jwk = JSON.parse(trimmed) as JsonWebKey & { kid?: string; alg?: string };
    return { key: createPrivateKey({ key: jwk, format: 'jwk' }), kid: jwk.kid, alg: jwk.alg };
  } catch {
    return undefined;
  }
}
