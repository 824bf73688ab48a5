/** What the feeds of both registers have in common: pages that begin at a sequence number, and leave much unspecified. */
import { z } from 'zod';
import type { EventHint, Feed, FeedEvent, FeedPage } from './feed.js';
import { registerNonsense, registerUnavailable } from './gateway.js';

/** Persontjenesten writes it as text. */
export const sequenceNumber = z
  .union([z.number(), z.string().regex(/^[0-9]+$/)])
  .transform(Number)
  .pipe(z.int().min(0));

/** An item's fields under our names, not yet checked. */
export interface FeedItem {
  readonly sequence: unknown;
  readonly number: unknown;
  /** `irrelevant` is for an event that concerns nobody whom we can look up. */
  readonly hint: EventHint | 'irrelevant';
}

export interface FeedProtocol {
  readonly name: string;
  /** The register's name, for the operator's log. */
  readonly peer: string;
  latest(): Promise<number>;
  /** The items from `first` on, or which error of its own the register answered with. */
  itemsFrom(first: number): Promise<readonly FeedItem[] | 'not-found' | 'refused'>;
}

/** Gives the hint for a type of event. One that is not listed is `unknown`. */
export function hintsOf(
  types: Partial<Record<FeedItem['hint'], readonly string[]>>,
): (type: unknown) => FeedItem['hint'] {
  const hints = new Map<unknown, FeedItem['hint']>();
  for (const [hint, names] of Object.entries(types))
    for (const name of names) hints.set(name, hint as FeedItem['hint']);
  return (type) => hints.get(type) ?? 'unknown';
}

/** The fields of an item, which has none if it is not an object. */
export function fieldsOf(item: unknown): Readonly<Record<string, unknown>> {
  return typeof item === 'object' && item !== null ? (item as Record<string, unknown>) : {};
}

function pageOf(items: readonly FeedItem[], after: number, peer: string): FeedPage {
  const events: FeedEvent[] = [];
  let unreadable = 0;
  let highest: number | undefined;
  for (const { number, hint, ...item } of items) {
    const sequence = sequenceNumber.safeParse(item.sequence).data;
    if (sequence !== undefined) highest = Math.max(highest ?? after, sequence);
    if (hint === 'irrelevant') continue;
    if (sequence !== undefined && typeof number === 'string' && /^[0-9]{11}$/.test(number))
      events.push({ sequence, number, hint });
    else unreadable++;
  }
  if (items.length > 0 && highest === undefined)
    throw registerNonsense(`a page of ${peer}'s feed has no readable sequence number`);
  return { events, unreadable, cursor: highest ?? after };
}

export function pagedFeed(protocol: FeedProtocol): Feed {
  const { name, peer } = protocol;

  /** Neither register says what its errors mean here, so they are told apart by asking more. */
  async function afterError(cursor: number): Promise<FeedPage | 'too-old'> {
    const latest = await protocol.latest();
    if (latest <= cursor) return pageOf([], cursor, peer);
    // The event may have come since we asked.
    const items = await protocol.itemsFrom(cursor + 1);
    if (items === 'not-found')
      throw registerUnavailable(`${peer}'s feed does not have its latest events yet`);
    if (items !== 'refused') return pageOf(items, cursor, peer);
    // A bad header is refused in the same way. The cursor is at fault only if a newer one is taken.
    if (Array.isArray(await protocol.itemsFrom(latest))) return 'too-old';
    throw registerNonsense(`${peer} refuses every page of its feed`);
  }

  return {
    name,
    latest: () => protocol.latest(),
    async after(cursor) {
      const items = await protocol.itemsFrom(cursor + 1);
      return typeof items === 'string' ? afterError(cursor) : pageOf(items, cursor, peer);
    },
  };
}
