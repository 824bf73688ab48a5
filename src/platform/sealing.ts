/** Encrypts a value that leaves the process, so that nobody without the service key can read it or make one. */
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import type { DerivedKey } from './service-keys.js';

const IV_BYTES = 12;
const TAG_BYTES = 16;

/** The result is base64, and opens only with the same `context`. */
export function sealValue({ key }: DerivedKey, context: string, value: unknown): string {
  const iv = randomBytes(IV_BYTES);
  const cipher = createCipheriv('aes-256-gcm', key, iv).setAAD(Buffer.from(context));
  const text = Buffer.concat([cipher.update(JSON.stringify(value)), cipher.final()]);
  return Buffer.concat([iv, cipher.getAuthTag(), text]).toString('base64');
}

/** `undefined` alike for another key, another context and a changed text. */
export function openValue<Value>({ key }: DerivedKey, context: string, text: string): Value | undefined {
  const sealed = Buffer.from(text, 'base64');
  try {
    const decipher = createDecipheriv('aes-256-gcm', key, sealed.subarray(0, IV_BYTES), {
      authTagLength: TAG_BYTES,
    })
      .setAAD(Buffer.from(context))
      .setAuthTag(sealed.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
    const plain = Buffer.concat([decipher.update(sealed.subarray(IV_BYTES + TAG_BYTES)), decipher.final()]);
    return JSON.parse(plain.toString()) as Value;
  } catch {
    return undefined;
  }
}
