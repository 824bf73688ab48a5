import type { RequestListener } from 'node:http';

/** How far the watch lists have followed the register's feed. It is for the operator, and never for a caller. */
export interface FeedProgress {
  /** Everyone with an event from before this time has been read. */
  readonly currentAt: Date;
  /** How many persons are due to be read. */
  readonly waiting: number;
  /** The last time that this replica's background work failed. The text names no person. */
  readonly lastFailure?: { readonly at: Date; readonly text: string };
}

// In a file of its own, so that the package's types do not pull in those of Express.
export interface Service {
  /** Answers every path of the service. Mount it on a server of your own, or use `startService`. */
  readonly handler: RequestListener;
  /** Reads the organisations file again at once, and logs what came of it. */
  readonly reload: () => Promise<void>;
  /** Gives `undefined` while there is no watch list, since the feed is then not read. */
  readonly feedProgress: () => Promise<FeedProgress | undefined>;
  /** Waits for the requests under way, then closes the gateway and the database. */
  close(): Promise<void>;
}
