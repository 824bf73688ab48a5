/** Whatever a client sends twice, one after the other or at once, is stored once. */
import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { cast, organisations } from '../../mocks/testing/index.js';
import { toXml } from '../../src/fhir/formats/xml-writer.js';
import { r4Faults } from '../support/conformance.js';
import { engines } from '../support/databases.js';
import { FNR } from '../support/fhir.js';
import {
  auditOf,
  ENH,
  entryOf,
  founder,
  HER,
  LOCAL_ID,
  localPatient,
  newNumber,
  NO_ACCESS,
  organization,
  pathOf,
  pathsOf,
  patient,
  person,
  practitioner,
  reasonsOf,
  referenceTo,
  resident,
  storeDirectly,
  transaction,
  TYPES,
  user,
  useSfm,
  XML,
} from './support.js';

const { clinic } = organisations;
const statusesOf = (answers) => answers.map(({ status }) => status).sort();
const atOnce = (send) => Promise.all([1, 2, 3, 4].map(send));
const byLocalId = (value: string) => `identifier=${LOCAL_ID}|${value}`;
const byNumber = (value: string) => `identifier=${FNR}|${value}`;
const unless = (search: string) => ({ 'if-none-exist': search });
const unit = (name: string, parent, more = {}) =>
  organization({ name, partOf: referenceTo(parent), ...more });
const totalsOf = (admin) => Promise.all(TYPES.map(async (type) => (await admin.get(type)).body.total));
const newUrl = () => `urn:uuid:${randomUUID()}`;

