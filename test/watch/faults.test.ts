/** What has gone wrong for others who follow a feed, and what the registers leave unspecified. */
import { sql } from 'kysely';
import { describe, expect, it } from 'vitest';
import { buildPerson, numberOf, organisations } from '../../mocks/testing/index.js';
import { fromNow } from '../../src/watch/context.js';
import { readStatus } from '../../src/watch/status.js';
import { recordsOf } from '../support/audit.js';
import { client } from '../support/fhir.js';
import {
  caughtUp,
  eventually,
  intercept,
  REGISTRIES,
  settled,
  useWatching,
  WATCHER,
  watchList,
} from './support.js';

const persons = [
  ...[1, 2, 3, 4, 5, 6, 7].map((day) => buildPerson({ birthDate: `1980-01-0${day}` })),
  buildPerson({ birthDate: '1990-01-01', kind: 'dNummer' }),
];
const EVERYONE = persons.map(numberOf);
const [A, B, C] = EVERYONE;
const D_NUMBER = EVERYONE.at(-1);
const { otherClinic } = organisations;
const DELAYED = 'changes-delayed';

const cursorOf = async (db) =>
  (await db.selectFrom('watch_feed').select('cursor').executeTakeFirstOrThrow()).cursor;
const causesIn = (logged) => logged.flatMap(({ cause }) => cause ?? []);
const isDelayed = async (list) => (await list.peek()).notices.includes(DELAYED);

