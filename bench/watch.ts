/** The four targets for watch lists. docs/performance.md gives the method and the options. */
import { generatePersons, numberOf } from '../mocks/testing/index.js';
import { withRig, type Rig } from './rig.js';
import { burst } from './watch/burst.js';
import { emptyPoll } from './watch/empty-poll.js';
import { OPTIONS } from './watch/options.js';
import { protection } from './watch/protection.js';
import { upkeep } from './watch/upkeep.js';

const CASES: Record<string, (rig: Rig, numbers: string[]) => Promise<void>> = {
  upkeep,
  'empty-poll': emptyPoll,
  protection,
  burst,
};

const chosen = (process.env.BENCH_WATCH?.split(',') ?? Object.keys(CASES)).map((name) => {
  const run = CASES[name];
  if (run === undefined) throw new Error(`BENCH_WATCH takes some of: ${Object.keys(CASES).join()}.`);
  return { name, run };
});
const needed = chosen.map(({ name }) => (name === 'upkeep' ? OPTIONS.patients : OPTIONS.members));
const persons = generatePersons(Math.max(...needed), { seed: 1 });

await withRig(persons, async (rig) => {
  for (const { name, run } of chosen) {
    console.log(`\n### ${name}`);
    await run(rig, persons.map(numberOf));
  }
});
