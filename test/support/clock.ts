import { onTestFinished, vi } from 'vitest';

/** Moves the date, for service and mocks alike, until the test ends. Timers stay real. */
export function advanceClock(seconds: number) {
  if (!vi.isFakeTimers()) {
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
  }
  vi.setSystemTime(Date.now() + seconds * 1000);
}
