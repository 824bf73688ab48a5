/**
 * Leaves a register alone while it is down. A run of failures only raises the suspicion, since they can all be about one
 * person or from one caller. The breaker opens when a call that concerns nobody fails too, and such a call also closes it.
 * (cockatiel's breakers decide by the callers' own calls, which is what must not happen here.)
 */
import { singleFlight } from '../platform/concurrency.js';
import { Problem } from '../platform/problem.js';
import { registerUnavailable } from './gateway.js';

const FAILURES_TO_SUSPECT = 5;

export interface Breaker {
  run<T>(call: () => Promise<T>): Promise<T>;
  /** For when a call that concerns nobody has succeeded elsewhere. */
  close(): void;
}

/** A garbled document or a refusal is no outage: the register is answering. */
function isOutage(error: unknown): boolean {
  return error instanceof Problem && (error.kind === 'unavailable' || error.kind === 'timeout');
}

/** A pause of 0 turns it off. */
export function createBreaker(probe: () => Promise<void>, pauseMs: number): Breaker {
  if (pauseMs === 0) return { run: (call) => call(), close: () => undefined };
  let failures = 0;
  let openedAt: number | undefined;
  let closings = 0;

  const check = singleFlight(async () => {
    const before = closings;
    const isDown = await probe().then(() => false, isOutage);
    failures = 0;
    // A probe that hung must not undo what a later check has found.
    openedAt = isDown && closings === before ? Date.now() : undefined;
  });

  async function run<T>(call: () => Promise<T>): Promise<T> {
    // A clock that is set back must not lengthen the pause.
    if (openedAt !== undefined && Math.abs(Date.now() - openedAt) >= pauseMs) await check();
    if (openedAt !== undefined)
      throw registerUnavailable('the circuit breaker is open', Math.ceil(pauseMs / 1000));
    try {
      const result = await call();
      failures = 0;
      return result;
    } catch (error) {
      if (isOutage(error) && ++failures >= FAILURES_TO_SUSPECT) await check();
      throw error;
    }
  }

  function close(): void {
    closings++;
    openedAt = undefined;
  }

  return { run, close };
}
