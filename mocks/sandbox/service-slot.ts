import type { RequestListener } from 'node:http';
import type { createService, FeedProgress } from '../../src/index.js';
import { PUBLIC_SERVICE_KEY } from './mocks.js';
import type { Settings } from './registry-context.js';

export interface Log {
  write(line: string): void;
}

type Service = Awaited<ReturnType<typeof createService>>;

/** Holds the real service, and swaps it for a new one without dropping the port. */
export class ServiceSlot {
  // The service is imported here, so that it loads while keys are being made, and never if only the mocks are
  // used.
  readonly #module = import('../../src/index.js');
  readonly #log: Log;
  #service: Service | undefined;
  #changes: Promise<unknown> = Promise.resolve();

  constructor(log: Log) {
    this.#log = log;
  }

  /** A request that arrives during a swap waits for the new service. */
  readonly handle: RequestListener = (request, response) => {
    if (this.#service) return this.#service.handler(request, response);
    void this.#changes.then(() => {
      if (this.#service) this.#service.handler(request, response);
      else response.writeHead(503, { 'content-type': 'text/plain' }).end('The service is not running.');
    });
  };

  /** Takes its turn among the swaps, so that the database is not closed under it. */
  feedProgress(): Promise<FeedProgress | undefined> {
    const progress = this.#changes.then(() => {
      if (!this.#service) throw new Error('The service is not running.');
      return this.#service.feedProgress();
    });
    this.#changes = progress.catch(() => undefined);
    return progress;
  }

  /** Closes the service, and starts one with the settings that `prepare` gives, if it gives any. */
  swap(prepare: () => Promise<Settings> | Settings | undefined): Promise<void> {
    const change = this.#changes.then(async () => {
      const old = this.#service;
      this.#service = undefined;
      await old?.close();
      const env = await prepare();
      if (env === undefined) return;
      // Sandboxes of an earlier release drew a new key at each start, so their databases do not know this one.
      const adoptTestLog = env.SERVICE_KEY === PUBLIC_SERVICE_KEY;
      this.#service = await (await this.#module).createService({ env, log: this.#log, adoptTestLog });
    });
    // The caller of this swap hears of a failure. The next swap starts afresh.
    this.#changes = change.catch(() => undefined);
    return change;
  }
}
