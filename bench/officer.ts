/** How much longer each of the officer's pages takes in a log with ten times the records over the same year. */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { officerSettings } from '../mocks/sandbox/officer.js';
import { Visitor } from '../test/officer/visitor.js';
import { fillLog, LARGE, SMALL, subject } from './audit-search.js';
import { quantile } from './load.js';
import { printRatios, printRounds, type Results } from './report.js';
import type { Rig } from './rig.js';
import type { Target } from './target.js';

/** Set BENCH_ROUNDS and BENCH_AUDIT_RECORDS for a quick try. */
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 9);
const WARM_UP_ROUNDS = Math.min(2, ROUNDS - 1);
const PER_ROUND = 5;

const YEAR = 'from=2024-01-01&to=2024-12-31';
const QUARTER = 'from=2024-03-01&to=2024-05-31';
const ROW = '<th scope="row"';

interface Log {
  size: string;
  target: Target;
  officer: Visitor;
  /** The path of each page, and text that it must hold. */
  pages: Record<string, readonly [string, string]>;
}

async function pagesOf(officer: Visitor, records: number): Promise<Log['pages']> {
  const [record = ''] = (await officer.get('reviews')).links(/records\//);
  const who = record.split('/').at(-1);
  // The patient has ten times the records too, so the period is a tenth, or the letters would differ in length.
  const to = records === SMALL ? '2024-12-31' : '2024-02-06';
  const letter = await officer.post('patient', { number: subject(1), from: '2024-01-01', to });
  return {
    "A patient's letter": [letter.path, ROW],
    'Not reviewed': ['reviews', ROW],
    'Protected persons': ['reviews?show=protected', ROW],
    'One record': [record, 'textarea'],
    'What stands out, 30 days': ['activity?to=2024-03-31', ROW],
    'What stands out, 92 days': [`activity?${QUARTER}`, ROW],
    'What stands out, one employee': [`activity?${QUARTER}&who=${who}`, ROW],
    'The log': [`records?${YEAR}`, ROW],
    'The log, page 10': [`records?${YEAR}&page=10`, ROW],
    "An employee's nights": [`records?${YEAR}&show=night&who=${who}`, ROW],
    'Misses and refusals': [`records?${YEAR}&show=misses`, ROW],
    'A list that is empty': [`records?${YEAR}&show=place`, 'ingen poster'],
  };
}

async function openLog({ mocks, folder, env, serve }: Rig, records: number): Promise<Log> {
  const path = join(folder, `officer-${records}.db`);
  await fillLog(path, env.SERVICE_KEY ?? '', records);
  const settings = await officerSettings(mocks, env);
  const start = performance.now();
  const target = await serve({ ...settings, DATABASE_URL: `sqlite:${path}` });
  const officer = new Visitor(`http://127.0.0.1:${target.port}`);
  await officer.logIn(mocks.helseId);
  while ((await officer.get('reviews')).text.includes('telles fortsatt')) await sleep(500);
  const size = records.toLocaleString('en');
  console.log(
    `The first summary of ${size} records was ready ${((performance.now() - start) / 1000).toFixed(0)} s after the start.`,
  );
  return { size, target, officer, pages: await pagesOf(officer, records) };
}

export async function officerPages(rig: Rig): Promise<void> {
  const small = await openLog(rig, SMALL);
  const large = await openLog(rig, LARGE);
  const names = Object.keys(small.pages);
  const results: Results = new Map();
  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
    for (const name of names) {
      for (const { size, target, officer, pages } of round % 2 ? [large, small] : [small, large]) {
        const [path = '', expected = ''] = pages[name] ?? [];
        const before = await target.usage();
        const times: number[] = [];
        while (times.length < PER_ROUND) {
          const start = performance.now();
          const page = await officer.get(path);
          times.push(performance.now() - start);
          if (page.status !== 200 || !page.body.includes(expected))
            throw new Error(`${name}: ${page.text.slice(0, 400)}`);
        }
        const after = await target.usage();
        const measured = {
          ...after,
          perSecond: (1000 * PER_ROUND) / times.reduce((sum, time) => sum + time),
          cpuMicros: (after.cpuMicros - before.cpuMicros) / PER_ROUND,
          p50: quantile(times, 0.5),
          p99: quantile(times, 0.99),
        };
        const key = `${name}, ${size}`;
        if (round >= WARM_UP_ROUNDS) results.set(key, [...(results.get(key) ?? []), measured]);
      }
    }
  }
  printRounds(results);
  printRatios(
    results,
    names.map((name) => ({
      of: `${name}, ${large.size}`,
      to: `${name}, ${small.size}`,
      by: 'time',
      target: 1.5,
    })),
  );
  await Promise.all([small, large].map(({ target }) => target.stop()));
}
