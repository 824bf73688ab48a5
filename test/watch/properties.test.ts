/** The two promises of watch lists, over histories of the register. */
import { setTimeout as delay } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { sql } from 'kysely';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../mocks/common/input.js';
import { buildPerson, numberOf, type FeedSwitches, type Sandbox } from '../../mocks/testing/index.js';
import { viewOf } from '../properties/policy-table.js';
import { NUMBERS, population, STRANGER } from '../properties/populations.js';
import { oneOf, PATIENCE, runs, SEED } from '../properties/runs.js';
import { meter, renamer, withoutClock } from '../properties/transcript.js';
import { edited, unseenEdits } from '../properties/twins.js';
import { openDatabase } from '../support/databases.js';
import { client, useSandbox } from '../support/fhir.js';
import {
  caughtUp,
  eventually,
  intercept,
  linkOf,
  POLL_MS,
  REGISTRIES,
  settled,
  WATCHER,
  watchList,
} from './support.js';

const ENV = { FEED_POLL_MS: String(POLL_MS), RATE_LIMIT_PER_MINUTE: '1000000' };

describe.each(REGISTRIES)('two histories that differ only in what is withheld, through %s', (registry) => {
  const sandboxes = [1, 2].map(() => useSandbox({ registry, persons: [], bearer: true, env: ENV }));
  const NO_RIGHTS = { legalBasis: false, protectedAddress: false };
  const seenIn = (state) => viewOf(state, NO_RIGHTS, { confidentialParts: true, protectedAddresses: true });
  const EVENT_TYPES = [
    'endringIBostedsadresse',
    'endringIAdressebeskyttelse',
    'endringIIdentifikasjonsnummer',
  ];

  /** Some members get some parts from the donors. With none, the step is one that only the twin takes. */
  const step = fc.record({
    donors: population,
    members: fc.subarray([0, 1, 2, 3, 4, 5], { maxLength: 3 }),
    fields: fc.subarray([
      'adressebeskyttelse',
      'bostedsadresse',
      'postadresse',
      'navn',
      'status',
      'doedsfall',
    ]),
    type: oneOf(...EVENT_TYPES),
  });

  function histories(first, steps, dice) {
    const states = [first];
    for (const { donors, members, fields } of steps) {
      const taken = (member) => Object.fromEntries(fields.map((field) => [field, donors[member][field]]));
      const next = states
        .at(-1)
        .map((person, member) => (members.includes(member) ? { ...person, ...taken(member) } : person));
      states.push(JSON.parse(JSON.stringify(next)));
    }
    const twins = states.map((state, at) =>
      edited(state, unseenEdits(state, steps.at(at - 1).donors, seenIn(state), dice)),
    );
    return [states, twins];
  }

  /** All that a client and its privacy officer can observe. That the service is behind depends on the machine's load. */
  async function observe(sandbox: Sandbox, [first, ...later], steps) {
    await sandbox.reset();
    const { register } = sandbox;
    register.add(...first);
    const store = await openDatabase(sandbox.env.DATABASE_URL);
    const list = await watchList(sandbox.as(WATCHER), [...NUMBERS, STRANGER]);
    const [rename, pointsDrawn] = [renamer(), meter()];
    const seen = [];
    function note({ status, headers, body }) {
      const isDelay = (issue) => issue.details.coding[0].code === 'changes-delayed';
      const entries = (body.entry ?? []).flatMap(
        (entry) => entry.resource.issue?.filter((issue) => !isDelay(issue)) ?? entry,
      );
      const text = JSON.stringify({ ...body, entry: entries }).replaceAll(sandbox.url, '');
      const local = text.replace(/127\.0\.0\.1:\d+/g, 'host');
      seen.push({ status, points: pointsDrawn(headers), body: JSON.parse(withoutClock(rename(local))) });
    }
    async function poll() {
      for (let more = true; more;) {
        await settled(store.db);
        const answer = await list.peek();
        note(answer);
        list.link = linkOf(answer, 'resume');
        more = answer.next !== undefined;
      }
      await settled(store.db);
    }

    try {
      list.link += '?_count=4';
      await poll();
      let before = first;
      for (const [at, state] of later.entries()) {
        state.forEach((person, member) => {
          // That an estate's contact is shielded has no event of its own, so it is given one here.
          const isSame = [(each) => each[member], (each) => seenIn(each)(each[member])].every((of) =>
            isDeepStrictEqual(of(before), of(state)),
          );
          if (isSame) return;
          register.replace(person);
          register.feed.emit({ numbers: [numberOf(person)], type: steps[at].type });
        });
        before = state;
        await poll();
      }
      const officer = client(sandbox.as({ ...WATCHER, scopes: ['audit.read'], user: { pid: STRANGER } }));
      note(await officer.search('AuditEvent', { _count: '1000', _sort: 'date' }));
      return seen;
    } finally {
      await store.close();
    }
  }

  test('give a client the same polls and the same audit log', PATIENCE, async () => {
    const polls = [];
    const steps = fc.array(step, { minLength: 8, maxLength: 8 });
    const property = fc.asyncProperty(
      population,
      steps,
      fc.infiniteStream(fc.nat()),
      async (first, steps, dice) => {
        const both = histories(first, steps, dice);
        const [one, other] = await Promise.all(
          both.map((states, at) => observe(sandboxes[at], states, steps)),
        );
        expect(other, 'LEAK through a watch list').toEqual(one);
        expect(new Set(one.map(({ status }) => status))).toEqual(new Set([200]));
        polls.push(...one.slice(3, -1));
      },
    );
    const seed = SEED * 10 + REGISTRIES.indexOf(registry);
    await fc.assert(property, { ...runs(1), seed, unbiased: true, endOnFailure: true });
    // Another seed may lack either by chance, and must fail only on a leak.
    if (SEED === 1) expect(new Set(polls.map(({ body }) => body.entry.length > 0)).size).toBe(2);
  });
});

