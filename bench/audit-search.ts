/** How much longer the first page of each kind of audit search takes in a log with ten times the records. */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { callers, numberOf, type Mocks } from '../mocks/testing/index.js';
import { toRow, type AuditContent } from '../src/audit/record.js';
import { SYSTEMS } from '../src/person/systems.js';
import { openStore } from '../src/platform/database/store.js';
import { keyRing } from '../src/platform/service-keys.js';
import { measure } from './load.js';
import { persons } from './loads.js';
import { printRatios, printRounds, type Results } from './report.js';
import type { Target } from './target.js';

/** Set BENCH_AUDIT_RECORDS to try the part on a smaller log. */
export const LARGE = Number(process.env.BENCH_AUDIT_RECORDS ?? 1_000_000);
export const SMALL = LARGE / 10;
// Reading the log adds to it, so there are few requests: together they add about 15,000 records to each log.
const WARM_UP_ROUNDS = 2;
const ROUNDS = 9;
const PER_ROUND = 5;

const YEAR_START = Date.UTC(2024, 0, 1);
const YEAR_MS = 366 * 24 * 3600 * 1000;
const USERS = 40;
/** Few enough that each has a full page in the small log too, or we would compare pages of different sizes. */
const SUBJECTS = Math.floor(SMALL / 50) + 1;

const numbers = persons.slice(0, USERS + SUBJECTS).map(numberOf);
const user = (n: number): string => numbers[n % USERS] ?? '';
const hpr = (n: number): string => String(9_000_000 + (n % USERS));
export const subject = (n: number): string => numbers[USERS + (n % SUBJECTS)] ?? '';

/** Each user keeps to one of four clients. Only `client-1` is ever refused, and only `client-2` meets protected persons. */
function record(n: number, of: number): AuditContent {
  const client = n % 4;
  return toRow(
    `${n.toString(16).padStart(8, '0')}${randomUUID().slice(8)}`,
    new Date(YEAR_START + (n / of) * YEAR_MS).toISOString(),
    {
      requestId: randomUUID(),
      tokenId: randomUUID(),
      interaction: 'search-type',
      resourceType: 'Person',
      route: 'POST /fhir/Person/_search',
      scopes: ['person.read'],
      organisation: n % 11 === 0 ? '999999999' : callers['privacy-officer'].organisation,
      clientId: `client-${client}`,
      user: { number: user(n), hprNumber: hpr(n), name: 'Test Person', securityLevel: '4' },
    },
    {
      outcome: client === 1 && n % 7 === 0 ? '4' : '0',
      reason: 'disclosed',
      subject: subject(n * 7919),
      reference: `Person/${randomUUID()}`,
      level: client === 2 && n % 13 === 0 ? 'fortrolig' : 'ugradert',
      released: ['status', 'navn', 'kjoenn', 'foedsel', 'statsborgerskap', 'adresse'],
    },
  );
}

/** The records are not chained, which saves time and makes no difference to a search. */
export async function fillLog(path: string, serviceKey: string, count: number): Promise<void> {
  const [key] = keyRing([Buffer.from(serviceKey, 'base64')], 'audit');
  await (await openStore({ engine: 'sqlite', path })).close();
  const database = new Database(path);
  database.pragma('journal_mode = off');
  database.pragma('cache_size = -400000');
  const columns = Object.keys(record(0, count));
  const insert = database.prepare(
    `insert into audit_log (${columns.join()}, key_id, hash)
      values (${columns.map((column) => `@${column}`).join()}, '${key.id}', '${'0'.repeat(64)}')`,
  );
  database.transaction(() => {
    for (let n = 0; n < count; n++) insert.run(record(n, count));
  })();
  database.close();
}

const agent = (...values: string[]): string => `agent:identifier=${values.join()}`;
const byHpr = (n: number): string => `${SYSTEMS.hpr}|${hpr(n)}`;
const many = (count: number, value: (n: number) => string): string[] =>
  Array.from({ length: count }, (_, n) => value(n));

/** Each gives the nth search of its kind. */
const FINDING: Record<string, (n: number) => string> = {
  'No filter': () => '_count=20',
  'Oldest first': () => '_sort=date',
  'A common outcome': () => 'outcome=0',
  'A rare outcome': () => 'outcome=4',
  'A client': () => agent('client-3'),
  'A user': (n) => agent(user(n)),
  'An HPR number, oldest first': (n) => `${agent(byHpr(n))}&_sort=date`,
  'A subject': (n) => `entity:identifier=${subject(n)}`,
  'The tag': () => '_tag=review',
  'A month': () => 'date=2024-03',
  'Two months and a client': () => `date=2024-03,2024-09&${agent('client-0')}`,
  'A list of agents': () => agent(...many(10, user), byHpr(11), 'client-1'),
  'A list of 1,000 subjects': () => `entity:identifier=${many(1000, subject).join()}`,
};
const FINDING_NOTHING: Record<string, (n: number) => string> = {
  'An outcome that never was': () => 'outcome=8',
  'A year without records': () => 'date=2020',
  'A client that is never refused': () => `${agent('client-0')}&outcome=4`,
  'The tag and a refusal': () => '_tag=review&outcome=4',
  'A user and a client that never met': (n) => `${agent(user(4 * n))}&${agent('client-1')}`,
  "A user and another's HPR number": (n) => `${agent(user(n))}&${agent(byHpr(n + 1))}`,
  'A subject and an outcome that never was': (n) => `entity:identifier=${subject(n)}&outcome=8`,
};

export async function auditSearch(
  mocks: Mocks,
  folder: string,
  serve: (file: string) => Promise<Target>,
): Promise<void> {
  const logs: [string, Target][] = [];
  for (const count of [SMALL, LARGE]) {
    await fillLog(join(folder, `audit-${count}.db`), mocks.env.SERVICE_KEY ?? '', count);
    logs.push([count.toLocaleString('en'), await serve(`audit-${count}.db`)]);
  }

  const searches = Object.entries({ ...FINDING, ...FINDING_NOTHING });
  const results: Results = new Map();
  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
    for (const [name, body] of searches) {
      for (const [size, target] of round % 2 ? logs.toReversed() : logs) {
        const measured = await measure(mocks, target, {
          bodies: many(PER_ROUND, (n) => body(round * PER_ROUND + n)),
          concurrency: 1,
          expect: name in FINDING ? '"mode":"match"' : '"total":0',
          type: 'AuditEvent',
          caller: 'privacy-officer',
        });
        const key = `${name}, ${size}`;
        if (round >= WARM_UP_ROUNDS) results.set(key, [...(results.get(key) ?? []), measured]);
      }
    }
  }

  const [small, large] = logs.map(([size]) => size);
  printRounds(results);
  printRatios(
    results,
    searches.map(([name]) => ({ of: `${name}, ${large}`, to: `${name}, ${small}`, by: 'time', target: 1.5 })),
  );
  await Promise.all(logs.map(([, target]) => target.stop()));
}
