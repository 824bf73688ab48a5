import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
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

/** A temporary folder, and a function that writes a file in it and gives its path. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'persons-files-'));
  function file(name: string, content: string | Buffer): string {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  }
  return { folder, file, remove: () => rmSync(folder, { recursive: true }) };
}