describe.each(REGISTRIES)('after any history with crashes, through %s', (registry) => {
  const persons = [1, 2, 3, 4, 5, 6].map((day) =>
    buildPerson({ birthDate: `1980-01-0${day}`, kind: day > 4 ? 'dNummer' : 'foedselsnummer' }),
  );
  const numbers = persons.map(numberOf);
  const sandbox = useSandbox({ registry, persons, bearer: true, env: ENV });

  /** Lost events, and a new number that only an event of a false type names, are left to the monthly pass. */
  const WEATHER: Partial<FeedSwitches>[] = [
    {},
    { gaps: true, repeats: true, unreadableItems: true, beyondEnd: 'not-found' },
    { types: 'misleading', beyondEnd: 'refused' },
    { newNumberEventOn: 'new' },
    { delivery: 'announced' },
    { down: true },
  ];

  let store, list, made, usualSwitches;
  /** Counted across histories, since SQLite will not copy onto a file that exists. */
  let copies = 0;
  const { person: lookUp } = client((path, init) => sandbox.as(WATCHER)(path, init));
  const rename = (number: string) =>
    sandbox.register.changeName(number, { familyName: `Navn${'abcdefghij'[made++ % 10]}` });

  /** What the register, the client and the service can each do. `one` and `other` are numbers. */
  const ACTIONS = {
    move: (one) => sandbox.register.move(one, { houseNumber: String(++made) }),
    protect: (one, other) => sandbox.register.protect(one, one < other ? 'fortrolig' : 'strengtFortrolig'),
    lift: (one) => sandbox.register.protect(one, 'ugradert'),
    rename,
    die: (one) => sandbox.register.die(one),
    merge: (one, other) => sandbox.register.merge(one, other),
    split: (one) => sandbox.register.undoMerge(one),
    poll: () => list.poll(),
    loseAnswer: () => list.peek(),
    async addAgain(one) {
      await list.remove(one);
      list.copy.delete(one);
      await list.add(one);
    },
  };

  /** Each episode ends with one of these, so that no later event mends what it breaks. */
  const ENDINGS = {
    /** The database is taken as it is at some moment of the follower's work, which is what kill -9 leaves. */
    async crash(one, other) {
      const isWhileReading = one < other;
      if (isWhileReading) await calm();
      const mend = intercept(sandbox.register, isWhileReading ? [one] : [], () => 'hang up');
      const calls = sandbox.register.calls;
      sandbox.register.callLog.clear();
      rename(one);
      if (isWhileReading) await eventually(() => expect(JSON.stringify(calls)).toContain(one));
      else await delay(numbers.indexOf(other) * (POLL_MS / 3));
      const url = `${sandbox.env.DATABASE_URL.replace(/-\d+$/, '')}-${++copies}`;
      await sql`vacuum into ${url.slice('sqlite:'.length)}`.execute(store.db);
      await store.close();
      store = await openDatabase((sandbox.env.DATABASE_URL = url));
      // This only saves waiting for the lease to run out.
      await store.db.updateTable('watch_feed').set({ lease_until: '' }).execute();
      await sandbox.restart();
      mend();
    },
    async shortLivedState(one) {
      await calm();
      const person = sandbox.register.get(one);
      sandbox.register.feed.set({ delivery: 'held' });
      rename(one);
      list.copy.set(one, await lookUp(one, { active: 'true,false' }));
      sandbox.register.replace(person);
    },
    async laggingLookUp(one) {
      await calm();
      sandbox.register.feed.set({ lagMs: 4 * POLL_MS });
      rename(one);
      await settled(store.db);
    },
    async expiredEvents(one) {
      await calm();
      rename(one);
      sandbox.register.feed.expire();
    },
    async newNumber() {
      const dNumber = numbers.find(
        (number) => number > '4' && numberOf(sandbox.register.get(number)) === number,
      );
      if (dNumber) sandbox.register.replaceDNumber(dNumber);
      await calm();
      rename(numberOf(sandbox.register.get(dNumber ?? numbers.at(-1))));
    },
  };

  /** Lets the service and the client catch up. */
  async function calm() {
    sandbox.register.feed.set(usualSwitches);
    do await settled(store.db);
    while ((await list.poll()).length > 0);
  }

  const number = oneOf(...numbers);
  const call = (names: string[]) => fc.tuple(oneOf(...names), number, number);
  const episode = (ending: string) =>
    fc.record({
      weather: oneOf(...WEATHER),
      calls: fc.array(call(Object.keys(ACTIONS)), { minLength: 3, maxLength: 8 }),
      ending: call([ending]),
    });
  const history = fc
    .shuffledSubarray([...Object.keys(ENDINGS), 'crash', 'crash'], { minLength: 7 })
    .chain((endings) => fc.tuple(...endings.map(episode)));

  async function expectCurrent() {
    await calm();
    const stranger = client(sandbox.as('other-clinic'));
    for (const number of numbers) {
      // An id can be retired by another's look-up while the person ends up as before. To use it then gives 410.
      const { id: _, ...fresh } = await stranger.person(number, { active: 'true,false' });
      expect({ ...list.copy.get(number), id: undefined }, 'STALE copy').toEqual(fresh);
    }
  }

  test('a client that applied every change holds what a fresh look-up gives', PATIENCE, async () => {
    const property = fc.asyncProperty(history, async (episodes) => {
      await sandbox.reset();
      made = 0;
      usualSwitches = sandbox.register.feed.switches;
      store = await openDatabase(sandbox.env.DATABASE_URL);
      try {
        list = await watchList(sandbox.as(WATCHER), numbers);
        list.link += '?_count=2';
        await caughtUp(store.db);
        for (const { weather, calls, ending } of episodes) {
          sandbox.register.feed.set(weather);
          for (const [name, one, other] of [...calls, ending]) {
            try {
              await (ACTIONS[name] ?? ENDINGS[name])(one, other);
            } catch (error) {
              // The register refuses what cannot happen, such as a move of the dead.
              if (!(error instanceof InputError && name in ACTIONS)) throw error;
            }
          }
          await expectCurrent();
        }
      } finally {
        await store.close();
      }
    });
    const seed = SEED * 10 + REGISTRIES.indexOf(registry);
    await fc.assert(property, { ...runs(1), seed, unbiased: true, endOnFailure: true });
  });
});
