/** `npm run bench:timing`: whether the time of a search tells a right guess at a hidden place from a wrong one. */
import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { buildPerson, startMocks, syntheticNumber, type PersonSpec } from '../mocks/testing/index.js';
import { mapConcurrently } from '../src/platform/concurrency.js';
import { PUBLIC_URL, quantile } from './load.js';
import { startTarget } from './target.js';

const PAIRS = Number(process.env.PAIRS ?? 400);
const PAIRS_AT_ONCE = 2;
const RIGHT = { municipality: '4601', postalCode: '5003' };
const WRONG = { municipality: '5501', postalCode: '9008' };
const NAME = { given: 'Skjult', family: 'Vik' };

type Place = typeof RIGHT;

interface Case {
  registry: 'freg' | 'persontjenesten';
  hidden: 'fortrolig' | 'klientadresse';
  /** Open people of the same name, in each of the two places. */
  namesakes: number;
  /** Guesses the postcode with `$match`, and not the municipality with a search. */
  byMatch?: boolean;
  /** A control. It shows that the measurement can see the leak. */
  unheld?: boolean;
}

const CASES: Case[] = [
  ...(['freg', 'persontjenesten'] as const).flatMap((registry): Case[] => [
    { registry, hidden: 'fortrolig', namesakes: 0 },
    { registry, hidden: 'klientadresse', namesakes: 0 },
    { registry, hidden: 'fortrolig', namesakes: 60 },
    { registry, hidden: 'fortrolig', namesakes: 0, byMatch: true },
    { registry, hidden: 'fortrolig', namesakes: 0, unheld: true },
  ]),
  // So many that the register needs longer than the search is held.
  { registry: 'freg', hidden: 'fortrolig', namesakes: 220 },
];

let born = 0;
function vik(place: Place, { address, ...spec }: PersonSpec = {}): ReturnType<typeof buildPerson> {
  const birthDate = new Date(Date.UTC(1950, 0, ++born)).toISOString().slice(0, 10);
  const number = syntheticNumber({ birthDate });
  return buildPerson({
    number,
    givenName: NAME.given,
    familyName: NAME.family,
    address: { ...address, ...place },
    ...spec,
  });
}

async function measure({ registry, hidden, namesakes, byMatch, unheld }: Case): Promise<string> {
  const persons = [
    vik(RIGHT, { address: { grading: hidden }, protection: hidden === 'fortrolig' ? hidden : 'ugradert' }),
    ...[RIGHT, WRONG].flatMap((place) => Array.from({ length: namesakes }, () => vik(place))),
  ];
  const mocks = await startMocks({ registry, persons, env: { PERSONTJENESTEN_ACCESS: 'full' } });
  mocks.register.setFault({ kind: 'slow', ms: 50, msPerPerson: 2 });
  // An empty setting gives the default.
  const settings = {
    PUBLIC_URL,
    DATABASE_URL: `sqlite:${join(mocks.folder, 'timing.db')}`,
    PLACE_SEARCH_MS: unheld ? '0' : '',
  };
  const target = await startTarget(
    ['dist/src/cli/main.js', 'serve'],
    { ...mocks.env, ...settings },
    mocks.folder,
  );
  const clinic = mocks.as('clinic', `http://127.0.0.1:${target.port}`, PUBLIC_URL);

  function guess({ municipality, postalCode }: Place): Promise<Response> {
    if (!byMatch) {
      const body = new URLSearchParams({ ...NAME, municipality, _count: '1' });
      return clinic('/fhir/Person/_search', { method: 'POST', body });
    }
    const name = [{ given: [NAME.given], family: NAME.family }];
    return clinic('/fhir/Patient/$match', {
      method: 'POST',
      headers: { 'content-type': 'application/fhir+json' },
      body: JSON.stringify({ resourceType: 'Patient', name, address: [{ postalCode }] }),
    });
  }

  async function timeOf(place: Place): Promise<number> {
    const start = performance.now();
    const { total } = (await (await guess(place)).json()) as { total?: number };
    if (total !== namesakes) throw new Error(`Expected ${namesakes} matches, and got ${total}.`);
    return performance.now() - start;
  }

  /** How much slower the right place was. Which one goes first is drawn by lot. */
  async function pair(): Promise<number> {
    if (randomInt(2) === 0) return (await timeOf(RIGHT)) - (await timeOf(WRONG));
    return -((await timeOf(WRONG)) - (await timeOf(RIGHT)));
  }

  const pairs = (count: number): Promise<number[]> =>
    mapConcurrently(Array.from({ length: count }), PAIRS_AT_ONCE, pair);
  await pairs(10);
  const differences = await pairs(PAIRS);
  await target.stop();
  await mocks.stop();
  const slower = (100 * differences.filter((ms) => ms > 0).length) / PAIRS;
  const verdict = unheld ? 'control' : slower >= 40 && slower <= 60 ? 'met' : 'missed';
  const cells = [
    registry,
    byMatch ? '$match' : 'search',
    hidden,
    namesakes,
    unheld ? 'off' : 'on',
    `${slower.toFixed(1)}%`,
  ];
  return `| ${[...cells, quantile(differences, 0.5).toFixed(2), verdict].join(' | ')} |`;
}

// The controls run alone, since the others' work would drown their few milliseconds. The rest mostly wait.
const rows: string[] = [];
for (const control of CASES.filter(({ unheld }) => unheld)) rows.push(await measure(control));
rows.push(...(await Promise.all(CASES.filter(({ unheld }) => !unheld).map(measure))));
console.log(`${PAIRS} pairs, with a register that takes 50 ms and 2 ms more for each document.\n`);
console.log(
  '| Register | By | Hidden | Namesakes | Hold | Right place slower | Median difference, ms | 40 to 60% |',
);
console.log(`|${'---|'.repeat(8)}\n${rows.join('\n')}`);
