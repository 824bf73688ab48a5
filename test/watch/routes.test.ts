/** The routes of watch lists, as a client uses them. */
import { describe, expect, it } from 'vitest';
import { buildPerson, numberOf, organisations, syntheticNumber } from '../../mocks/testing/index.js';
import { recordsOf } from '../support/audit.js';
import { engines, freshDatabase } from '../support/databases.js';
import { answerOf, client, DNR, labelsOf, valueAt } from '../support/fhir.js';
import {
  byNumber,
  json,
  linkOf,
  listOf,
  settled,
  toldIn,
  useWatching,
  WATCHER,
  watchList,
} from './support.js';

const persons = [1, 2, 3].map((day) => buildPerson({ birthDate: `1980-01-0${day}` }));
const [A, B, C] = persons.map(numberOf);
const NOBODY = syntheticNumber({ birthDate: '1950-05-05' });
const watching = useWatching({ persons });

describe.each(engines)('on %s', (engine) => {
  const start = async (numbers: string[]) =>
    watching(numbers, { env: { DATABASE_URL: await freshDatabase(engine) } });

  it('tells each new member once, and then each kind of change', async () => {
    const { register, list, news } = await start([]);
    await list.add(B, A, NOBODY);
    await list.add(A);
    expect(await list.news()).toEqual([`${B} added`, `${A} added`, `${NOBODY} added member-unknown`]);
    expect(await news()).toEqual([]);

    register.move(A);
    register.changeName(B, { familyName: 'Nytt' });
    register.move(C);
    expect(await news()).toEqual([`${A} address`, `${B} name`]);
    register.protect(A);
    register.die(B);
    expect(await news()).toEqual([`${A} protection`, `${B} death,address,status`]);
    expect(labelsOf(list.copy.get(A))).toEqual(['fortrolig', 'REDACTED']);
    expect(list.copy.get(A)).not.toHaveProperty('address');

    register.move(A);
    register.add(buildPerson({ number: NOBODY }));
    expect(await news()).toEqual([`${NOBODY} added`]);
  });

  it('pages, gives a link its changes again, and gives Patients on request', async () => {
    const { sandbox, list } = await start([]);
    await list.add(A, B, C);
    const { get } = client(sandbox.as(WATCHER));
    const first = await get(`${list.path}/$changes?_count=2&_type=Patient`);
    expect(first.numbers).toEqual([A, B]);
    expect(first.next).toBe(linkOf(first, 'resume'));
    const [second, again] = [await get(first.next), await get(first.next)];
    expect(second.matches.map(({ resourceType }) => resourceType)).toEqual(['Patient']);
    expect(second.next).toBeUndefined();
    expect([toldIn(again), again.body.link]).toEqual([toldIn(second), second.body.link]);
    const empty = await get(linkOf(second, 'resume'));
    expect([empty.matches, linkOf(empty, 'resume')]).toEqual([[], linkOf(second, 'resume')]);

    const members = await get(`/fhir/Person?_list=${list.id}&_count=2`);
    expect([members.numbers, (await get(members.next)).numbers]).toEqual([[A, B], [C]]);
    expect((await get(`/fhir/Patient?_list=List/${list.id}&_summary=count`)).body.total).toBe(3);
  });

  it('makes, finds, reads and erases a list, and leaves nothing of it behind', async () => {
    const { sandbox, register, db, list, news } = await start([A, B]);
    const { get } = client(sandbox.as(WATCHER));
    register.move(B);
    await settled(db);
    await list.remove(B, C);
    expect(await news()).toEqual([]);
    const { body } = await get(list.path);
    expect([body.title, valueAt(body, 'list-size'), body.entry]).toEqual(['Patients', 1, undefined]);
    expect((await get('/fhir/List?title=pat')).matches).toEqual([body]);
    expect((await get('/fhir/List?title=other')).matches).toEqual([]);

    expect((await sandbox.as(WATCHER)(list.path, { method: 'DELETE' })).status).toBe(204);
    expect((await list.peek()).refusal).toBe('404 not-found list-not-found');
    for (const table of ['watch_lists', 'watch_members', 'watch_changes', 'watch_bookmarks'] as const)
      expect(await db.selectFrom(table).selectAll().execute(), table).toEqual([]);
  });
});

it('takes the good entries, by number or reference, and names the bad ones by position', async () => {
  const { sandbox, list } = await watching([]);
  const { id } = await client(sandbox.as(WATCHER)).person(B);
  const answer = await list.send('$add', [
    byNumber(`${A.slice(0, 6)} ${A.slice(6)}`),
    byNumber(C.slice(1)),
    { item: { reference: `Patient/${id}` } },
    { item: { reference: 'Person/00000000-0000-4000-8000-000000000000' } },
    { item: { identifier: { system: DNR, value: C } } },
    { item: { identifier: { value: Number(C) } } },
    { item: { reference: `Person/${C}` } },
    { ...byNumber(C), deleted: true },
    null,
  ]);
  const [counts, ...skipped] = answer.body.issue;
  expect(counts.diagnostics).toBe('Members added: 2. Entries skipped: 7. Members now: 2.');
  expect(skipped.map(({ expression }) => expression[0])).toEqual(
    [1, 3, 4, 5, 6, 7, 8].map((at) => `List.entry[${at}]`),
  );
  expect(skipped[0].diagnostics).toMatch(/^Entry 2 has 10 digits/);
  expect(answer.text).not.toContain(C.slice(1));
  expect((await recordsOf(sandbox, answer)).map(({ reason, subject }) => [reason, subject])).toEqual([
    ['watch-list-changed', undefined],
    ['watch-added', A],
    ['watch-added', B],
  ]);
  await list.send('$remove', [{ item: { reference: `Person/${id}` } }]);
  expect(await list.news()).toEqual([`${A} added`]);
});

