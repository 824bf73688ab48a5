/** How much longer a poll with nothing to tell takes with ten times the members. */
import { compare, type Contender } from '../compare.js';
import { PUBLIC_URL, type Load } from '../load.js';
import type { Rig } from '../rig.js';
import { count, OPTIONS } from './options.js';
import { startWatched } from './watched.js';

const PER_ROUND = 50;

export async function emptyPoll(rig: Rig, numbers: string[]): Promise<void> {
  const [small, large] = [Math.floor(OPTIONS.members / 10), OPTIONS.members];
  const nameOf = (size: number): string => `${count(size)} members`;
  const contenders: Contender[] = [];
  for (const size of [small, large]) {
    const members = { polled: numbers.slice(0, 1), stored: numbers.slice(1, size) };
    const { clinic, target, stop } = await startWatched(rig, members, OPTIONS.pollMs);
    const { link = '' } = clinic.records;
    const load: Load = {
      method: 'GET',
      path: link.slice(PUBLIC_URL.length),
      bodies: Array.from({ length: PER_ROUND }, () => ''),
      concurrency: 1,
      // Only an answer without changes gives the same link back.
      expect: JSON.stringify({ relation: 'resume', url: link }),
      caller: 'watcher',
    };
    contenders.push([{ ...target, stop }, { [nameOf(size)]: () => load }]);
  }
  await compare(rig.mocks, contenders, [{ of: nameOf(large), to: nameOf(small), by: 'time', target: 1.2 }]);
}
