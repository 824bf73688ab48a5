/** `npm run bench`. docs/performance.md gives the method. */
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { generatePersons, numberOf, startMocks, type PersonDocument } from '../mocks/testing/index.js';
import { fill } from './fill.js';
import { measure, PUBLIC_URL, type Load } from './load.js';
import { printRatios, printRounds, type Results } from './report.js';
import { freePort, startTarget, type Target } from './target.js';

const { values: flags } = parseArgs({
  options: {
    rounds: { type: 'string', default: '7' },
    concurrency: { type: 'string', default: '32' },
    skip: { type: 'string', default: '' },
  },
});
const [ROUNDS, CONCURRENCY] = [Number(flags.rounds), Number(flags.concurrency)];
const runs = (part: 'postgres' | 'million' | 'searches' | 'memory'): boolean =>
  !flags.skip.split(',').includes(part);
const [PER_ROUND, WARM_UP_ROUNDS, STORED, SOAK] = [3000, 2, 1_000_000, 200_000];

const persons = generatePersons(100_000, { seed: 1 }).filter(
  (person) => !JSON.stringify(person.status).includes('opphoert'),
);
const mocks = await startMocks({ persons });
const folder = mkdtempSync(join(tmpdir(), 'freg-fhir-bench-'));
chmodSync(folder, 0o711);
const postgres = (...args: string[]): string =>
  execFileSync('bash', ['.ci/postgres', ...args])
    .toString()
    .trim();

// Every protection is on: the sandbox's own settings turn the rate limit and the breaker off.
const env = {
  ...mocks.env,
  PUBLIC_URL,
  RATE_LIMIT_PER_MINUTE: '100000000',
  REGISTRY_BREAKER_PAUSE_MS: '5000',
  METRICS_PORT: '0',
};
const targets: Target[] = [];
async function start(command: string[], more: Record<string, string>): Promise<Target> {
  targets.push(await startTarget(command, { ...env, ...more }, folder));
  return targets.at(-1) as Target;
}
const serve = (DATABASE_URL: string): Promise<Target> =>
  start(['dist/src/cli/main.js', 'serve'], { DATABASE_URL });
const onSqlite = (name: string): Promise<Target> => serve(`sqlite:${join(folder, name)}`);

/** A stride through the population, so that neighbours in a round are not neighbours in an index. */
const someone = (n: number): PersonDocument => persons[(n * 7919) % persons.length] as PersonDocument;
const some = (from: number, count: number): PersonDocument[] =>
  Array.from({ length: count }, (_, i) => someone(from + i));

const lookUps = (round: number): Load => ({
  bodies: some(round * PER_ROUND, PER_ROUND).map((person) => `identifier=${numberOf(person)}`),
  concurrency: CONCURRENCY,
  expect: '"total":1,',
});

const lists = (round: number): Load => ({
  bodies: [0, 1, 2, 3, 4].map(
    (i) =>
      `identifier=${some(50_000 + (round * 5 + i) * 1000, 1000)
        .map(numberOf)
        .join()}`,
  ),
  concurrency: 1,
  expect: '"total":1000,',
});

const nameSearches = (round: number): Load => ({
  bodies: some(round * 200, 200).flatMap(({ navn, foedsel }) => {
    const [family, birthdate] = [
      navn?.find((name) => name.erGjeldende)?.etternavn,
      foedsel?.[0]?.foedselsdato,
    ];
    return typeof family === 'string' && typeof birthdate === 'string'
      ? new URLSearchParams({ family, birthdate }).toString()
      : [];
  }),
  concurrency: 8,
  expect: '"mode":"match"',
});

const auditSearches = (round: number): Load => ({
  bodies: lookUps(round)
    .bodies.slice(0, 1500)
    .map((body) => `entity:${body}`),
  concurrency: CONCURRENCY,
  expect: '"mode":"match"',
  type: 'AuditEvent',
  caller: 'privacy-officer',
});

type Case = [name: string, target: Target, load: (round: number) => Load];

