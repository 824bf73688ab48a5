/** What keeps watch lists right over months: passes, keys, rights, erasure, and what the operator is shown. */
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  buildPerson,
  numberOf,
  organisations,
  startMocks,
  syntheticNumber,
} from '../../mocks/testing/index.js';
import { checkWatchLists } from '../../src/app/doctor/watch.js';
import { openGateway } from '../../src/app/gateways.js';
import { readSettings } from '../../src/app/settings/settings.js';
import { startService } from '../../src/index.js';
import { DAY_MS, fromNow } from '../../src/watch/context.js';
import { recordsOf } from '../support/audit.js';
import { engines, freshDatabase } from '../support/databases.js';
import { answerOf, client } from '../support/fhir.js';
import {
  caughtUp,
  databaseOf,
  eventually,
  intercept,
  json,
  listOf,
  POLL_MS,
  settled,
  useWatching,
  WATCHER,
  watchList,
} from './support.js';

const persons = [1, 2, 3].map((day) => buildPerson({ birthDate: `1980-01-0${day}` }));
const [A, B, C] = persons.map(numberOf);
const watching = useWatching({ persons });
const daysAgo = (days: number) => fromNow(-days * DAY_MS);
const newKey = () => randomBytes(32).toString('base64');
const rowsIn = (db, table: string) => db.selectFrom(table).selectAll().execute();

describe.each(engines)('on %s', (engine) => {
  const start = async (numbers: string[]) =>
    watching(numbers, { env: { DATABASE_URL: await freshDatabase(engine) } });

  it('finds within 30 days a change whose event never came', async () => {
    const { register, feed, db, list, news } = await start([A, B]);
    feed.set({ delivery: 'lost' });
    register.protect(A);
    await db
      .updateTable('watch_feed')
      .set({ pass_at: daysAgo(27) })
      .execute();
    expect(await news()).toEqual([]);
    await db
      .updateTable('watch_feed')
      .set({ pass_at: daysAgo(29) })
      .execute();
    await eventually(async () => expect(await list.news()).toEqual([`${A} protection`]));
  });

  it('erases a large list a slice at a time, and one that nobody polls, and then leaves the feed alone', async () => {
    const { sandbox, register, db, list } = await start([A]);
    const many = Array.from({ length: 1100 }, (_, day) =>
      syntheticNumber({ birthDate: daysAgo(9000 + day).slice(0, 10) }),
    );
    const large = await watchList(sandbox.as(WATCHER), many.slice(0, 1000));
    await large.add(...many.slice(1000));
    await large.signedIn(large.path, { method: 'DELETE' });
    expect((await large.peek()).status).toBe(404);
    await eventually(async () => expect(await rowsIn(db, 'watch_members')).toHaveLength(1));

    await db
      .updateTable('watch_lists')
      .set({ polled_at: daysAgo(179) })
      .execute();
    await caughtUp(db);
    await list.poll();
    expect((await rowsIn(db, 'watch_lists')).map(({ polled_at }) => polled_at > daysAgo(1))).toEqual([true]);
    await db
      .updateTable('watch_lists')
      .set({ polled_at: daysAgo(182) })
      .execute();
    await eventually(async () => expect(await rowsIn(db, 'watch_feed')).toEqual([]));
    expect((await list.peek()).status).toBe(404);
    const erasures = (await recordsOf(sandbox)).filter(({ reason }) => reason === 'watch-list-erased');
    expect(erasures).toMatchObject([
      { reference: `List/${large.id}`, clientId: WATCHER.clientId },
      { reference: `List/${list.id}`, clientId: 'service', organisation: WATCHER.organisation },
    ]);
    const officer = client(sandbox.as({ ...WATCHER, scopes: ['audit.read'], user: { pid: C } }));
    expect((await officer.search('AuditEvent', { _count: '10' })).text).toContain('The service itself');
    register.callLog.clear();
    await sandbox.restart();
    await sandbox.restart();
    expect(register.calls).toEqual([]);
  });

  it('keeps the latest link however old, and forgets those that it replaced long ago', async () => {
    const { register, db, list, news } = await start([A]);
    const replaced = list.link;
    register.move(A);
    await news();
    await db
      .updateTable('watch_bookmarks')
      .set({ created_at: daysAgo(400) })
      .execute();
    await eventually(async () => expect(await rowsIn(db, 'watch_bookmarks')).toHaveLength(1));
    expect((await list.signedIn(replaced)).status).toBe(410);
    expect(await list.news()).toEqual([]);
  });
});

