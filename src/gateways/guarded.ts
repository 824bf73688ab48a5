import { BulkheadRejectedError, type BulkheadPolicy } from 'cockatiel';
import type { Sealed } from '../disclosure/seal.js';
import { errorCode, Problem } from '../platform/problem.js';
import { createBreaker, type Breaker } from './breaker.js';
import { registerNonsense, withEachCall, type Gateway, type Operation } from './gateway.js';

export interface Guards {
  /** Bounds the concurrent calls of all the gateways that share it. */
  readonly cap: BulkheadPolicy;
  /** How long the register is left alone once it is found to be down. 0 turns the breaker off. */
  readonly breakerPauseMs: number;
  readonly onCall: (operation: string, outcome: string, seconds: number) => void;
}

/** Gives any gateway circuit breakers of its own, and a cap on concurrent calls. There is no queue: overload is refused. */
export function guarded(gateway: Gateway, { cap, breakerPauseMs, onCall }: Guards): Gateway<Sealed> {
  const newBreaker = (): Breaker => createBreaker(() => gateway.checkConnection(), breakerPauseMs);
  // One part of a register can be down alone, and failed lists must not shut off single look-ups.
  const breakers = { read: newBreaker(), bulk: newBreaker(), search: newBreaker(), feed: newBreaker() };

  function asProblem(error: unknown): Problem {
    if (error instanceof Problem) return error;
    if (error instanceof BulkheadRejectedError) {
      const text = 'This service has too many register calls under way. Try again shortly.';
      return new Problem('overloaded', text, { retryAfterSeconds: 1 });
    }
    return registerNonsense(`the gateway threw ${errorCode(error)}`);
  }

  async function guard<T>(operation: Operation, call: () => Promise<T>): Promise<T> {
    const start = performance.now();
    let outcome = 'ok';
    try {
      return await cap.execute(() => breakers[operation].run(call));
    } catch (error) {
      const problem = asProblem(error);
      outcome = problem.reason;
      throw problem;
    } finally {
      onCall(operation, outcome, (performance.now() - start) / 1000);
    }
  }

  /** Whoever is told that the register is well must not then be refused for an outage that is over. */
  async function checkConnection(): Promise<void> {
    await gateway.checkConnection();
    for (const breaker of Object.values(breakers)) breaker.close();
  }

  return { ...withEachCall(gateway, guard), checkConnection };
}