describe.each(engines)('on %s', (engine) => {
  const sandbox = useSfm(engine);

  describe('a plain create', () => {
    it('of a Patient with only a local id, or of a unit with no HER-id, names the one that is there', async () => {
      const admin = await founder(sandbox);
      for (const resource of [localPatient('lokal-17'), unit('Laboratoriet', admin.organization)]) {
        const answers = await atOnce(() => admin.post(resource));
        expect(statusesOf(answers)).toEqual([201, 409, 409, 409]);
        for (const { text } of answers)
          expect(text).toContain(answers.find(({ status }) => status === 201).body.id);
      }
      const other = await admin.add(unit('Røntgen', admin.organization));
      await admin.add(unit('Laboratoriet', other));
      expect((await admin.put({ ...other, name: 'laboratoriet' })).refusal).toBe(
        '409 duplicate organisation-exists',
      );
    });

    it('leaves duplicates that are already stored to be read, updated and told apart', async () => {
      const admin = await founder(sandbox);
      for (const twin of [localPatient('lokal-17'), unit('Laboratoriet', admin.organization)]) {
        for (const id of await storeDirectly(sandbox, admin, [twin, twin])) {
          const { body } = await admin.get(`${twin.resourceType}/${id}`);
          expect(body).toMatchObject(twin);
          expect((await admin.put({ ...body, active: false })).status).toBe(200);
        }
      }
      const sent = localPatient('lokal-17');
      for (const answer of [
        await admin.send('POST', 'Patient', sent, unless(byLocalId('lokal-17'))),
        await admin.send('PUT', `Patient?${byLocalId('lokal-17')}`, sent),
      ])
        expect(answer.refusal).toBe('412 conflict several-matches');
      const [, second] = (await admin.get('Patient')).matches;
      expect((await admin.put(localPatient('lokal-18', { id: second.id }))).status).toBe(200);
      expect((await admin.put(second)).refusal).toBe('409 duplicate number-exists');
    });
  });

  describe('a conditional create', () => {
    it('stores one of each type, and the instance itself, when sent four times at once', async () => {
      const admin = user(sandbox);
      const number = resident(sandbox);
      for (const [resource, search] of [
        [organization(), `identifier=${ENH}|${clinic}`],
        [localPatient('lokal-17'), byLocalId('lokal-17')],
        [practitioner(number), `Practitioner?${byNumber(number)}`],
        [
          person(number),
          `${sandbox.url}/sfm/fhir/Person?identifier=${encodeURIComponent(`${FNR}|${number}`)}`,
        ],
      ]) {
        const answers = await atOnce(() =>
          admin.send('POST', resource.resourceType, resource, unless(search)),
        );
        expect(statusesOf(answers)).toEqual([200, 200, 200, 201]);
        expect(new Set(answers.map(({ headers }) => headers.get('location'))).size).toBe(1);
      }
      expect(await totalsOf(admin)).toEqual([1, 2, 1, 1]);
    });

    it('finds a unit by its name, escaped or not, and is audited as a read', async () => {
      const admin = await founder(sandbox);
      const stored = await admin.add(unit('Røntgen', admin.organization));
      for (const name of ['R%C3%B8ntgen', 'Røntgen', Buffer.from('Røntgen').toString('latin1')]) {
        const search = `partof=${admin.organization.id}&name:exact=${name}`;
        const answer = await admin.send(
          'POST',
          'Organization',
          unit('Røntgen', admin.organization),
          unless(search),
        );
        expect([answer.status, answer.body, await reasonsOf(sandbox, answer)]).toEqual([
          200,
          stored,
          ['sfm-read'],
        ]);
      }
    });

    it('refuses a condition that would not make a retry safe, and records whom it named', async () => {
      const admin = await founder(sandbox);
      const send = (search) =>
        admin.send('POST', 'Patient', localPatient('a'), { ...unless(search), prefer: 'handling=lenient' });
      for (const [search, reason] of [
        ['', 'condition-invalid'],
        ['name=', 'condition-invalid'],
        ['name=Kari&_count=1', 'condition-invalid'],
        ['Person?name=Kari', 'condition-invalid'],
        [byLocalId('b'), 'condition-invalid'],
        ['name=Kari&colour=red', 'parameter-unsupported'],
        ['identifier=a,b,c,d,e,f,g,h,i,j,k', 'too-many-values'],
      ])
        expect((await send(search)).refusal, search).toMatch(new RegExp(`^400 .* ${reason}$`));
      const number = newNumber();
      expect(await auditOf(sandbox, await send(byNumber(number)))).toMatchObject([{ subject: number }]);
      expect((await admin.get('Patient')).body.total).toBe(0);
    });

    it('gives up before it has read a great deal under the lock', async () => {
      const admin = await founder(sandbox);
      const photo = [{ contentType: 'image/png', data: 'A'.repeat(900_000) }];
      await storeDirectly(sandbox, admin, [localPatient('stor', { photo })]);
      const entries = Array.from({ length: 20 }, (_, at) =>
        entryOf(localPatient(`p${at}`), { ifNoneExist: 'name:exact=kari' }),
      );
      expect((await admin.transact(...entries)).refusal).toBe('400 too-costly change-too-costly');
    });
  });

  describe('a conditional update', () => {
    it('creates once, and updates from then on', async () => {
      const admin = await founder(sandbox);
      const put = (more, headers?) =>
        admin.send('PUT', `Patient?${byLocalId('a')}`, localPatient('a', more), headers);
      expect((await put({}, { 'if-match': 'W/"1"' })).status).toBe(412);
      expect(statusesOf(await atOnce(() => put({})))).toEqual([200, 200, 200, 201]);
      expect((await put({}, { 'if-match': 'W/"1"' })).refusal).toBe('412 conflict version-stale');
      expect((await put({}, { 'if-none-match': '*' })).refusal).toBe('412 conflict resource-exists');
      expect((await put({ id: 'another' })).refusal).toBe('400 value id-mismatch');
      const { body } = await put({ gender: 'female' }, { 'if-match': 'W/"4"' });
      expect((await admin.get('Patient')).matches).toEqual([body]);
      expect((await admin.send('PUT', 'Patient', body)).refusal).toBe('400 value condition-invalid');
    });

    it("keeps identity numbers out of URLs, and cannot reach another instance's resource", async () => {
      const [admin, other, number] = [await founder(sandbox), await founder(sandbox), newNumber()];
      expect((await admin.send('PUT', `Patient?${byNumber(number)}`, patient(number))).refusal).toBe(
        '400 security number-in-url',
      );
      const theirs = await other.add(localPatient('a'));
      expect((await admin.send('PUT', `Patient?${byLocalId('a')}`, localPatient('a'))).status).toBe(201);
      expect((await admin.transact(entryOf(theirs, { method: 'PUT', url: pathOf(theirs) }))).status).toBe(
        404,
      );
      expect((await other.get('Patient')).matches).toEqual([theirs]);
    });
  });

  describe('a transaction', () => {
    /** A whole customer, with the entries in an order that could not be stored as it stands. */
    function customer(number: string, herId: string) {
      const [top, middle, first, second] = [newUrl(), newUrl(), newUrl(), newUrl()];
      const linked = (value, other) =>
        localPatient(value, {
          managingOrganization: { reference: middle },
          link: [{ type: 'seealso', other: { reference: other } }],
        });
      return [
        entryOf(
          organization({}, clinic, { system: HER, value: herId }),
          { ifNoneExist: `identifier=${HER}|${herId}` },
          top,
        ),
        entryOf(person(number), { ifNoneExist: byNumber(number) }),
        entryOf(linked('a', second), { ifNoneExist: byLocalId('a') }, first),
        entryOf(linked('b', first), { ifNoneExist: byLocalId('b') }, second),
        entryOf(organization({ name: 'Nede', partOf: { reference: middle } }), {
          ifNoneExist: 'name:exact=Nede',
        }),
        entryOf(
          organization({ name: 'Midt', partOf: { reference: top } }),
          { ifNoneExist: 'name:exact=Midt' },
          middle,
        ),
        entryOf(practitioner(number), { method: 'PUT', url: `Practitioner?${byNumber(number)}` }),
      ];
    }

    it('sets up a whole customer once, when sent four times at once', async () => {
      const admin = user(sandbox);
      const entries = customer(resident(sandbox), '9001');
      const answers = await atOnce(() => admin.transact(...entries));
      expect(
        answers
          .map(({ body }) => [...new Set(body.entry?.map(({ response }) => response.status))].join())
          .sort(),
      ).toEqual(['200 OK', '200 OK', '200 OK', '201 Created']);
      expect(await totalsOf(admin)).toEqual([3, 2, 1, 2]);

      const made = answers.find(({ text }) => text.includes('201 Created'));
      const [top, superuser, a, b, lowest, middle, clinician] = made.body.entry.map(
        ({ resource }) => resource,
      );
      expect([
        middle.partOf,
        lowest.partOf,
        a.link[0].other,
        b.link[0].other,
        superuser.link[0].target,
      ]).toEqual([top, middle, b, a, clinician].map(referenceTo));
      expect((await admin.get(made.body.entry[2].response.location)).body).toEqual(a);
      expect(r4Faults(made.body)).toEqual([]);
      const records = (await auditOf(sandbox, made)).filter(({ reference }) => reference);
      expect(records.map(({ interaction }) => interaction)).toEqual(Array(8).fill('transaction'));
    });

    it('stores nothing, and takes no id, when an entry or the register fails', async () => {
      const admin = user(sandbox);
      const entries = customer(resident(sandbox), '9002');
      const dangling = entryOf(localPatient('c', { managingOrganization: { reference: newUrl() } }));
      expect(pathsOf(await admin.transact(...entries, dangling))).toEqual([
        'Bundle.entry[7].resource.managingOrganization',
      ]);
      expect((await admin.transact(...entries, entryOf(person(cast.dead.number)))).status).toBe(422);
      expect((await admin.get('Organization')).refusal).toBe(NO_ACCESS);

      await admin.transact(entries[0]);
      sandbox.register.setFault('down');
      const outage = await admin.transact(...entries);
      sandbox.register.setFault(undefined);
      expect([outage.status, await totalsOf(admin)]).toEqual([503, [1, 1, 0, 0]]);
    });

    it('can activate the Organization and add Patients, and adds none without that', async () => {
      const admin = await founder(sandbox, {}, organization({ active: false }));
      const own = admin.organization;
      const adding = entryOf(localPatient('a'));
      expect((await admin.transact(adding)).refusal).toBe('403 forbidden sfm-organisation-inactive');
      const activating = (ifMatch) =>
        entryOf({ ...own, active: true }, { method: 'PUT', url: pathOf(own), ifMatch });
      expect(pathsOf(await admin.transact(adding, activating('W/"2"')))).toEqual(['Bundle.entry[1]']);
      const answer = await admin.send(
        'POST',
        '',
        toXml(transaction(adding, activating('W/"1"')), false),
        XML,
      );
      expect([answer.status, await totalsOf(admin)]).toEqual([200, [1, 1, 0, 1]]);
    });
  });
});