async function cases(): Promise<Case[][]> {
  const sqlite = await onSqlite('new.db');
  // The baseline asks the register for exactly what the service does.
  await measure(mocks, sqlite, { ...lookUps(30), bodies: lookUps(30).bodies.slice(0, 1) });
  const FREG_PARTS = `part=${mocks.register.calls[0]?.query.part?.join('&part=')}`;
  const all: Case[][] = [
    [
      [
        'Baseline',
        await start(['bench/baseline.js'], { FREG_PARTS }),
        (round) => ({ ...lookUps(round), expect: 'foedselsEllerDNummer' }),
      ],
    ],
    [
      ['Look-up, SQLite', sqlite, lookUps],
      ['Audit search, SQLite', sqlite, auditSearches],
      ['Look-up of someone met before, SQLite', sqlite, lookUps],
    ],
  ];
  if (runs('million')) {
    console.error(`Storing ${STORED} audit records and ids…`);
    await fill({ engine: 'sqlite', path: join(folder, 'old.db') }, env.SERVICE_KEY ?? '', STORED);
    const full = await onSqlite('old.db');
    all.push([
      ['Look-up, SQLite, a million stored', full, lookUps],
      ['Audit search, SQLite, a million stored', full, auditSearches],
    ]);
  }
  if (runs('postgres')) {
    const url = postgres('start', join(folder, 'postgres'), String(await freePort()));
    process.once('exit', () => postgres('stop', join(folder, 'postgres')));
    const target = await serve(url);
    all.push([['Look-up, PostgreSQL', target, lookUps]]);
  }
  if (runs('searches')) {
    const target = await onSqlite('searches.db');
    all.push([
      ['Name search, SQLite', target, nameSearches],
      ['List of 1,000, SQLite', target, lists],
    ]);
  }
  return all;
}

async function soak(): Promise<void> {
  const target = await onSqlite('soak.db');
  const marks: string[] = [];
  for (let round = 1; round <= Math.ceil(SOAK / PER_ROUND); round++) {
    const { megabytes } = await measure(mocks, target, lookUps(round));
    if (round % 11 === 1) marks.push(`${megabytes.toFixed(0)} MB at ${round * PER_ROUND}`);
  }
  console.log(
    `\nMemory over look-ups: ${marks.join(', ')}. Peak: ${(await target.usage()).peakMegabytes.toFixed(0)} MB (target: under 250).`,
  );
}

console.log(
  `Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}, load ${loadavg()[0]?.toFixed(1)}, ${ROUNDS} rounds, ${CONCURRENCY} at once`,
);
const groups = await cases();
process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
const results: Results = new Map(groups.flat().map(([name]) => [name, []]));
for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
  console.error(round < WARM_UP_ROUNDS ? 'Warming up…' : `Round ${round - WARM_UP_ROUNDS + 1} of ${ROUNDS}…`);
  for (const [name, target, load] of (round % 2 ? groups.toReversed() : groups).flat()) {
    const measured = await measure(mocks, target, load(round));
    if (round >= WARM_UP_ROUNDS) results.get(name)?.push(measured);
  }
}

printRounds(results);
const LOOK_UP = 'Look-up, SQLite';
printRatios(results, [
  { what: 'CPU of a look-up on SQLite to the baseline', of: LOOK_UP, to: 'Baseline', by: 'cpu', target: 1 },
  {
    what: 'The same for someone met before',
    of: 'Look-up of someone met before, SQLite',
    to: 'Baseline',
    by: 'cpu',
    target: 1,
  },
  {
    what: "The same on PostgreSQL, without the server's own CPU",
    of: 'Look-up, PostgreSQL',
    to: 'Baseline',
    by: 'cpu',
  },
  {
    what: 'CPU of a number in a list of 1,000 to a look-up',
    of: 'List of 1,000, SQLite',
    to: LOOK_UP,
    by: 'cpu',
    per: 1000,
    target: 1 / 3,
  },
  {
    what: 'Time of a look-up with a million stored to a new database',
    of: `${LOOK_UP}, a million stored`,
    to: LOOK_UP,
    by: 'time',
    target: 1.2,
  },
  {
    what: 'The same for an audit search',
    of: 'Audit search, SQLite, a million stored',
    to: 'Audit search, SQLite',
    by: 'time',
    target: 1.2,
  },
]);
if (runs('memory')) await soak();
await Promise.all([...targets.map((target) => target.stop()), mocks.stop()]);