it('refuses what it cannot do, and says why', async () => {
  const { sandbox, db, list } = await watching([A]);
  const signedIn = sandbox.as(WATCHER);
  const other = await watchList(signedIn, [B]);
  await other.poll();
  const refusal = async (path: string, init?) => (await answerOf(signedIn(path, init))).refusal;
  const changes = `${list.path}/$changes`;
  const cases: [string, string, object?][] = [
    ['400 value parameter-value', `${changes}?_count=0`],
    ['400 value parameter-value', `${changes}?_type=Practitioner`],
    ['400 value parameter-value', `${changes}?_count=1&_count=2`],
    ['400 not-supported parameter-unsupported', `${changes}?_since=2020`],
    ['410 not-found resume-link-unknown', `${changes}?_cursor=%00`],
    ['410 not-found resume-link-unknown', changes + new URL(other.link).search],
    ['400 not-supported parameter-unsupported', `/fhir/Person?_list=${list.id}&gender=male`],
    ['400 not-supported parameter-unsupported', `/fhir/Person?_list=${list.id},${other.id}`],
    ['400 not-supported parameter-unsupported', `/fhir/Person?_list=${list.id}&_sort=family`],
    ['400 value parameter-value', '/fhir/Person?_list=&family=Person&birthdate=1980'],
    ['400 structure body-not-resource', `${list.path}/$add`, json({ resourceType: 'Parameters' })],
    ['422 invalid resource-invalid', `${list.path}/$add`, json(listOf({ entry: byNumber(B) }))],
    [
      '400 too-costly too-many-values',
      `${list.path}/$add`,
      json(listOf({ entry: Array(1001).fill(byNumber(B)) })),
    ],
    ['422 invalid profile-broken', '/fhir/List', json(listOf({ entry: [byNumber(B)] }))],
    ['422 invalid profile-broken', '/fhir/List', json(listOf({ title: 'x'.repeat(201) }))],
    ['422 invalid resource-invalid', '/fhir/List', json(listOf({ title: 'a\u0000' }))],
  ];
  for (const [expected, path, init] of cases) expect(await refusal(path, init), path).toBe(expected);

  await db.updateTable('watch_lists').set({ size: 1_999_999 }).where('id', '=', list.id).execute();
  expect((await list.send('$add', [B, C].map(byNumber))).refusal).toBe('409 conflict list-full');
  expect(await list.news()).toEqual([]);
  for (let made = 2; made < 20; made++)
    await watchList(sandbox.as({ ...WATCHER, clientId: `other-${made % 2}` }));
  expect(await refusal('/fhir/List', json(listOf()))).toBe('409 conflict too-many-lists');
  await watchList(sandbox.as({ ...WATCHER, organisation: organisations.otherClinic }));
});

it("is its maker's alone, and needs both scopes", async () => {
  const { sandbox, list } = await watching([A]);
  const entries = json(listOf({ entry: [byNumber(A)] }));
  const requests: [string, object?][] = [
    [list.path],
    [list.link],
    [`${list.path}/$add`, entries],
    [`${list.path}/$remove`, entries],
    [list.path, { method: 'DELETE' }],
    [`/fhir/Person?_list=${list.id}`],
    [`/fhir/Patient?_list=${list.id}&_summary=count`],
  ];
  for (const [difference, expected] of [
    [{ clientId: 'another' }, '404 not-found list-not-found'],
    [{ organisation: organisations.otherClinic }, '404 not-found list-not-found'],
    [{ scopes: ['person.read'] }, '403 forbidden scope-missing'],
    [{ scopes: ['person.watch'] }, '403 forbidden scope-missing'],
  ] as const) {
    const stranger = sandbox.as({ ...WATCHER, ...difference });
    for (const [path, init] of requests)
      expect((await answerOf(stranger(path, init))).refusal, path).toBe(expected);
    if (!('scopes' in difference)) expect((await client(stranger).get('/fhir/List')).matches).toEqual([]);
  }
});

it('audits an entry like a look-up, an empty poll not at all, and its own readings out of sight', async () => {
  const { sandbox, register, db, list } = await watching([A, B]);
  register.protect(A);
  await settled(db);
  const told = await list.peek();
  expect(await recordsOf(sandbox, told)).toMatchObject([
    { reason: 'disclosed', subject: A, level: 'fortrolig' },
  ]);
  await list.poll();

  register.callLog.clear();
  const empty = await list.peek();
  expect(await recordsOf(sandbox, empty)).toEqual([]);
  expect(register.calls.filter(({ path }) => !path.includes('hendelser'))).toEqual([]);

  const own = (await recordsOf(sandbox)).filter(({ clientId }) => clientId === 'service');
  expect(own.at(-1)).toMatchObject({ reason: 'watch-reading', subject: A, operatorOnly: true });
  const officer = client(sandbox.as('privacy-officer'));
  expect((await officer.search('AuditEvent', { _count: '1000' })).text).not.toContain('watch-reading');
  expect((await officer.get(`/fhir/AuditEvent/${own[0].id}`)).status).toBe(404);
});

it('gives each caller what they may see, and tells by what anyone may see', async () => {
  const { sandbox, register, list, news, db } = await watching([A]);
  register.move(A);
  await settled(db);
  register.protect(A);
  const scopes = [...WATCHER.scopes, 'person.protected-address', 'person.legal-basis'];
  list.signedIn = sandbox.as({ ...WATCHER, scopes, user: { pid: NOBODY } });
  expect(await news()).toEqual([`${A} protection`]);
  expect(list.copy.get(A)).toHaveProperty('address');
  register.move(A);
  await client(list.signedIn).person(A);
  expect(await news()).toEqual([]);
});