describe('the rules of HTTP', () => {
  const sandbox = useSfm();

  it('refuse a Bundle that cannot be carried out, and say where', async () => {
    const admin = await founder(sandbox);
    const one = localPatient('a');
    const renaming = entryOf(admin.organization, { method: 'PUT', url: pathOf(admin.organization) });
    const url = newUrl();
    for (const [body, reason, path] of [
      [one, 'body-not-resource'],
      [{ ...transaction(entryOf(one)), type: 'batch' }, 'transaction-unsupported', 'Bundle.type'],
      [{ ...transaction(), entry: {} }, 'resource-invalid', 'Bundle.entry'],
      [transaction(null), 'resource-invalid', 'Bundle.entry[0]'],
      [transaction({ resource: one }), 'resource-invalid', 'Bundle.entry[0].request'],
      [
        transaction(entryOf(one, { method: 'DELETE' })),
        'transaction-unsupported',
        'Bundle.entry[0].request.method',
      ],
      [transaction(entryOf(one, { method: 'PUT' })), 'entry-url', 'Bundle.entry[0]'],
      [transaction(entryOf(one, { url: 'Observation' })), 'entry-url', 'Bundle.entry[0]'],
      [transaction(entryOf(one, { url: 'Person' })), 'body-not-resource', 'Bundle.entry[0]'],
      [transaction(entryOf({ ...one, gender: 'x' })), 'resource-invalid', 'Bundle.entry[0].resource.gender'],
      [
        transaction(entryOf(one, {}, url), entryOf(one, {}, url)),
        'resource-invalid',
        'Bundle.entry[1].fullUrl',
      ],
      [transaction(entryOf(one), entryOf(one)), 'number-exists', 'Bundle.entry[1]'],
      [transaction(renaming, renaming), 'entries-overlap', 'Bundle.entry[1]'],
      [
        transaction(entryOf(one, { ifNoneExist: 'name=Kari' }), entryOf(localPatient('b'))),
        'entries-overlap',
        'Bundle.entry[0]',
      ],
      [
        transaction(entryOf(organization({ partOf: { reference: url } }), {}, url)),
        'part-of-cycle',
        'Bundle.entry[0].resource.partOf',
      ],
      [transaction(...Array(101).fill(entryOf(one))), 'too-many-entries'],
    ]) {
      const answer = await admin.send('POST', '', body);
      expect([answer.refusal?.split(' ')[2], pathsOf(answer)?.[0]], answer.text).toEqual([reason, path]);
    }
    expect(await totalsOf(admin)).toEqual([1, 1, 0, 0]);
    expect((await user(sandbox).transact(entryOf(one))).refusal).toBe(NO_ACCESS);
  });

  it('honour Prefer: return, also in a transaction', async () => {
    const admin = await founder(sandbox);
    const send = (path, body, wanted) => admin.send('POST', path, body, { prefer: `return=${wanted}` });
    const minimal = await send('Patient', localPatient('a'), 'minimal');
    expect([minimal.status, minimal.text, minimal.headers.get('etag')]).toEqual([201, '', 'W/"1"']);
    expect((await admin.get(minimal.headers.get('location'))).status).toBe(200);
    const { status, body } = await send('Patient', localPatient('b'), 'OperationOutcome');
    expect([status, body.issue[0].severity, r4Faults(body)]).toEqual([201, 'information', []]);

    const entryWith = async (wanted) =>
      (await send('', transaction(entryOf(localPatient(wanted))), wanted)).body.entry[0];
    expect(Object.keys(await entryWith('minimal'))).toEqual(['fullUrl', 'response']);
    expect((await entryWith('OperationOutcome')).response.outcome.resourceType).toBe('OperationOutcome');
  });

  it('honour or refuse every condition that could stop a change', async () => {
    const { get, send, put, organization: own } = await founder(sandbox);
    const unchanged = await get(pathOf(own), { 'if-none-match': 'W/"1"' });
    expect([unchanged.status, unchanged.text]).toEqual([304, '']);
    expect((await get(pathOf(own), { 'if-none-match': 'W/"2"' })).status).toBe(200);
    expect((await get(pathOf(own), { 'if-match': 'W/"2"' })).status).toBe(412);
    for (const answer of [
      await put(own, unless('name=Prøvedal')),
      await send('POST', 'Patient', localPatient('a'), { 'if-match': 'W/"1"' }),
      await send('POST', '', transaction(entryOf(localPatient('a'))), unless('name=Kari')),
    ])
      expect(answer.refusal).toBe('400 not-supported condition-unsupported');
  });

  it('refuse no condition that holds', async () => {
    const { get, send, put, organization: own } = await founder(sandbox);
    const read = await get(pathOf(own), { 'if-none-match': '1' });
    expect(read.status).toBe(200);
    const since = (time: string, more = {}) => put(own, { 'if-unmodified-since': time, ...more });
    const longAgo = new Date(0).toUTCString();
    expect((await since(longAgo)).refusal).toBe('412 conflict version-stale');
    expect((await since('yesterday')).refusal).toBe('400 value condition-invalid');
    expect((await since(read.headers.get('last-modified'))).status).toBe(200);
    expect((await since(longAgo, { 'if-match': 'W/"2"' })).status).toBe(200);
    expect((await send('POST', 'Patient', localPatient('a'), { 'if-none-match': '*' })).status).toBe(201);
  });
});

