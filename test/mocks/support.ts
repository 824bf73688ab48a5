import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { SignJWT } from 'jose';

export const rsaKeys = () => generateKeyPairSync('rsa', { modulusLength: 2048 });
export const now = () => Math.floor(Date.now() / 1000);

/** A client assertion made with jose, which shares no code with the mocks' own signing. */
export function assertion(key, header, claims) {
  return new SignJWT({ iat: now(), exp: now() + 60, jti: randomUUID(), ...claims })
    .setProtectedHeader({ alg: 'RS256', ...header })
    .sign(key);
}

export async function postForm(url: string, form: Record<string, string>, headers = {}) {
  const response = await fetch(url, { method: 'POST', headers, body: new URLSearchParams(form) });
  return { status: response.status, headers: response.headers, body: await response.json() };
}
