import { createSecretKey, hkdfSync, type KeyObject } from 'node:crypto';

export interface DerivedKey {
  /** Names the service key in stored records without telling anything about it. */
  readonly id: string;
  readonly key: KeyObject;
}

/** Newest first. New data uses the first; the rest open what they once sealed. */
export type KeyRing = readonly [DerivedKey, ...DerivedKey[]];

function derive(serviceKey: Buffer, purpose: string, length: number): Buffer {
  return Buffer.from(hkdfSync('sha256', serviceKey, '', `freg-fhir ${purpose}`, length));
}

export function keyRing(
  serviceKeys: readonly Buffer[],
  purpose: 'audit' | 'cursor' | 'officer' | 'watch',
): KeyRing {
  const [newest, ...older] = serviceKeys.map((serviceKey) => ({
    id: derive(serviceKey, 'key id', 4).toString('hex'),
    key: createSecretKey(derive(serviceKey, purpose, 32)),
  }));
  if (newest === undefined) throw new Error('At least one service key is needed');
  return [newest, ...older];
}
