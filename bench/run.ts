/** `npm run bench`, or `npm run bench -- PART…` for some of it. docs/performance.md gives the method. */
import { execFileSync } from 'node:child_process';
import { cpus, loadavg } from 'node:os';
import { join } from 'node:path';
import { auditSearch } from './audit-search.js';
import { compare } from './compare.js';
import { fill } from './fill.js';
import { measure } from './load.js';
import { lists, lookUps, nameSearches, PER_ROUND, persons } from './loads.js';
import { generatedLookUps, recordedLookUps } from './look-ups.js';
import { officerPages } from './officer.js';
import { replicas } from './replicas.js';
import { withRig, type Rig } from './rig.js';
import { sfmSearch } from './sfm-search.js';

const STORED = 1_000_000;
const SOAK = 200_000;

async function searches({ mocks, onSqlite }: Rig): Promise<void> {
  await compare(
    mocks,
    [
      [await onSqlite('single.db'), { 'Single look-up': lookUps }],
      [await onSqlite('searches.db'), { 'Name search': nameSearches, 'List of 1,000': lists }],
    ],
    [{ of: 'List of 1,000', to: 'Single look-up', by: 'cpu', per: 1000, target: 1 / 3 }],
  );
}

async function withMillion({ mocks, folder, onSqlite }: Rig): Promise<void> {
  await fill({ engine: 'sqlite', path: join(folder, 'old.db') }, mocks.env.SERVICE_KEY ?? '', STORED);
  await compare(
    mocks,
    [
      [await onSqlite('new.db'), { 'Look-up, new': lookUps }],
      [await onSqlite('old.db'), { 'Look-up, a million': lookUps }],
    ],
    [{ of: 'Look-up, a million', to: 'Look-up, new', by: 'time', target: 1.2 }],
  );
}

async function memory({ mocks, onSqlite }: Rig): Promise<void> {
  const target = await onSqlite('soak.db');
  console.log('\n| Look-ups | Memory MB |\n|---|---|');
  for (let round = 1; round <= SOAK / PER_ROUND; round++) {
    const { megabytes } = await measure(mocks, target, lookUps(round));
    if (round % 25 === 0) console.log(`| ${round * PER_ROUND} | ${megabytes.toFixed(0)} |`);
  }
  console.log(`\nPeak: ${(await target.usage()).peakMegabytes.toFixed(0)} MB (target: under 250).`);
  await target.stop();
}

/** In a process of its own, so that collecting this one's large population does not slow the desk. */
function runApart(script: string): void {
  execFileSync(process.execPath, [...process.execArgv, script], { stdio: 'inherit' });
}

const PARTS: Record<string, () => unknown> = {
  baseline: () => withRig(persons, generatedLookUps),
  recorded: recordedLookUps,
  searches: () => withRig(persons, searches),
  million: () => withRig(persons, withMillion),
  'audit-search': () =>
    withRig(persons, ({ mocks, folder, onSqlite }) => auditSearch(mocks, folder, onSqlite)),
  officer: () => withRig(persons, officerPages),
  'sfm-search': () => withRig([], sfmSearch),
  memory: () => withRig(persons, memory),
  replicas: () => withRig(persons, replicas),
  fairness: () => runApart('bench/fairness.ts'),
  watch: () => runApart('bench/watch.ts'),
};

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}.`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
  const part = PARTS[name];
  if (part === undefined) throw new Error(`The parts are: ${Object.keys(PARTS).join(', ')}.`);
  console.log(`\n## ${name}, at load ${loadavg()[0]?.toFixed(1)}`);
  await part();
}
