/** A burst of events with one for every member, and what it does to a reception desk's look-ups. */
import { syntheticNumber, type Register } from '../../mocks/testing/index.js';
import { chunks } from '../../src/platform/concurrency.js';
import { PUBLIC_URL, quantile } from '../load.js';
import type { Rig } from '../rig.js';
import { count, OPTIONS, verdict } from './options.js';
import { startWatched, until } from './watched.js';

const WARM_UP_LOOK_UPS = 50;
const QUIET_LOOK_UPS = 100;
const MEMBERS_PER_RUN = 100;
const MOST_SECONDS = 600;
const MOST_MEGABYTES = 400;

/** Members are spread evenly among strangers, so that every page of the feed has readings to be queued. */
function emitBurst({ feed }: Register, members: string[], events: number): void {
  // They are born before anyone who is generated.
  const strangers = Array.from({ length: 5000 }, (_, day) =>
    syntheticNumber({
      birthDate: new Date(Date.UTC(1901, 0, 1 + day)).toISOString().slice(0, 10),
      serial: 0,
    }),
  );
  const groups = chunks(strangers, 1000);
  const runs = chunks(members, MEMBERS_PER_RUN);
  let others = events - members.length;
  for (const [index, numbers] of runs.entries()) {
    const share = Math.ceil(others / (runs.length - index));
    feed.emit({ numbers });
    if (share > 0) feed.emit({ count: share, numbers: groups[index % groups.length] });
    others -= share;
  }
}

export async function burst(rig: Rig, numbers: string[]): Promise<void> {
  const { register } = rig.mocks;
  const { burstEvents, pollMs, registerMs } = OPTIONS;
  const members = numbers.slice(0, OPTIONS.members);
  const { target, query, caughtUp, stop } = await startWatched(
    rig,
    { polled: members.slice(0, 1), stored: members.slice(1) },
    pollMs,
  );
  register.feed.set({ delivery: 'held' });
  emitBurst(register, members, burstEvents);
  register.setFault({ kind: 'slow', ms: registerMs });

  const desk = rig.mocks.as('other-clinic', `http://127.0.0.1:${target.port}`, PUBLIC_URL);
  let asked = 0;
  async function lookUps(goesOn: (done: number) => boolean): Promise<number[]> {
    const times: number[] = [];
    while (goesOn(times.length)) {
      const identifier = members[(asked++ * 7919) % members.length] ?? '';
      const body = new URLSearchParams({ identifier, active: 'true,false' });
      const start = performance.now();
      const answer = await (await desk('/fhir/Person/_search', { method: 'POST', body })).text();
      if (!answer.includes('"total":1,')) throw new Error(`A look-up failed: ${answer.slice(0, 400)}`);
      times.push(performance.now() - start);
    }
    return times;
  }
  await lookUps((done) => done < WARM_UP_LOOK_UPS);
  const quiet = await lookUps((done) => done < QUIET_LOOK_UPS);

  const cursor = (): number => query('select cursor from watch_feed');
  const [firstCursor, before, start] = [cursor(), await target.usage(), performance.now()];
  const secondsSoFar = (): number => (performance.now() - start) / 1000;
  register.feed.set({ delivery: 'prompt' });
  let isDone = false;
  let takenInAfter: number | undefined;
  const workedOff = caughtUp().finally(() => (isDone = true));
  // The wait for the follower's next round would count as quiet time, so the look-ups begin with its first page.
  await until('the first page', () => cursor() > firstCursor);
  const busy = await lookUps(() => {
    if (cursor() >= register.feed.latest) takenInAfter ??= secondsSoFar();
    return !isDone;
  });
  await workedOff;
  const seconds = secondsSoFar();
  const { cpuMicros, peakMegabytes } = await target.usage();
  const found = query(`select count(*) from watch_members where state = 'found'`);
  if (found !== members.length) throw new Error(`Only ${found} of ${members.length} members were read.`);
  register.setFault(undefined);
  await stop();

  const ratio = quantile(busy, 0.5) / quantile(quiet, 0.5);
  const ms = (share: number): string =>
    [busy, quiet].map((times) => quantile(times, share).toFixed(0)).join(' to ');
  console.log(`
| ${count(burstEvents)} events, ${count(members.length)} members | Measured | Target |
|---|---|---|
| Seconds until every event is taken in | ${takenInAfter?.toFixed(0)} | |
| Seconds until every member is read | ${seconds.toFixed(0)} | under ${MOST_SECONDS}: ${verdict(seconds < MOST_SECONDS)} |
| CPU seconds, with the look-ups | ${((cpuMicros - before.cpuMicros) / 1e6).toFixed(0)} | |
| Peak MB | ${peakMegabytes.toFixed(0)} | under ${MOST_MEGABYTES}: ${verdict(peakMegabytes < MOST_MEGABYTES)} |
| Median of ${count(busy.length)} look-ups, to quiet | ${ratio.toFixed(2)} (${ms(0.5)} ms) | at most 2: ${verdict(ratio <= 2)} |
| Their p99, to quiet | ${ms(0.99)} ms | |`);
}
