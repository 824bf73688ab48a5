import type { Caller } from '../helseid/callers.js';
import type { CallerFetch } from './caller-fetch.js';
import type { FeedWait } from './feed-wait.js';
import type { Mocks } from './mocks.js';
import type { Settings } from './registry-context.js';

/** A running sandbox, as tests, the console and the control API use it. */
export interface Sandbox extends Pick<Mocks, 'register' | 'helseId' | 'maskinporten'> {
  /** The origin, without a trailing slash. */
  url: string;
  /** The settings that the service runs with. */
  env: Settings;
  /** A `fetch` that acts as this caller, with a real token and a fresh proof for each request. */
  as(caller: Caller): CallerFetch;
  /**
   * Resolves when the service has dealt with every event so far, so that a watch list's next poll tells what they changed.
   * Rejects with the cause after `timeoutMs`, which is 10,000 when left out.
   */
  waitForFeed(options?: FeedWait): Promise<void>;
  /** Restores persons, faults and recorded calls, and starts the service anew on an empty database. */
  reset(): Promise<void>;
  /** Starts the service anew on the same database. */
  restart(): Promise<void>;
  stop(): Promise<void>;
}
