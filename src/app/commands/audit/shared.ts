import { recordAt, type ChainHead } from '../../../audit/chain.js';
import type { Store } from '../../../platform/database/store.js';

/**
 * A record can be read a moment before it is on disk, and a crash in that moment gives its number to another.
 * So a head is printed, and a record exported, only once it is on disk.
 */
export async function waitForDisk({ db, lateSync }: Store, head: ChainHead): Promise<void> {
  if (head.seq > 0) await lateSync?.waitAsReader(recordAt(db, head));
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function listed(faults: readonly string[]): string {
  return faults.map((fault) => `\n- ${fault}`).join('');
}
