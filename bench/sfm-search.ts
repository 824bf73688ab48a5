/** How much more an SFM search by name costs in an instance with ten times the patients. */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Patient } from 'fhir/r4.js';
import { FAMILY_ENDINGS, GIVEN_NAMES, PATRONYMS, STEMS } from '../mocks/persons/word-lists.js';
import { callers } from '../mocks/testing/index.js';
import { Instance } from '../src/api/sfm/instance.js';
import { SFM_SYSTEMS } from '../src/api/sfm/resources.js';
import { newSuperuser } from '../src/api/sfm/superusers.js';
import { SYSTEMS } from '../src/person/systems.js';
import { openStore, type DatabaseSettings } from '../src/platform/database/store.js';
import { measure } from './load.js';
import { printRatios, printRounds, type Results } from './report.js';
import { withPostgres, type Rig } from './rig.js';
import type { Target } from './target.js';

/** Set BENCH_SFM_PATIENTS to try the part on a smaller instance. */
const LARGE = Number(process.env.BENCH_SFM_PATIENTS ?? 50_000);
const SIZES = [LARGE / 10, LARGE];
const WARM_UP_ROUNDS = 2;
const ROUNDS = 7;
const PER_ROUND = 20;

const GIVEN = [...GIVEN_NAMES.kvinne, ...GIVEN_NAMES.mann];
const pick = (words: readonly string[], n: number): string => words[n % words.length] ?? '';

/** One in 73 is a Hansen, so a common name has ten times the matches in the large instance. One patient is a Sjeldensen. */
function patient(n: number): Patient {
  const farm = pick(STEMS, n) + pick(FAMILY_ENDINGS, Math.floor(n / STEMS.length));
  const family = n === 1 ? 'Sjeldensen' : n % 73 < PATRONYMS.length ? pick(PATRONYMS, n % 73) : farm;
  return {
    resourceType: 'Patient',
    identifier: [{ system: SFM_SYSTEMS.localPatientId, value: `p${n}` }],
    name: [{ given: [pick(GIVEN, n)], family }],
    active: true,
  };
}

const SEARCHES: Record<string, [body: string, expect: string]> = {
  'A rare name': ['name=Sjeldensen', '"total":1,'],
  'A name that nobody has': ['name=Ingensen', '"total":0'],
  'A common name': ['family=Hansen', '"family":"Hansen"'],
  'A common whole name': ['name=Anne+Hansen&_count=1', '"family":"Hansen"'],
  'Two letters': ['name=ha', '"mode":"match"'],
};

/** Makes the instance that the caller `administrator` opens under this journal id. */
async function fillInstance(database: DatabaseSettings, journalId: string, patients: number): Promise<void> {
  const { organisation = '', supplier, user } = callers.administrator;
  const store = await openStore(database);
  await store.exclusively('bench', async (trx) => {
    const instance = new Instance(trx, randomUUID(), '');
    await trx
      .insertInto('sfm_instances')
      .values({ id: instance.id, supplier, organisation, client_id: 'bench', created_at: '' })
      .execute();
    await instance.hold(SFM_SYSTEMS.sfmId, journalId);
    const identifier = [{ system: SYSTEMS.organisation, value: organisation }];
    await instance.save({ resourceType: 'Organization', identifier, active: true }, 'urn:x:bench');
    await instance.save(newSuperuser(user?.pid ?? '', undefined), 'urn:x:bench');
    for (let n = 0; n < patients; n++) await instance.save(patient(n), 'urn:x:bench');
  });
  await store.close();
}

/** Both instances share a database and a service, as two customers would. */
async function compareSizes(
  { mocks }: Rig,
  database: DatabaseSettings,
  serve: () => Promise<Target>,
): Promise<void> {
  const instances = SIZES.map((size) => ({ size, journalId: randomUUID() }));
  for (const { size, journalId } of instances) await fillInstance(database, journalId, size);
  const target = await serve();
  const { description: _description, ...administrator } = callers.administrator;

  const results: Results = new Map();
  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
    for (const [name, [body, expect]] of Object.entries(SEARCHES)) {
      for (const { size, journalId } of round % 2 ? instances.toReversed() : instances) {
        const measured = await measure(mocks, target, {
          bodies: Array<string>(PER_ROUND).fill(body),
          concurrency: 1,
          expect,
          path: '/sfm/fhir/Patient/_search',
          caller: { ...administrator, journalId },
        });
        const key = `${name}, ${size}`;
        if (round >= WARM_UP_ROUNDS) results.set(key, [...(results.get(key) ?? []), measured]);
      }
    }
  }

  // PostgreSQL's own work is not in the service's CPU time, so there the time taken is compared.
  const by = database.engine === 'sqlite' ? 'cpu' : 'time';
  console.log(`\n### On ${database.engine}`);
  printRounds(results);
  printRatios(
    results,
    Object.keys(SEARCHES).map((name) => ({
      of: `${name}, ${LARGE}`,
      to: `${name}, ${LARGE / 10}`,
      by,
      target: 2,
    })),
  );
  await target.stop();
}

export async function sfmSearch(rig: Rig): Promise<void> {
  await compareSizes(rig, { engine: 'sqlite', path: join(rig.folder, 'sfm.db') }, () =>
    rig.onSqlite('sfm.db'),
  );
  await withPostgres(rig, (url) =>
    compareSizes(rig, { engine: 'postgres', url }, () => rig.serve({ DATABASE_URL: url })),
  );
}