it('under a new key tells real changes alone, and can then do without the old key', async () => {
  const { sandbox, register, feed, db, news } = await watching([A, B, C]);
  const key = newKey();
  feed.set({ delivery: 'held' });
  register.move(A);
  sandbox.env.SERVICE_KEY = `${key},${sandbox.env.SERVICE_KEY}`;
  await sandbox.restart();
  await eventually(async () => expect(await news()).toEqual([`${A} address`]));

  await settled(db);
  sandbox.env.SERVICE_KEY = key;
  await sandbox.restart();
  feed.set({ delivery: 'prompt' });
  register.move(B);
  expect(await news()).toEqual([`${B} address`]);
});

it('gives everyone anew when the key of their fingerprints is gone, and not first those with an event', async () => {
  const { register, db, list, logged } = await watching([A, B, C]);
  await db.updateTable('watch_members').set({ fingerprint: '1-00000000 x' }).execute();
  register.move(C);
  await settled(db);
  expect(await list.news()).toEqual([]);
  await eventually(async () => {
    await db.updateTable('watch_feed').set({ recipe: '1-00000000' }).execute();
    expect(logged.map(({ cause }) => cause)).toContain('key-missing');
  });
  await settled(db);
  expect(await list.news()).toEqual([A, B, C].map((number) => `${number} added`));
});