describe.each(REGISTRIES)('through %s', (registry) => {
  const watching = useWatching({ registry, persons });
  const start = (numbers = [A, B]) => watching(numbers);

  it('goes past unreadable events, gaps, repeats and misleading types', async () => {
    const { register, feed, news } = await start();
    feed.set({
      unreadableItems: true,
      gaps: true,
      repeats: true,
      types: 'misleading',
      beyondEnd: 'not-found',
    });
    register.protect(A);
    register.move(C);
    register.move(B);
    expect(await news()).toEqual([`${A} protection`, `${B} address`]);

    // A type is never believed, and neither is an event.
    feed.emit({ numbers: [A, B], type: 'personErDoed' });
    feed.emit({ numbers: [A, B], type: 'personErReaktivert' });
    expect(await news()).toEqual([]);
  });

  it('stops at a page without any sequence number, says so, and goes on with the next event', async () => {
    const { register, feed, list, news } = await start();
    feed.emit({ flaw: 'no-sequence' });
    await eventually(async () => expect(await isDelayed(list)).toBe(true));
    register.move(A);
    expect(await news()).toEqual([`${A} address`]);
  });

  it('retries alone a person for whom the register fails, tells the rest, and admits to being behind', async () => {
    const { register, db, list, news } = await start([A, B, C]);
    const mend = intercept(register, [B], (_, protocol) => protocol.error(500));
    for (const number of [A, B, C]) register.move(number);
    const told = [];
    await eventually(async () => expect(told.push(...(await list.news()))).toBe(2));
    expect(told).toEqual([`${A} address`, `${C} address`]);
    await eventually(async () => expect(await isDelayed(list)).toBe(true));
    expect(await readStatus(db)).toMatchObject({ setAside: 1 });
    mend();
    expect(await news()).toEqual([`${B} address`]);
  });

  it('does not blame a member for a breaker that an outage has left open', async () => {
    const { sandbox, register } = await watching([], { env: { REGISTRY_BREAKER_PAUSE_MS: '60000' } });
    const list = await watchList(sandbox.as(WATCHER), [A]);
    register.setFault('down');
    for (let failures = 0; failures < 5; failures++)
      await client(sandbox.as('clinic')).persons({ identifier: B });
    register.setFault(undefined);
    expect(await list.news()).toEqual([`${A} added`]);
  });

  it.each([1, 2])(
    'does not blame one of %i members for an outage that ends just before a check',
    async (count) => {
      const { sandbox, register } = await start([]);
      const numbers = EVERYONE.slice(0, count);
      const list = await watchList(sandbox.as(WATCHER), numbers);
      // The call for all of them fails, and so does the first for this one alone.
      let failures = count;
      intercept(register, [A], (usual, protocol) => (failures-- > 0 ? protocol.error(400) : usual()));
      expect((await list.news()).sort()).toEqual(numbers.map((number) => `${number} added`));
    },
  );

  /** As if the readings had failed for hours. */
  const failLong = (db) =>
    db
      .updateTable('watch_queue')
      .set({ failures: 12, due_at: fromNow() })
      .where('failures', '>', 0)
      .execute();

  it('tells the lists of members who keep failing, and no longer warns the others', async () => {
    const failing = EVERYONE.slice(0, 6);
    const { sandbox, register, db, list, news } = await start(failing);
    const other = await watchList(sandbox.as({ ...WATCHER, organisation: otherClinic }), [EVERYONE[6]]);
    await other.poll();
    await settled(db);
    const mend = intercept(register, failing, (_, protocol) => protocol.error(400));
    for (const number of failing) register.move(number);
    await eventually(async () => expect(await isDelayed(other)).toBe(true));
    await eventually(async () => {
      await failLong(db);
      expect(await isDelayed(other)).toBe(false);
    });
    register.setFault('down');
    expect((await list.peek()).status).toBeGreaterThanOrEqual(500);
    register.setFault(undefined);
    // They are more in a row than a poll otherwise takes for an outage.
    expect((await list.news()).sort()).toEqual(failing.map((number) => `${number} other member-unreadable`));
    expect(await other.news()).toEqual([]);
    mend();
    const told = [];
    await eventually(async () => expect(told.push(...(await news()))).toBe(6));
    expect(told.sort()).toEqual(failing.map((number) => `${number} address`));
  });

  it('does not tell who has had an event while the register fails for everyone, however long', async () => {
    const { register, feed, db, list } = await start();
    intercept(register, [A, B], (_, protocol) => protocol.error(400));
    feed.emit({ numbers: [A] });
    const failures = async () => (await db.selectFrom('watch_queue').selectAll().execute())[0]?.failures;
    await eventually(async () => expect(await isDelayed(list)).toBe(true));
    await eventually(async () => {
      if ((await failures()) < 12) await failLong(db);
      expect(await failures()).toBeGreaterThan(12);
    });
    expect(await list.news()).toEqual([]);
    expect(await isDelayed(list)).toBe(true);
  });

  it('gives a page without the member who fails, and that member later', async () => {
    const { register, list } = await start([]);
    await list.add(A, B, C);
    const mend = intercept(register, [B], (_, protocol) => protocol.error(500));
    expect(await list.news()).toEqual([`${A} added`, `${C} added`, `${B} added member-unreadable`]);
    mend();
    await eventually(async () => expect(await list.news()).toEqual([`${B} added`]));
  });

  it('answers an outage with 503, and then with the same changes', async () => {
    const { register, db, list, news } = await start();
    register.protect(A);
    await settled(db);
    register.setFault('down');
    expect((await list.peek()).refusal).toBe('503 transient register-unavailable');
    register.move(B);
    register.setFault(undefined);
    expect(await news()).toEqual([`${A} protection`, `${B} address`]);
  });

  it.each(['old', 'new'] as const)(
    'follows a new number whose event is on the %s one',
    async (newNumberEventOn) => {
      const { register, feed, list, news } = await start([D_NUMBER]);
      feed.set({ newNumberEventOn });
      const number = register.replaceDNumber(D_NUMBER);
      expect(await news()).toEqual([`${D_NUMBER} number,status`]);
      expect(list.copy.get(D_NUMBER)).toMatchObject({ identifier: [{ value: number }, { value: D_NUMBER }] });
      register.protect(number);
      expect(await news()).toEqual([`${D_NUMBER} protection`]);
    },
  );

  it('finds a new number and a protection also when another list watches that number', async () => {
    const { sandbox, register, feed, db, news } = await start([D_NUMBER]);
    const number = numberOf(buildPerson({ birthDate: '1990-01-01' }));
    const other = await watchList(sandbox.as({ ...WATCHER, clientId: 'other' }), [number]);
    await other.poll();
    await settled(db);
    feed.set({ newNumberEventOn: 'new' });
    register.protect(register.replaceDNumber(D_NUMBER, number));
    expect(await news()).toEqual([`${D_NUMBER} protection,number,status`]);
  });

  it('tells of a merge once, and of its undoing under each number', async () => {
    const { register, list, news } = await start();
    register.merge(A, B);
    expect(await news()).toEqual([`${B},${A} number,other`]);
    register.undoMerge(A);
    expect(await news()).toEqual([`${A} number,other`, `${B} number`]);
    expect([A, B].map((number) => list.copy.get(number))).toMatchObject(
      [A, B].map((value) => ({ identifier: [{ value }] })),
    );
  });

  it('does not tell of one 404, and tells of a person who stays unknown', async () => {
    const { register, feed, list, news } = await start([A]);
    const person = register.get(A);
    let denials = 0;
    const mend = intercept(register, [A], async (usual) => {
      if (denials++ > 0) return usual();
      register.population.remove(register.population.require(A));
      return usual().finally(() => register.population.add([person]));
    });
    feed.emit({ numbers: [A] });
    expect(await news()).toEqual([]);
    expect(denials).toBeGreaterThan(1);
    mend();

    register.remove(A);
    expect(await news()).toEqual([`${A} status member-unknown`]);
    register.add(person);
    expect(await news()).toEqual([`${A} other`]);
    expect(list.copy.get(A)).toHaveProperty('address');
  });

  it('does not move the cursor to an event that is announced and not delivered', async () => {
    const { register, feed, db, list, news } = await start();
    const cursor = await cursorOf(db);
    feed.set({ delivery: 'announced' });
    register.protect(A);
    await eventually(async () => expect(await isDelayed(list)).toBe(true));
    expect(await cursorOf(db)).toBe(cursor);
    feed.set({ delivery: 'prompt' });
    expect(await news()).toEqual([`${A} protection`]);
  });

  it('says that changes are delayed while the feed is down, and no longer afterwards', async () => {
    const { register, feed, list, news } = await start();
    feed.set({ down: true });
    register.protect(A);
    await eventually(async () => expect(await isDelayed(list)).toBe(true));
    feed.set({ down: false });
    expect(await news()).toEqual([`${A} protection`]);
    await eventually(async () => expect(await isDelayed(list)).toBe(false));
  });

  it.each([
    ['expire', 'cursor-too-old'],
    ['rewind', 'feed-rewound'],
  ])('reads everyone again when the events %s', async (fault, cause) => {
    const { register, feed, logged, news } = await start();
    register.protect(A);
    feed[fault]();
    expect(await news()).toEqual([`${A} protection`]);
    expect(causesIn(logged)).toEqual([cause]);
    register.move(B);
    expect(await news()).toEqual([`${B} address`]);
  });
});

