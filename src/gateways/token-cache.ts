import { singleFlight } from '../platform/concurrency.js';
import { Problem } from '../platform/problem.js';
import { startStopwatch, type Stopwatch } from '../platform/stopwatch.js';

export interface IssuedToken {
  readonly token: string;
  readonly expiresInSeconds: number;
}

export interface TokenCache {
  get(): Promise<string>;
  /** Drops the token, unless another call has already replaced it. */
  forget(token: string | undefined): void;
}

const RENEW_AHEAD_SECONDS = 20;

/**
 * Keeps one token, renews it shortly before it expires, and shares one request between all who wait.
 * A refusal is given again for `refusalPauseMs`, without asking. Only one token is dropped in that time, or a register
 * that refuses them all would have a new one asked for at every call.
 */
export function createTokenCache(issue: () => Promise<IssuedToken>, refusalPauseMs = 0): TokenCache {
  let held: { token: string; age: Stopwatch; usableMs: number } | undefined;
  let refused: { problem: Problem; age: Stopwatch } | undefined;
  let sinceDropped: Stopwatch | undefined;
  const renew = singleFlight(async () => {
    if (refused && refused.age() < refusalPauseMs) throw refused.problem;
    const age = startStopwatch();
    const { token, expiresInSeconds } = await issue().catch((error: unknown) => {
      if (error instanceof Problem && error.reason === 'register-refusal')
        refused = { problem: error, age: startStopwatch() };
      throw error;
    });
    const usableSeconds = Math.max(expiresInSeconds - RENEW_AHEAD_SECONDS, expiresInSeconds / 2);
    held = { token, age, usableMs: usableSeconds * 1000 };
    return token;
  });
  return {
    get: () => (held && held.age() < held.usableMs ? Promise.resolve(held.token) : renew()),
    forget(token) {
      if (held?.token !== token || (sinceDropped && sinceDropped() < refusalPauseMs)) return;
      held = undefined;
      sinceDropped = startStopwatch();
    },
  };
}