describe('with an organisations file', () => {
  const folder = mkdtempSync(join(tmpdir(), 'freg-fhir-test-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const env = { ORGANISATIONS_FILE: join(folder, 'organisations.json'), ALLOWED_ORGANISATIONS: '' };
  const { clinic, otherClinic } = organisations;
  const save = (...entries: object[]) =>
    writeFileSync(
      env.ORGANISATIONS_FILE,
      JSON.stringify({ defaults: { rights: WATCHER.scopes }, organisations: entries }),
    );

  it('reads nobody for an organisation without the right, and catches up when it has it again', async () => {
    save({ number: clinic });
    const { sandbox, register, db, list, news } = await watching([A, B], { env });
    save({ number: clinic, rights: ['person.read'] });
    await sandbox.restart();
    const readings = async () =>
      (await recordsOf(sandbox)).filter(({ reason }) => reason === 'watch-reading').length;
    const before = await readings();
    register.move(A);
    await settled(db);
    expect(await readings()).toBe(before);
    save({ number: clinic });
    // However current the feed is, its list is behind until its members have been read.
    let letThrough;
    const held = new Promise((resolve) => (letThrough = resolve));
    intercept(register, [A], (usual) => held.then(usual));
    await sandbox.restart();
    await db
      .updateTable('watch_feed')
      .set({ current_at: daysAgo(-1) })
      .execute();
    const { notices } = await list.peek();
    await db.updateTable('watch_feed').set({ current_at: null }).execute();
    letThrough();
    expect(notices).toEqual(['changes-delayed']);
    expect(await news()).toEqual([`${A} address`]);
  });

  it("reads in each organisation's own name, and one that is refused does not stop another", async () => {
    save({ number: clinic });
    const { sandbox, register, db, list, logged } = await watching([A], { env });
    const delegate = (...numbers: string[]) =>
      sandbox.maskinporten.setDelegations(sandbox.env.MASKINPORTEN_CLIENT_ID, numbers);
    save({ number: clinic }, { number: otherClinic });
    await sandbox.restart();
    const other = await watchList(sandbox.as({ ...WATCHER, organisation: otherClinic }), [A]);
    await other.poll();
    await settled(db);
    delegate();
    save({ number: clinic }, { number: otherClinic, onBehalf: true });
    await sandbox.restart();

    // The warning comes without any event, so it cannot tell of a hidden one.
    await eventually(async () => expect((await other.peek()).notices).toEqual(['changes-delayed']));
    register.protect(A);
    await caughtUp(db);
    expect(await list.news()).toEqual([`${A} protection`]);
    // The lists as a whole stay current while the reading is put off.
    await settled(db);
    await caughtUp(db);
    await eventually(async () => expect((await list.peek()).notices).toEqual([]));
    expect(logged.map(({ reason }) => reason)).toContain('register-refusal');
    delegate(otherClinic);
    await eventually(async () => expect(await other.news()).toEqual([`${A} protection`]));
    await eventually(async () => expect((await other.peek()).notices).toEqual([]));
  });

  it('catches up for an organisation whose own breaker an outage has left open', async () => {
    save({ number: clinic, onBehalf: true });
    const { sandbox, register, list } = await watching([], {
      env: { ...env, REGISTRY_BREAKER_PAUSE_MS: '600000' },
    });
    sandbox.maskinporten.setDelegations(sandbox.env.MASKINPORTEN_CLIENT_ID, [clinic]);
    await list.add(A);
    await eventually(async () => expect(await list.news()).toEqual([`${A} added`]));
    register.setFault('down');
    for (let failures = 0; failures < 5; failures++)
      await client(sandbox.as('clinic')).persons({ identifier: A });
    register.setFault(undefined);
    register.protect(A);
    await eventually(async () => expect(await list.news()).toEqual([`${A} protection`]));
  });

  it('warns nobody for a member who fails in one name alone, once that list has been told', async () => {
    save({ number: clinic }, { number: otherClinic, onBehalf: true });
    const { sandbox, register, db, list } = await watching([A], { env });
    sandbox.maskinporten.setDelegations(sandbox.env.MASKINPORTEN_CLIENT_ID, [otherClinic]);
    const calls = vi.spyOn(register.callLog, 'record');
    onTestFinished(() => calls.mockRestore());
    intercept(register, [A], (usual, protocol) => {
      const token = calls.mock.lastCall[0].headers.authorization.split(' ')[1];
      return sandbox.maskinporten.consumerOf(token) === otherClinic ? protocol.error(400) : usual();
    });
    const other = await watchList(sandbox.as({ ...WATCHER, organisation: otherClinic }), [A]);
    expect(await other.news()).toEqual([`${A} added member-unreadable`]);

    await settled(db);
    expect(await rowsIn(db, 'watch_queue')).toMatchObject([{ number: A, failing_since: null }]);
    await caughtUp(db);
    await eventually(async () => expect((await list.peek()).notices).toEqual([]));
  });
});

it('shows in doctor how far behind it is, and warns of a delay and of a silent feed', async () => {
  const { sandbox, db } = await watching([A]);
  async function diagnosis(feedPollMs: number) {
    for await (const each of checkWatchLists({ ...readSettings(sandbox.env), feedPollMs })) return each;
  }
  expect(await diagnosis(60_000)).toMatchObject({
    state: 'ok',
    text: expect.stringMatching(/^\d+ s behind .* lists: 1,/),
  });
  expect(await diagnosis(0)).toMatchObject({ state: 'warning', remedy: expect.stringContaining('delayed') });
  await db
    .updateTable('watch_feed')
    .set({ event_at: daysAgo(2) })
    .execute();
  expect(await diagnosis(60_000)).toMatchObject({
    state: 'warning',
    remedy: expect.stringContaining('no event'),
  });
});

describe("with a gateway of the user's own", () => {
  async function start(changes: object) {
    const mocks = await startMocks({ persons, bearer: true });
    const PUBLIC_URL = 'https://register.example.test';
    const DATABASE_URL = await freshDatabase('sqlite');
    const env = {
      ...mocks.env,
      PUBLIC_URL,
      DATABASE_URL,
      PORT: '0',
      METRICS_PORT: '0',
      FEED_POLL_MS: String(POLL_MS),
    };
    const gateway = { ...(await openGateway(readSettings(env).registry)), ...changes };
    const service = await startService({ env, gateway, log: { write() {} } });
    onTestFinished(() => service.stop().then(mocks.stop));
    return {
      service,
      mocks,
      db: await databaseOf(DATABASE_URL),
      signedIn: mocks.as(WATCHER, service.url, PUBLIC_URL),
    };
  }

  it('answers 501 if it has no feed', async () => {
    const { signedIn } = await start({ feed: undefined });
    for (const answer of [signedIn('/fhir/List', json(listOf())), signedIn('/fhir/List/any/$changes')])
      expect((await answerOf(answer)).refusal).toBe('501 not-supported watch-unavailable');
  });

  it('counts events and readings, and gives its lag, with no number in the metrics', async () => {
    const { service, mocks, db, signedIn } = await start({});
    await (await watchList(signedIn, [A])).poll();
    await settled(db);
    mocks.register.feed.set({ unreadableItems: true });
    for (const number of [A, B]) mocks.register.move(number);
    await settled(db);
    const text = await (await fetch(service.metricsUrl)).text();
    for (const [outcome, count] of Object.entries({ watched: 1, unwatched: 1, unreadable: 2 }))
      expect(text).toContain(`freg_fhir_feed_events_total{outcome="${outcome}"} ${count}\n`);
    expect(text).toMatch(/^freg_fhir_watch_readings_total{outcome="found"} [1-9]/m);
    expect(Number(/^freg_fhir_feed_behind_seconds (.*)/m.exec(text)[1])).toBeGreaterThan(0);
    expect(text).not.toContain(A);
  });
});
