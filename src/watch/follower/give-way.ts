/** Keeps the background from slowing callers down, since they share one thread. */
import { performance } from 'node:perf_hooks';

export interface Pace {
  noteRequest(): void;
  /** Begins a stretch of work. How busy the thread was before it does not count. */
  begin(): void;
  /**
   * If a caller has come since the last time, rests until the thread has been idle for as long as it was busy.
   * A wait for the register counts as rest, or a slow register would make a burst take twice as long for nothing.
   */
  giveWay(): Promise<void>;
}

export function createPace(pause: (ms: number) => Promise<void>, longestMs: number): Pace {
  let hadRequest = false;
  let loadAtRest = performance.eventLoopUtilization();

  function begin(): void {
    loadAtRest = performance.eventLoopUtilization();
  }

  return {
    noteRequest: () => void (hadRequest = true),
    begin,
    async giveWay() {
      const { active, idle } = performance.eventLoopUtilization(loadAtRest);
      if (hadRequest) await pause(Math.min(active - idle, longestMs));
      hadRequest = false;
      begin();
    },
  };
}
