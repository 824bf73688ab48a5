/** Checks the whole chain. A cut-off end leaves a chain that holds, so only a head from an earlier time can show it. */
import type { KeyRing } from '../platform/service-keys.js';
import { Breaks } from './breaks.js';
import { readHead, type ChainHead } from './chain.js';
import { checkedRows } from './checked-rows.js';
import { lastCheckpoint, lastVerification, type Checkpoint, type Readable } from './signed-heads.js';

export interface Verification {
  readonly head: ChainHead;
  readonly records: number;
  readonly checkpoint?: Checkpoint;
  /** A sentence for each break. */
  readonly faults: readonly string[];
  /** The head that was given is in the log, so nothing up to it has been cut off. */
  readonly endChecked: boolean;
}

/** `found` is the hash that its record has now. One that is pruned or missing has none. */
function faultOfEnd(earlier: ChainHead, source: string, head: ChainHead, found?: string): string | undefined {
  if (earlier.seq > head.seq)
    return `The log ends at record ${head.seq}, but reached ${earlier.seq} according to ${source}: its end has been cut off.`;
  if (found === undefined || found === earlier.hash) return undefined;
  return `Record ${earlier.seq} is not the one that ${source} names: the log has been cut and continued.`;
}

function faultOfStart(checkpoint: Checkpoint | undefined, first: number | undefined): string | undefined {
  if (checkpoint === undefined || (first !== undefined && first > checkpoint.seq)) return undefined;
  // Pruning always leaves a record of itself, so it never empties the log.
  const now = first === undefined ? 'is empty now' : `starts at record ${first} now`;
  return `The log was pruned up to record ${checkpoint.seq}, but ${now}: it has been emptied or replaced.`;
}

export async function verifyChain(
  store: Readable,
  keys: KeyRing,
  { earlier, onProgress }: { earlier?: ChainHead; onProgress?: (done: number, total: number) => void } = {},
): Promise<Verification> {
  // These are read before the head, so that none of them can be newer than it.
  const stored = await lastVerification(store, keys, { withoutBreaks: true });
  const checkpoint = await lastCheckpoint(store, keys);
  const head = await readHead(store.searches);

  const breaks = new Breaks();
  const hashes = new Map(checkpoint && [[checkpoint.seq, checkpoint.hash]]);
  let records = 0;
  let first: number | undefined;
  for await (const page of checkedRows(store, keys, { end: head.seq })) {
    for (const { row, fault } of page) {
      if (fault) breaks.add(fault);
      if (row.seq === earlier?.seq || row.seq === stored?.seq) hashes.set(row.seq, row.hash);
    }
    first ??= page[0]?.row.seq;
    records += page.length;
    onProgress?.(records, head.seq - (checkpoint?.seq ?? 0));
  }

  const ofEnd =
    (earlier && faultOfEnd(earlier, 'the head that you gave', head, hashes.get(earlier.seq))) ??
    (stored && faultOfEnd(stored, `the verification of ${stored.madeAt}`, head, hashes.get(stored.seq)));
  // With no rows left up to the head, all of them were pruned while we read.
  const ofStart = head.seq > 0 && first === undefined ? undefined : faultOfStart(checkpoint, first);
  return {
    head,
    records,
    checkpoint,
    faults: [ofStart, ...breaks.lines, ofEnd].filter((fault) => fault !== undefined),
    endChecked: earlier !== undefined && hashes.get(earlier.seq) === earlier.hash,
  };
}
