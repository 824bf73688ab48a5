/**
 * A register's feed of events. An event means only "read this person again". Its type, time and number can give away a
 * hidden move, and can be wrong, so none of them is believed or passed on to a caller.
 */

/**
 * How soon to read the person. It never says what has changed.
 * - `protection`: an address protection may have begun or ended.
 * - `identity`: a new number, a merge or a false identity. The event may name a number that nobody watches yet.
 * - `death`: a death, or its annulment.
 * - `unknown`: a type that can stand for any other, or that we have not seen before.
 */
export type EventHint = 'protection' | 'identity' | 'death' | 'unknown' | 'routine';

export interface FeedEvent {
  /** Its place in the feed. There can be gaps, and an event can come twice. */
  readonly sequence: number;
  /** The identity number of whom to read again. */
  readonly number: string;
  readonly hint: EventHint;
}

export interface FeedPage {
  readonly events: readonly FeedEvent[];
  /** How many items were skipped, since they did not say whom they are about. */
  readonly unreadable: number;
  /**
   * The cursor for the next page: the highest sequence number received, also that of a skipped item. It is the cursor
   * that was given when there is nothing new, and never lower.
   */
  readonly cursor: number;
}

/** A failure is thrown as one of the problems in gateway.ts, and is never answered with an empty page. */
export interface Feed {
  /** Names the numbering. A cursor that was stored under another name means nothing here. */
  readonly name: string;
  /** The sequence number of the latest event, or 0 if there has been none. */
  latest(): Promise<number>;
  /** The first events after `cursor`, or `'too-old'` if the register no longer keeps them. */
  after(cursor: number): Promise<FeedPage | 'too-old'>;
}