describe('whatever the register', () => {
  const watching = useWatching({ persons });
  const start = (numbers = [A, B]) => watching(numbers);

  /** Until the undo, the register answers with the person as they are now. */
  function freeze(register, number: string) {
    const person = register.population.require(number);
    register.lookUps.findByCurrentNumber = register.lookUps.find = (asked) =>
      asked === number ? person : register.population.find(asked);
    return () => void (delete register.lookUps.find, delete register.lookUps.findByCurrentNumber);
  }

  it('tells that a document cannot be read, and when it can again, with no event', async () => {
    const { register, feed, news } = await start();
    const person = register.get(A);
    register.replace({ ...person, status: { status: 'not a list' } } as never);
    register.move(B);
    expect(await news()).toEqual([`${B} address`, `${A} other member-unreadable`]);
    feed.set({ delivery: 'lost' });
    register.replace(person);
    register.protect(A);
    await eventually(async () => expect(await news()).toEqual([`${A} protection`]));
  });

  it('gets past more failing persons than it takes for an outage', async () => {
    const { register, feed, list } = await start(EVERYONE);
    const failing = EVERYONE.slice(0, 6);
    intercept(register, failing, (_, protocol) => protocol.error(400));
    feed.emit({ numbers: failing, type: 'endringIAdressebeskyttelse' });
    register.move(EVERYONE[6]);
    await eventually(async () => expect(await list.news()).toEqual([`${EVERYONE[6]} address`]));
  });

  it('does not take reordered history for a change', async () => {
    const { register, news } = await start();
    for (const houseNumber of ['2', '3']) register.move(A, { houseNumber });
    await news();
    const person = register.get(A);
    register.replace({ ...person, bostedsadresse: person.bostedsadresse.toReversed() });
    expect(await news()).toEqual([]);
  });

  it('stores a page and its cursor together, or neither', async () => {
    const { register, db, logged, news } = await start();
    const cursor = await cursorOf(db);
    await sql`create trigger crash before insert on watch_queue begin select raise(abort, 'crash'); end`.execute(
      db,
    );
    register.protect(A);
    await eventually(() => expect(logged.map(({ reason }) => reason)).toContain('store-unavailable'));
    expect(await cursorOf(db)).toBe(cursor);
    await sql`drop trigger crash`.execute(db);
    expect(await news()).toEqual([`${A} protection`]);
  });

  it('tells nothing that it could not record having read', async () => {
    const { register, db, logged, news } = await start();
    await sql`create trigger crash before insert on audit_log begin select raise(abort, 'crash'); end`.execute(
      db,
    );
    register.protect(A);
    await eventually(() => expect(logged.map(({ reason }) => reason)).toContain('audit-unavailable'));
    expect(await db.selectFrom('watch_changes').selectAll().where('kind', '!=', 'added').execute()).toEqual(
      [],
    );
    await sql`drop trigger crash`.execute(db);
    expect(await news()).toEqual([`${A} protection`]);
  });

  it('does not lose an event that comes while its person is being fetched', async () => {
    const { register, feed, news } = await start([A]);
    let readings = 0;
    // The second reading is the last that the first event asks for.
    intercept(register, [A], (usual) => usual().finally(() => ++readings === 2 && register.protect(A)));
    feed.emit({ numbers: [A] });
    await eventually(() => expect(readings).toBeGreaterThan(1));
    expect(await news()).toEqual([`${A} protection`]);
  });

  it('reads again when a look-up lags behind its event', async () => {
    const { register, news } = await start([A]);
    const thaw = freeze(register, A);
    intercept(register, [A], (usual) => usual().finally(thaw));
    register.move(A);
    expect(await news()).toEqual([`${A} address`]);
  });

  it('mends a member who was added after the event, and given out as before it', async () => {
    const { register, db, list, news } = await start([B]);
    const thaw = freeze(register, A);
    register.protect(A);
    await caughtUp(db);
    await list.add(A);
    intercept(register, [A], (usual) => usual().finally(thaw));
    await list.poll();
    expect(list.copy.get(A)).toHaveProperty('address');
    expect(await news()).toEqual([`${A} protection`]);
  });

  it.each(['a look-up', '_list'])('tells when a short-lived state ends that was seen in %s', async (how) => {
    const { sandbox, register, feed, list, news } = await start([A]);
    const person = register.get(A);
    feed.set({ delivery: 'held' });
    register.changeName(A, { familyName: 'Feilskrevet' });
    const seen = await client(sandbox.as(WATCHER)).persons(
      how === '_list' ? { _list: list.id } : { identifier: A },
    );
    expect(seen.text).toContain('FEILSKREVET');
    register.replace(person);
    feed.set({ delivery: 'prompt' });
    expect(await news()).toEqual([`${A} name`]);
  });

  it('tells a change that a poll itself finds once', async () => {
    const { register, feed, db, list, news } = await start([A]);
    register.move(A);
    await settled(db);
    feed.set({ delivery: 'held' });
    register.changeName(A, { familyName: 'Nytt' });
    expect(await list.news()).toEqual([`${A} name,address`]);
    feed.set({ delivery: 'prompt' });
    expect(await news()).toEqual([]);
  });

  it('reads a protection before the routine events that came first', async () => {
    const crowd = Array.from({ length: 450 }, (_, day) =>
      buildPerson({ birthDate: new Date(Date.UTC(1960, 0, 1 + day)).toISOString().slice(0, 10) }),
    );
    const numbers = crowd.map(numberOf);
    const { sandbox, register, feed, logged, news } = await watching([...numbers, A], { more: crowd });
    const before = (await recordsOf(sandbox)).length;
    // The backlog is whole before any round begins on it.
    feed.set({ down: true });
    feed.emit({ numbers, count: 20_000 });
    register.protect(A);
    await eventually(() =>
      expect(logged.filter(({ reason }) => reason === 'register-unavailable').length).toBeGreaterThan(1),
    );
    feed.set({ down: false });
    expect(await news()).toEqual([`${A} protection`]);
    const read = (await recordsOf(sandbox)).slice(before).filter(({ reason }) => reason === 'watch-reading');
    expect(read.find(({ subject }) => subject === A).requestId).toBe(read[0].requestId);
    // However many events each has had, they are read once, and once more for the lag.
    expect(read.filter(({ subject }) => subject !== A)).toHaveLength(2 * numbers.length);
  });

  it('does not use a cursor from another feed', async () => {
    const { register, feed, db, logged, news } = await start();
    feed.set({ delivery: 'lost' });
    register.protect(A);
    await db.updateTable('watch_feed').set({ name: 'https://another.example' }).execute();
    await eventually(() => expect(causesIn(logged)).toEqual(['other-feed']));
    expect(await news()).toEqual([`${A} protection`]);
  });

  it('after a restore, refuses a link from the lost time and reads the feed from the old cursor', async () => {
    const { sandbox, register, db, list, news } = await start();
    const backup = `${sandbox.env.DATABASE_URL}.backup`;
    await sql`vacuum into ${backup.slice('sqlite:'.length)}`.execute(db);
    const oldLink = list.link;
    register.protect(A);
    await news();
    sandbox.env.DATABASE_URL = backup;
    await sandbox.restart();
    register.move(B);
    expect((await list.peek()).refusal).toBe('410 not-found resume-link-unknown');
    list.link = oldLink;
    await eventually(async () => expect((await list.peek()).numbers).toEqual([A, B]));
  });
});
