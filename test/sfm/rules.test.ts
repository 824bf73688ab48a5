import { randomUUID } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cast, organisations } from '../../mocks/testing/index.js';
import { INSTANCES_PER_HOUR } from '../../src/api/sfm/bootstrap.js';
import { r4Faults } from '../support/conformance.js';
import { engines } from '../support/databases.js';
import { answerOf, client, DNR, FNR, form } from '../support/fhir.js';
import {
  auditOf,
  ENH,
  founder,
  HER,
  HPR,
  inDatabase,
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
  SFM_ID,
  TYPES,
  user,
  useSfm,
} from './support.js';

const { clinic, clinicUnit, otherClinic } = organisations;
const statusesOf = (answers) => answers.map(({ status }) => status).sort();

describe.each(engines)('on %s', (engine) => {
  const sandbox = useSfm(engine);

  describe('the bootstrap', () => {
    it("needs the token's own organisation, at the top, and the token's SFM-id or none", async () => {
      const admin = user(sandbox, { childOrganisation: clinicUnit });
      const mismatch = '403 forbidden sfm-organisation-mismatch';
      expect((await admin.post(organization({}, otherClinic))).refusal).toBe(mismatch);
      expect((await admin.post(organization({ partOf: { reference: 'Organization/1' } }))).refusal).toBe(
        mismatch,
      );
      const otherId = await admin.post(organization({}, clinic, { system: SFM_ID, value: randomUUID() }));
      expect(otherId.refusal).toBe('422 invalid sfm-id-mismatch');

      const { identifier } = await admin.add(organization({}, clinicUnit));
      expect(identifier).toEqual([
        { system: ENH, value: clinicUnit },
        { system: SFM_ID, value: admin.spec.journalId },
      ]);
    });

    it('stores the Organization, the Person and their audit records', async () => {
      const admin = user(sandbox);
      const answer = await admin.post(organization({ active: false }));
      const location = `${sandbox.url}/sfm/fhir/${pathOf(answer.body)}/_history/1`;
      expect([answer.status, answer.headers.get('location'), answer.headers.get('etag')]).toEqual([
        201,
        location,
        'W/"1"',
      ]);
      expect((await admin.get(location)).body).toEqual(answer.body);

      const { matches } = await admin.get('Person');
      expect(matches).toEqual([
        {
          resourceType: 'Person',
          id: expect.any(String),
          meta: { ...answer.body.meta, lastUpdated: expect.any(String) },
          identifier: [{ use: 'official', system: FNR, value: admin.number }],
          name: [{ given: ['Turid'], family: 'Tokensen' }],
          managingOrganization: referenceTo(answer.body),
          active: true,
        },
      ]);
      expect([answer.body, matches[0]].flatMap(r4Faults)).toEqual([]);
      const sfmInstance = answer.body.meta.security[0].code;
      expect(await auditOf(sandbox, answer)).toMatchObject([
        { publicReason: 'register-check', subject: admin.number },
        { reason: 'sfm-bootstrap', reference: location, sfmInstance },
        { reason: 'sfm-bootstrap', subject: admin.number, sfmInstance },
      ]);
    });

    it('leaves the id unknown when it is refused, even late in its transaction', async () => {
      const herId = { system: HER, value: '7001' };
      await founder(sandbox, {}, organization({}, clinic, herId));
      const admin = user(sandbox);
      expect((await admin.post(organization({}, clinic, herId))).status).toBe(409);
      expect(await reasonsOf(sandbox, await admin.get('Organization'))).toEqual([
        'not-returned',
        'sfm-id-unknown',
      ]);
      await admin.but({ user: { pid: resident(sandbox) } }).add(organization());
    });

    it('names the first Person from the register when the token does not, and takes nothing else', async () => {
      const pid = resident(sandbox, {
        kind: 'dNummer',
        givenName: 'Rut',
        middleName: 'Mellom',
        familyName: 'Registersen',
      });
      const { self } = await founder(sandbox, { user: { pid } });
      expect(self.identifier).toEqual([{ use: 'official', system: DNR, value: pid }]);
      expect(self.name).toMatchObject([
        { given: ['RUT'], family: 'REGISTERSEN', extension: [{ valueString: 'MELLOM' }] },
      ]);
      expect(Object.keys(self).join()).toBe(
        'resourceType,id,meta,identifier,name,managingOrganization,active',
      );
    });

    it('needs active, with either value', async () => {
      expect(pathsOf(await user(sandbox).post(organization({ active: undefined })))).toEqual([
        'Organization.active',
      ]);
      for (const active of [true, false])
        expect(await user(sandbox).add(organization({ active }))).toMatchObject({ active });
    });

    it('leaves one instance and one superuser of 20 at once', async () => {
      const journalId = randomUUID();
      const rivals = Array.from({ length: 20 }, () => user(sandbox, { journalId }));
      // All 20 find the id unknown before any has an answer from the register.
      sandbox.register.setFault({ kind: 'slow', ms: 400, times: 20 });
      onTestFinished(() => sandbox.register.setFault(undefined));
      const answers = await Promise.all(rivals.map((rival) => rival.post(organization())));
      expect(answers.map(({ refusal }) => refusal ?? 'won').sort()).toEqual([
        ...Array(19).fill(NO_ACCESS),
        'won',
      ]);

      const winner = rivals[answers.findIndex(({ status }) => status === 201)];
      expect((await winner.get('Person')).numbers).toEqual([winner.number]);
      expect((await winner.get('Organization')).body.total).toBe(1);
      const clients = rivals.map(({ spec }) => spec.clientId);
      const instances = await inDatabase(sandbox, (db) =>
        db.selectFrom('sfm_instances').select('id').where('client_id', 'in', clients).execute(),
      );
      expect(instances).toHaveLength(1);
    });

    it('answers 409 to the same user sending the same organisation again', async () => {
      const admin = user(sandbox);
      const answers = await Promise.all([1, 2, 3].map(() => admin.post(organization())));
      expect(statusesOf(answers)).toEqual([201, 409, 409]);
    });

    it('is for permitted suppliers, and tells the others nothing of which ids are in use', async () => {
      const { journalId } = (await founder(sandbox)).spec;
      for (const spec of [
        { supplier: otherClinic },
        { supplier: otherClinic, journalId },
        { supplier: undefined },
      ])
        expect((await user(sandbox, spec).post(organization())).refusal).toBe(
          '403 forbidden sfm-supplier-not-allowed',
        );
      const vendor = organisations.supplier;
      await user(sandbox, { supplier: undefined, organisation: vendor }).add(organization({}, vendor));
    });

    it('is limited for each client', async () => {
      const clientId = randomUUID();
      const earlier = (ageMs) => ({
        id: randomUUID(),
        organisation: clinic,
        client_id: clientId,
        created_at: new Date(Date.now() - ageMs).toISOString(),
      });
      const rows = [earlier(3_700_000), ...Array.from({ length: INSTANCES_PER_HOUR - 1 }, () => earlier(0))];
      await inDatabase(sandbox, (db) => db.insertInto('sfm_instances').values(rows).execute());

      const answers = await Promise.all(
        [1, 2, 3].map(() => user(sandbox, { clientId }).post(organization())),
      );
      expect(statusesOf(answers)).toEqual([201, 429, 429]);
      expect(Number(answers.find(({ status }) => status === 429).headers.get('retry-after'))).toBeGreaterThan(
        0,
      );
      await user(sandbox).add(organization());
    });
  });

  describe('the register', () => {
    it("leaves nothing in the organisation's AuditEvents that tells what it answered", async () => {
      const admin = await founder(sandbox);
      const replaced = resident(sandbox, { kind: 'dNummer' });
      const current = sandbox.register.replaceDNumber(replaced);
      sandbox.register.protect(current);
      const views = new Set();
      for (const value of [replaced, newNumber()]) {
        await admin.post(person(value, { identifier: [{ system: value < '4' ? FNR : DNR, value }] }));
        const { matches, text } = await client(sandbox.as('privacy-officer')).search('AuditEvent', {
          'entity:identifier': value,
        });
        expect([matches.length, text.includes(current)]).toEqual([2, false]);
        views.add(
          JSON.stringify(
            matches.map(({ meta, outcomeDesc, entity }) => [meta, outcomeDesc, entity[1].detail]),
          ),
        );
      }
      expect(views.size).toBe(1);
    });

    it('refuses unknown, dead, voided, false and replaced numbers in the same words, and audits why', async () => {
      const admin = await founder(sandbox);
      const replaced = resident(sandbox, { kind: 'dNummer' });
      sandbox.register.replaceDNumber(replaced);
      const cases = {
        'unknown-number': newNumber(),
        'person-dead': cast.dead.number,
        'number-voided': cast.voided.number,
        'false-identity': cast.falseIdentity.number,
        'number-replaced': replaced,
      };
      const texts = new Set();
      for (const [reason, value] of Object.entries(cases)) {
        const identifier = [{ system: value < '4' ? FNR : DNR, value }];
        const added = await admin.post(person(value, { identifier }));
        const first = await user(sandbox, { user: { pid: value } }).post(organization());
        for (const answer of [added, first]) {
          expect(answer.refusal).toBe('422 invalid person-not-eligible');
          expect((await auditOf(sandbox, answer)).at(-1)).toMatchObject({
            reason,
            subject: value,
            publicReason: 'person-not-eligible',
          });
          texts.add(answer.text);
        }
      }
      expect(texts.size).toBe(1);
      expect((await admin.get('Person')).body.total).toBe(1);
    });

    it('stores nothing while it is down', async () => {
      const [admin, newcomer, number] = [await founder(sandbox), user(sandbox), resident(sandbox)];
      sandbox.register.setFault('down');
      const answers = [await admin.post(person(number)), await newcomer.post(organization())];
      sandbox.register.setFault(undefined);
      expect(statusesOf(answers)).toEqual([503, 503]);
      await admin.add(person(number));
      await newcomer.add(organization());
    });

    it('gives away nothing of a protected person, and is not asked by a request that is bound to fail', async () => {
      const admin = await founder(sandbox);
      const sent = person(resident(sandbox, { protection: 'strengtFortrolig' }));
      const { id, meta, ...stored } = await admin.add(sent);
      expect([stored, meta.security]).toEqual([sent, admin.self.meta.security]);

      const dangling = await admin.post(
        person(cast.dead.number, { managingOrganization: { reference: 'Organization/none' } }),
      );
      expect(await reasonsOf(sandbox, dangling)).toEqual(['reference-not-found']);
    });
  });

  describe('tokens', () => {
    it('lead to the same instance by either claim, in any case', async () => {
      const admin = await founder(sandbox);
      const { journalId } = admin.spec;
      for (const spec of [
        { journalId: undefined, sfmId: journalId },
        { journalId: journalId.toUpperCase(), sfmId: journalId },
      ])
        expect((await admin.but(spec).get('Organization')).matches).toEqual([admin.organization]);
    });

    it.each([
      ['no scope', { scopes: [] }, 'scope-missing'],
      ['a look-alike scope', { scopes: ['sfm.provision2', 'sfm.provisio'] }, 'scope-missing'],
      [
        "SFM's own scopes",
        { scopes: ['e-helse:sfm.api/sfm.api2', 'e-helse:sfm.api/sfm-migrering.api2'] },
        'scope-missing',
      ],
      ['a machine', { user: undefined }, 'user-required'],
      [
        'a machine with an external SFM claim',
        { user: undefined, claims: { 'helseid://claims/external/sfm': 'true' } },
        'user-required',
      ],
      ['level 3', { claims: { 'helseid://claims/identity/security_level': '3' } }, 'security-level'],
      [
        'no organisation',
        { claims: { 'helseid://claims/client/claims/orgnr_parent': null } },
        'organisation-missing',
      ],
      ['neither id', { journalId: undefined }, 'sfm-id-missing'],
      ['a journal id that is no UUID', { journalId: 'journal-1' }, 'sfm-id-invalid'],
      ['a list of journal ids', { claims: { 'nhn:sfm:journal-id': [randomUUID()] } }, 'sfm-id-invalid'],
    ])('are refused with %s, before the register is asked', async (_name, spec, reason) => {
      const admin = await founder(sandbox);
      const caller = admin.but(spec);
      sandbox.register.callLog.clear();
      const answers = [
        await caller.post(organization()),
        await caller.post(person(cast.ordinary.number)),
        await caller.put(admin.self),
        await caller.get(`${pathOf(admin.self)}/_history`),
        ...(await Promise.all(TYPES.map((type) => caller.search(type)))),
      ];
      expect(new Set(answers.map(({ refusal }) => refusal))).toEqual(new Set([`403 forbidden ${reason}`]));
      expect(await reasonsOf(sandbox, answers[0])).toEqual([reason]);
      expect(sandbox.register.calls).toEqual([]);
    });

    it('get one refusal for an unknown id, an unknown PID, a mere Practitioner and an inactive Person', async () => {
      const admin = await founder(sandbox);
      const clinician = admin.but({ user: { pid: resident(sandbox) } });
      await admin.add(practitioner(clinician.number));
      const callers = [
        user(sandbox),
        admin.but({ user: { pid: newNumber() } }),
        clinician,
        await admin.colleague({ active: false }),
      ];
      const answers = await Promise.all(callers.map((caller) => caller.get('Person')));
      expect(answers[0].refusal).toBe(NO_ACCESS);
      expect(new Set(answers.map(({ text }) => text)).size).toBe(1);
      const reasons = [];
      for (const answer of answers) reasons.push((await reasonsOf(sandbox, answer)).at(-1));
      expect(reasons.flat()).toEqual([
        'sfm-id-unknown',
        'sfm-person-unknown',
        'sfm-person-unknown',
        'sfm-person-inactive',
      ]);
    });

    it('of a superuser give no right to look anyone up', async () => {
      const { signedIn } = await founder(sandbox);
      const answer = await answerOf(
        signedIn('/fhir/Person/_search', form({ identifier: cast.ordinary.number })),
      );
      expect(answer.refusal).toBe('403 forbidden scope-missing');
    });
  });

  describe('superusers', () => {
    it('need no HPR number, and lose access with the very next request', async () => {
      const admin = await founder(sandbox);
      const other = await admin.colleague();
      expect((await other.get('Person')).status).toBe(200);
      const deactivated = await admin.put({ ...other.self, active: false });
      expect((await other.get('Person')).refusal).toBe(NO_ACCESS);
      expect((await other.put(other.self)).refusal).toBe(NO_ACCESS);
      expect(await auditOf(sandbox, deactivated)).toMatchObject([
        { reason: 'sfm-deactivated', subject: other.number },
      ]);
      expect(pathsOf(await admin.put({ ...other.self, active: undefined }))).toEqual(['Person.active']);
    });

    it('are judged again when their change is about to be stored', async () => {
      const admin = await founder(sandbox);
      const other = await admin.colleague();
      const { readable, writable } = new TransformStream();
      const writer = writable.getWriter();
      const headers = { 'content-type': 'application/fhir+json' };
      const pending = answerOf(
        other.signedIn('/sfm/fhir/Practitioner', { method: 'POST', headers, body: readable, duplex: 'half' }),
      );
      // The request is let in, and then waits for the end of its body.
      await writer.write(Buffer.from(JSON.stringify(practitioner(newNumber()))));
      await other.get('Person');
      await admin.put({ ...other.self, active: false });
      await writer.close();
      expect((await pending).refusal).toBe(NO_ACCESS);
      expect((await admin.get('Practitioner')).body.total).toBe(0);
    });

    it('may deactivate themselves only while another remains', async () => {
      const admin = await founder(sandbox);
      expect((await admin.put({ ...admin.self, active: false })).refusal).toBe('409 conflict last-superuser');
      await admin.colleague();
      expect((await admin.put({ ...admin.self, active: false })).status).toBe(200);
    });

    it.each([
      ['each other', 1, 403],
      ['themselves', 0, 409],
    ])('leave one active when the last two deactivate %s at once', async (_whom, shift, refusal) => {
      for (let round = 0; round < 5; round++) {
        const admin = await founder(sandbox);
        const pair = [admin, await admin.colleague()];
        await pair[1].get('Person');
        const answers = await Promise.all(
          pair.map((each, index) => each.put({ ...pair[(index + shift) % 2].self, active: false })),
        );
        expect(statusesOf(answers)).toEqual([200, refusal]);
        const seen = await Promise.all(pair.map((each) => each.get('Person?active=true')));
        expect(seen.map(({ body }) => body.total ?? 'refused').sort()).toEqual([1, 'refused']);
      }
    });

    it('keep their number, and are stored once in each instance', async () => {
      const admin = await founder(sandbox);
      const { identifier } = person(resident(sandbox));
      expect((await admin.put({ ...admin.self, identifier })).refusal).toBe('422 invalid identifier-changed');
      const twins = await Promise.all([1, 2, 3].map(() => admin.post(person(identifier[0].value))));
      expect(statusesOf(twins)).toEqual([201, 409, 409]);
      await (await founder(sandbox)).add(person(admin.number));
    });

    it('cannot be restored by a second bootstrap', async () => {
      const admin = await founder(sandbox);
      const stranger = admin.but({ user: { pid: resident(sandbox) } });
      expect((await stranger.post(organization({}, clinic))).refusal).toBe(NO_ACCESS);
      expect((await admin.get('Person')).numbers).toEqual([admin.number]);
    });
  });

  describe('organisations', () => {
    it("take the token's SFM-id or an unused one, which then opens the instance", async () => {
      const admin = await founder(sandbox);
      await admin.add(organization({}, clinicUnit, { system: SFM_ID, value: admin.spec.journalId }));
      const journalId = randomUUID();
      const successor = admin.but({ journalId, organisation: otherClinic });
      await admin.add(organization({}, otherClinic, { system: SFM_ID, value: journalId.toUpperCase() }));
      expect((await successor.put({ ...admin.organization, active: false })).status).toBe(200);
      expect((await successor.get('Organization')).body.total).toBe(3);
      expect((await successor.get('Patient')).status).toBe(200);
    });

    it("cannot take another instance's SFM-id or HER-id, and learn nothing of its holder", async () => {
      const herId = { system: HER, value: '7002' };
      const [holder, admin] = [
        await founder(sandbox, {}, organization({}, clinic, herId)),
        await founder(sandbox),
      ];
      for (const taken of [herId, { system: SFM_ID, value: holder.spec.journalId.toUpperCase() }]) {
        const answer = await admin.post(organization({}, clinicUnit, taken));
        expect(answer.refusal).toBe('409 duplicate identifier-taken');
        expect(answer.text).not.toMatch(/\d{4}/);
      }
      await holder.put({ ...holder.organization, identifier: organization().identifier });
      await admin.add(organization({}, clinicUnit, herId));
    });

    it('give one HER-id to one of several instances that ask at once', async () => {
      const admins = await Promise.all([1, 2, 3, 4].map(() => founder(sandbox)));
      const answers = await Promise.all(
        admins.map(({ post }) => post(organization({}, clinicUnit, { system: HER, value: '7003' }))),
      );
      expect(statusesOf(answers)).toEqual([201, 409, 409, 409]);
    });

    it('keep their number and SFM-id', async () => {
      const { put, organization: own } = await founder(sandbox);
      const withIds = (...ids) => put({ ...own, identifier: organization({}, ...ids).identifier });
      expect((await withIds(otherClinic)).refusal).toBe('422 invalid identifier-changed');
      expect((await withIds(clinic, { system: SFM_ID, value: randomUUID() })).refusal).toBe(
        '422 invalid sfm-id-mismatch',
      );
      expect((await withIds(clinic)).body.identifier).toEqual(own.identifier);
    });

    it('share a number only while partOf joins them, and form no cycle', async () => {
      const { add, post, put, organization: top } = await founder(sandbox);
      const herId = { system: HER, value: '7004' };
      const middle = await add(organization({ partOf: referenceTo(top) }, clinicUnit));
      const unit = await add(organization({ partOf: referenceTo(middle) }, clinic, herId));
      const exists = '409 duplicate organisation-exists';
      expect((await post(organization({ partOf: referenceTo(top) }, clinic, herId))).refusal).toBe(exists);
      expect((await put({ ...middle, partOf: undefined })).refusal).toBe(exists);
      for (const parent of [top, unit])
        expect((await put({ ...top, partOf: referenceTo(parent) })).refusal).toBe(
          '422 invalid part-of-cycle',
        );
    });

    it('that are inactive close Patient, and nothing else', async () => {
      const admin = await founder(sandbox, {}, organization({ active: false }));
      await admin.colleague();
      await admin.add(practitioner(newNumber()));
      await admin.add(organization({ partOf: referenceTo(admin.organization) }));
      await admin.add(organization({ active: false }, clinicUnit));
      const inactive = '403 forbidden sfm-organisation-inactive';
      expect((await admin.post(patient(newNumber()))).refusal).toBe(inactive);

      await admin.put({ ...admin.organization, active: true });
      const stored = await admin.add(patient(newNumber()));
      const atUnit = admin.but({ childOrganisation: clinicUnit });
      for (const path of [
        'Patient',
        pathOf(stored),
        `${pathOf(stored)}/_history`,
        `${pathOf(stored)}/_history/1`,
      ])
        expect((await atUnit.get(path)).refusal).toBe(inactive);
      expect((await atUnit.put(stored)).refusal).toBe(inactive);
    });
  });

  describe('versions', () => {
    it('are never deleted, and are not created by PUT or under a chosen id', async () => {
      const admin = await founder(sandbox);
      const deleted = await admin.send('DELETE', pathOf(admin.self));
      expect([deleted.status, deleted.headers.get('allow')]).toEqual([405, 'GET, PUT']);
      expect(await reasonsOf(sandbox, deleted)).toEqual(['method-not-allowed']);
      const chosen = patient(newNumber(), { id: randomUUID() });
      expect((await admin.put(chosen)).status).toBe(404);
      expect((await admin.add(chosen)).id).not.toBe(chosen.id);
      expect((await admin.send('PUT', pathOf(admin.self), { ...admin.self, id: 'other' })).refusal).toBe(
        '400 value id-mismatch',
      );
    });

    it('honour If-Match, also between writers at once', async () => {
      const { put, self } = await founder(sandbox);
      const answers = await Promise.all([1, 2, 3].map(() => put(self, { 'if-match': 'W/"1"' })));
      expect(statusesOf(answers)).toEqual([200, 412, 412]);
      expect((await put(self, { 'if-match': '"9", "2"' })).headers.get('etag')).toBe('W/"3"');
      expect((await put(self, { 'if-match': '*' })).status).toBe(200);
      expect((await put(self, { 'if-match': '4' })).refusal).toBe('400 value if-match');
    });

    it('can be read one by one, or as a paged history that a new one does not shift', async () => {
      const { put, get, organization: own } = await founder(sandbox);
      for (const name of ['Andre', 'Tredje']) await put({ ...own, name });
      const first = await get(`${pathOf(own)}/_history?_count=2`);
      expect((await put({ ...own, name: 'Fjerde' })).status).toBe(200);
      const second = await get(first.next);
      const names = [first, second].flatMap(({ body }) => body.entry.map(({ resource }) => resource.name));
      expect([names, first.body.total, second.next]).toEqual([['Tredje', 'Andre', own.name], 3, undefined]);
      expect(r4Faults(first.body)).toEqual([]);
      expect((await get(`${pathOf(own)}/_history/2`)).body.name).toBe('Andre');
      for (const version of ['5', '0', 'x%00'])
        expect((await get(`${pathOf(own)}/_history/${version}`)).status).toBe(404);
    });

    it('are not stored when their audit record cannot be', async () => {
      const [admin, newcomer] = [await founder(sandbox), user(sandbox)];
      const rename = (from, to) =>
        inDatabase(sandbox, (db) => db.schema.alterTable(from).renameTo(to).execute());
      await rename('audit_log', 'audit_away');
      const answers = [
        await admin.put({ ...admin.organization, name: 'Tapt' }),
        await admin.post(patient(newNumber())),
        await newcomer.post(organization()),
      ];
      await rename('audit_away', 'audit_log');
      expect(statusesOf(answers)).toEqual([503, 503, 503]);
      expect((await admin.get('Organization')).matches).toEqual([admin.organization]);
      expect((await admin.get('Patient')).body.total).toBe(0);
      expect((await newcomer.get('Person')).refusal).toBe(NO_ACCESS);
    });
  });

  describe('roles', () => {
    const level3 = (role) => ({ target: referenceTo(role), assurance: 'level3' });

    it('are linked from the Person with their number, whichever comes first', async () => {
      const { add, post, get } = await founder(sandbox);
      const number = resident(sandbox);
      const clinician = await add(practitioner(number));
      const human = await add(person(number));
      expect(human.link).toEqual([level3(clinician)]);
      const answer = await post(patient(number));
      expect((await get(pathOf(human))).body).toMatchObject({
        meta: { versionId: '2' },
        link: [clinician, answer.body].map(level3),
      });
      expect(await reasonsOf(sandbox, answer)).toEqual(['sfm-created', 'sfm-relinked']);
    });

    it("follow a corrected number, beside the client's own links, and cannot be unlinked", async () => {
      const admin = await founder(sandbox);
      const other = await admin.colleague();
      const [clinician, unrelated] = [
        await admin.add(practitioner(admin.number)),
        await admin.add(patient(newNumber())),
      ];
      const own = { target: referenceTo(unrelated), assurance: 'level1' };
      expect((await admin.put({ ...admin.self, link: [own] })).body.link).toEqual([own, level3(clinician)]);

      await admin.put({ ...clinician, identifier: practitioner(other.number).identifier });
      expect((await admin.get('Person')).matches.map(({ link }) => link)).toEqual([
        [own],
        [level3(clinician)],
      ]);
      expect((await admin.search('Practitioner', { identifier: admin.number })).matches).toEqual([]);
    });

    it('hold a number once for each type, former numbers and HPR numbers too', async () => {
      const { add, post } = await founder(sandbox);
      const former = { system: DNR, value: newNumber('dNummer') };
      await add(patient('', { identifier: [...patient(newNumber()).identifier, { ...former, use: 'old' }] }));
      const withHpr = practitioner('', { identifier: [{ system: HPR, value: '900000031' }] });
      await add(withHpr);
      for (const twin of [patient('', { identifier: [{ ...former, use: 'official' }] }), withHpr])
        expect((await post(twin)).refusal).toBe('409 duplicate number-exists');
    });
  });
});

describe('with claims and suppliers of the operator’s choice', () => {
  const sandbox = useSfm('sqlite', {
    SFM_ID_CLAIMS: 'vendor:journal',
    SFM_SUPPLIERS: '*',
    ALLOWED_ORGANISATIONS: otherClinic,
  });

  it('reads only those claims, and serves organisations that may not look anyone up', async () => {
    expect((await user(sandbox).post(organization())).refusal).toBe('403 forbidden sfm-id-missing');
    await user(sandbox, { supplier: undefined, claims: { 'vendor:journal': randomUUID() } }).add(
      organization(),
    );
  });
});
