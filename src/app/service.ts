import type { RequestListener } from 'node:http';

// In a file of its own, so that the package's types do not pull in those of Express.
export interface Service {
  /** Answers every path of the service. Mount it on a server of your own, or use `startService`. */
  readonly handler: RequestListener;
  /** Reads the organisations file again at once, and logs what came of it. */
  readonly reload: () => Promise<void>;
  /** Waits for the requests under way, then closes the gateway and the database. */
  close(): Promise<void>;
}
