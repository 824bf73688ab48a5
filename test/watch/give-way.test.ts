/** How long the background rests, on a thread whose load is made up. */
import { performance } from 'node:perf_hooks';
import { expect, it, onTestFinished, vi } from 'vitest';
import { createPace } from '../../src/watch/follower/give-way.js';

const LONGEST_MS = 250;

function thread() {
  const load = { active: 0, idle: 0 };
  const spy = vi.spyOn(performance, 'eventLoopUtilization').mockImplementation((since) => ({
    active: load.active - (since?.active ?? 0),
    idle: load.idle - (since?.idle ?? 0),
    utilization: 0,
  }));
  onTestFinished(() => spy.mockRestore());
  const pace = createPace(async (ms) => void (load.idle += Math.max(0, ms)), LONGEST_MS);

  /** Takes a step, and gives the length of the rest after it. */
  async function restAfter({ busy, waiting = 0, withRequest = true }) {
    load.active += busy;
    const idle = (load.idle += waiting);
    if (withRequest) pace.noteRequest();
    await pace.giveWay();
    return load.idle - idle;
  }
  return { load, pace, restAfter };
}

it('rests for as long as each step kept the thread busy, and only while callers come', async () => {
  const { restAfter } = thread();
  expect(await restAfter({ busy: 100, withRequest: false })).toBe(0);
  expect(await restAfter({ busy: 40 })).toBe(40);
  expect(await restAfter({ busy: 30 })).toBe(30);
  expect(await restAfter({ busy: 30, withRequest: false })).toBe(0);
});

it('counts a wait for the register as rest, and saves none of it for later steps', async () => {
  const { restAfter } = thread();
  expect(await restAfter({ busy: 40, waiting: 30 })).toBe(10);
  expect(await restAfter({ busy: 40, waiting: 5000 })).toBe(0);
  expect(await restAfter({ busy: 40 })).toBe(40);
});

it('does not count the idle time between rounds as rest', async () => {
  const { load, pace, restAfter } = thread();
  load.idle += 60_000;
  pace.begin();
  expect(await restAfter({ busy: 40 })).toBe(40);
});

it('goes on after a limit, however busy callers keep the thread', async () => {
  expect(await thread().restAfter({ busy: 60_000 })).toBe(LONGEST_MS);
});
