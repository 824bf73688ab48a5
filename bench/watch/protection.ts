/** From a new protection in the feed to `$changes`, when it comes just after the service has read the feed. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Rig } from '../rig.js';
import { count, OPTIONS, verdict } from './options.js';
import { startWatched, until } from './watched.js';

const BETWEEN_POLLS_MS = 200;

export async function protection(rig: Rig, numbers: string[]): Promise<void> {
  const { register } = rig.mocks;
  const { members, pollMs, registerMs, routineEvents } = OPTIONS;
  const polled = numbers.slice(members - 20, members);
  const stored = numbers.slice(0, members - 20);
  const { clinic, told, stop } = await startWatched(rig, { polled, stored }, pollMs);
  const withAddress = polled.filter((number) => clinic.records.patients.get(number)?.address);
  register.setFault({ kind: 'slow', ms: registerMs });

  console.log(
    `\n| Routine events before it | Seconds | Intervals of ${pollMs / 1000} s | At most 2 |\n|---|---|---|---|`,
  );
  // Each wait ends early in a round of the follower's, so the next protection also has most of an interval to wait.
  for (const before of [0, routineEvents]) {
    const number = withAddress.pop() ?? '';
    if (before > 0) register.feed.emit({ count: before, numbers: stored.slice(0, before) });
    register.protect(number);
    const start = performance.now();
    await until('the protection', async () => {
      await sleep(BETWEEN_POLLS_MS);
      await clinic.readPage();
      return told.get(number)?.includes('protection') ?? false;
    });
    const ms = performance.now() - start;
    console.log(
      `| ${count(before)} | ${(ms / 1000).toFixed(1)} | ${(ms / pollMs).toFixed(2)} | ${verdict(ms <= 2 * pollMs)} |`,
    );
  }
  register.setFault(undefined);
  await stop();
}
