/** A day's upkeep with a watch list, to reading every patient again. These are counts, so a busy machine will do. */
import type { Register } from '../../mocks/testing/index.js';
import { chunks } from '../../src/platform/concurrency.js';
import { measure } from '../load.js';
import type { Rig } from '../rig.js';
import { count, OPTIONS, verdict } from './options.js';
import { startWatched } from './watched.js';

const POLLS_A_DAY = 24 * 60;
const OTHERS_EVENTS = 10_000;
const DAYS_BETWEEN_PASSES = 28;

const CHANGES: ((register: Register, number: string) => void)[] = [
  (register, number) => register.protect(number),
  (register, number) => register.die(number),
  ...Array.from(
    { length: 2 },
    () => (register: Register, number: string) => register.changeName(number, { familyName: 'Nynavnsen' }),
  ),
  ...Array.from(
    { length: 6 },
    () => (register: Register, number: string) => register.move(number, { street: 'Flytteveien' }),
  ),
];

interface Cost {
  persons: number;
  records: number;
}

/** Counts at the register, so that nothing that the service fetches is left out. */
function countFetched({ callLog }: Register): () => number {
  const record = callLog.record.bind(callLog);
  let persons = 0;
  callLog.record = (request, path) => {
    record(request, path);
    const asked = callLog.calls.at(-1)?.body as { foedselsEllerDNummer?: string[] } | undefined;
    if (path.startsWith('/personer/')) persons += asked?.foedselsEllerDNummer?.length ?? 1;
  };
  return () => persons;
}

export async function upkeep(rig: Rig, numbers: string[]): Promise<void> {
  const { register } = rig.mocks;
  const patients = numbers.slice(0, OPTIONS.patients);
  const { clinic, told, target, query, settled, stop } = await startWatched(rig, { polled: patients }, 100);
  const fetched = countFetched(register);
  const recorded = (): number => query('select count(*) from audit_log');
  async function costOf(work: () => Promise<unknown>): Promise<Cost> {
    const [persons, records] = [fetched(), recorded()];
    await work();
    return { persons: fetched() - persons, records: recorded() - records };
  }

  const bodies = chunks(patients, 1000).map((some) => `active=true,false&identifier=${some.join()}`);
  const everyone = await costOf(() =>
    measure(rig.mocks, target, { bodies, concurrency: 1, expect: '"mode":"match"', caller: 'clinic' }),
  );

  const changing = patients
    .filter((number) => clinic.records.patients.get(number)?.address)
    .slice(-CHANGES.length);
  const background = await costOf(async () => {
    changing.forEach((number, index) => CHANGES[index]?.(register, number));
    register.feed.emit({ count: OTHERS_EVENTS });
    await settled();
  });
  const polls = await costOf(async () => {
    for (let poll = 0; poll < POLLS_A_DAY; poll++) await clinic.poll();
    await settled();
  });
  if ([...told.keys()].sort().join() !== changing.toSorted().join())
    throw new Error(`${told.size} patients were told of, and not the ${changing.length} who changed.`);
  // A cursor that is too old begins the same pass as the calendar does.
  const pass = await costOf(async () => {
    register.feed.set({ delivery: 'held' });
    register.feed.emit();
    register.feed.expire();
    register.feed.set({ delivery: 'prompt' });
    await settled();
  });
  await stop();

  const day = (field: keyof Cost): number => background[field] + polls[field];
  const average = (field: keyof Cost): number => day(field) + Math.round(pass[field] / DAYS_BETWEEN_PASSES);
  console.log(
    `\n| ${count(patients.length)} patients | Persons fetched | Audit records | Under a hundredth |\n|---|---|---|---|`,
  );
  for (const [name, of, hasTarget] of [
    ['Reading them all again', (field: keyof Cost) => everyone[field], false],
    [`A day's ${count(POLLS_A_DAY)} polls`, (field: keyof Cost) => polls[field], true],
    ["The same with the service's own readings", day, true],
    [`The same with a ${DAYS_BETWEEN_PASSES}th of the pass over everyone`, average, true],
  ] as const) {
    const isMet = 100 * of('persons') < everyone.persons && 100 * of('records') < everyone.records;
    console.log(
      `| ${name} | ${count(of('persons'))} | ${count(of('records'))} | ${hasTarget ? verdict(isMet) : ''} |`,
    );
  }
}