describe('a transaction gives up before its rules have read a great deal under the lock', () => {
  const sandbox = useSfm();
  const TOO_COSTLY = '400 too-costly change-too-costly';

  it('of Organizations', { timeout: 180_000 }, async () => {
    const admin = await founder(sandbox);
    const unit = (at: number) =>
      organization({ name: `Enhet ${at}`, partOf: referenceTo(admin.organization) });
    await storeDirectly(
      sandbox,
      admin,
      Array.from({ length: 1700 }, (_, at) => unit(at)),
    );
    const entries = Array.from({ length: 100 }, (_, at) => entryOf(unit(9000 + at)));
    expect((await admin.transact(...entries)).refusal).toBe(TOO_COSTLY);
    expect((await admin.transact(...entries.slice(0, 2))).status).toBe(200);
  });

  it('of the Persons that it links', async () => {
    const admin = await founder(sandbox);
    const numbers = Array.from({ length: 20 }, () => newNumber());
    const photo = { contentType: 'image/png', data: 'A'.repeat(900_000) };
    await storeDirectly(
      sandbox,
      admin,
      numbers.map((number) => person(number, { photo })),
    );
    const entries = numbers.map((number) => entryOf(patient(number)));
    expect((await admin.transact(...entries)).refusal).toBe(TOO_COSTLY);
  });
});

describe('with SFM_IF_MATCH=required', () => {
  const sandbox = useSfm('sqlite', { SFM_IF_MATCH: 'required' });

  it("no kind of update overwrites a colleague's edit", async () => {
    const admin = await founder(sandbox);
    const search = `Patient?${byLocalId('a')}`;
    const { body: stale } = await admin.send('PUT', search, localPatient('a'));
    const { body: edited } = await admin.put({ ...stale, gender: 'female' }, { 'if-match': 'W/"1"' });
    for (const answer of [
      await admin.put(stale),
      await admin.put(stale, { 'if-match': '*' }),
      await admin.send('PUT', search, stale),
      await admin.transact(entryOf(stale, { method: 'PUT', url: pathOf(stale) })),
    ])
      expect(answer.refusal).toBe('428 required if-match-missing');
    expect((await admin.put(stale, { 'if-match': 'W/"1"' })).status).toBe(412);
    expect((await admin.get('Patient')).matches).toEqual([edited]);
  });
});
