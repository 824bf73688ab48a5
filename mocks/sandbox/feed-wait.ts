import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import type { FeedProgress } from '../../src/index.js';
import { checked, InputError } from '../common/input.js';
import type { Mocks } from './mocks.js';

const CHECK_EVERY_MS = 20;

export const feedWaitSchema = z.strictObject({
  timeoutMs: z.int().min(1).max(600_000).default(10_000).describe('How long to wait before giving up.'),
});

export type FeedWait = z.input<typeof feedWaitSchema>;

type Surroundings = Pick<Mocks, 'register' | 'env'>;

/** What the test itself has switched comes first, since that is what it can undo. */
function causeOf(
  { register, env }: Surroundings,
  { waiting, lastFailure }: FeedProgress,
  since: Date,
): string {
  const { down, delivery } = register.feed.switches;
  if (down) return "The feed's switch `down` is on.";
  if (delivery === 'announced')
    return 'The feed announces events that it holds back, since `delivery` is "announced".';
  if (register.fault) return `The register has the fault "${register.fault.kind}".`;
  if (lastFailure && lastFailure.at >= since) return `The service failed to follow it: ${lastFailure.text}`;
  if (waiting > 0) return `The service is still at work, with ${waiting} left to read. Allow more time.`;
  return `The service reads it every ${env.FEED_POLL_MS} ms (FEED_POLL_MS). Allow more time.`;
}

/** Resolves when everyone with an event from before the call has been read, or when there is no list to read for. */
export async function waitForFeed(
  surroundings: Surroundings,
  readProgress: () => Promise<FeedProgress | undefined>,
  options: FeedWait = {},
): Promise<void> {
  const { timeoutMs } = checked(feedWaitSchema, options, 'wait for the feed');
  const since = new Date();
  const deadline = performance.now() + timeoutMs;
  for (;;) {
    const progress = await readProgress();
    if (progress === undefined || progress.currentAt > since) return;
    const left = deadline - performance.now();
    if (left <= 0) {
      const cause = causeOf(surroundings, progress, since);
      throw new InputError(`The feed was not read within ${timeoutMs} ms. ${cause}`, 409);
    }
    await sleep(Math.min(CHECK_EVERY_MS, left));
  }
}
