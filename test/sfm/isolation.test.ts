import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, it } from 'vitest';
import { organisations } from '../../mocks/testing/index.js';
import { engines } from '../support/databases.js';
import {
  contentOf,
  founder,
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
  TYPES,
  useSfm,
} from './support.js';

describe.each(engines)('on %s', (engine) => {
  const sandbox = useSfm(engine, { SFM_SUPPLIERS: '*' });
  let victim, neighbour, theirs;

  beforeAll(async () => {
    victim = await founder(sandbox, {}, organization({ name: 'Hemmelig' }));
    const name = [{ given: ['Helga'], family: 'Hemmelig' }];
    theirs = {
      Organization: victim.organization,
      Person: await victim.add(
        person(resident(sandbox, { givenName: 'Helga', familyName: 'Hemmelig' }), { name }),
      ),
      Practitioner: await victim.add(practitioner(newNumber(), { name })),
      Patient: await victim.add(patient(newNumber(), { name })),
    };
    // The same user, client, supplier and organisation: only the journal differs.
    neighbour = await founder(sandbox, { ...victim.spec, journalId: randomUUID() });
  });

  const byId = (caller, resource) =>
    Promise.all([
      caller.get(pathOf(resource)),
      caller.get(`${pathOf(resource)}/_history`),
      caller.get(`${pathOf(resource)}/_history/1`),
      caller.put({ ...resource, active: false }),
      caller.put(resource, { 'if-match': 'W/"9"' }),
    ]);

  describe.each(TYPES)("another instance's %s", (type) => {
    it('is read and changed exactly as one that does not exist', async () => {
      const [real, none] = [
        await byId(neighbour, theirs[type]),
        await byId(neighbour, { ...theirs[type], id: randomUUID() }),
      ];
      expect(real.map(({ status }) => status)).toEqual(Array(5).fill(404));
      expect(real.map(({ text }) => text)).toEqual(none.map(({ text }) => text));
      expect((await victim.get(pathOf(theirs[type]))).body).toEqual(theirs[type]);
    });

    it('is neither found nor counted', async () => {
      const { id, identifier } = theirs[type];
      for (const criteria of [{ _id: id }, { identifier: identifier.at(-1).value }, { name: 'Hemmelig' }]) {
        expect((await victim.search(type, criteria)).body.total).toBe(1);
        expect((await neighbour.search(type, criteria)).body).toMatchObject({ total: 0 });
      }
      const own = type === 'Organization' || type === 'Person' ? 1 : 0;
      expect((await neighbour.get(`${type}?_summary=count`)).body.total).toBe(own);
      const active = await neighbour.get(`${type}?active=true`);
      expect([active.matches.length, active.text.includes(id)]).toEqual([own, false]);
    });

    it('cannot be referred to, however the reference is spelt', async () => {
      const base = `${sandbox.url}/sfm/fhir`;
      const spellings = (path) => [
        path,
        `${path}/_history/1`,
        `${base}/${path}`,
        `/sfm/fhir/${path}`,
        `./${path}`,
        `http:/sfm/fhir/${path}`,
        `${base.replace('http', 'HTTPS')}/${path}`,
        `${sandbox.url}/x/../sfm//fhir/${path}`,
        `${sandbox.url}/%73fm/fhir/${path}`,
      ];
      const referring = (path) => {
        const extension = spellings(path).map((reference) => ({
          url: 'urn:x:y',
          valueReference: { reference },
        }));
        return neighbour.post(patient(newNumber(), { _active: { extension } }));
      };
      const [real, none] = [
        await referring(pathOf(theirs[type])),
        await referring(`${type}/${randomUUID()}`),
      ];
      expect(pathsOf(real)).toEqual(
        spellings('').map((_each, index) => `Patient.active.extension[${index}].valueReference`),
      );
      expect([real.status, real.text]).toEqual([422, none.text]);
    });

    it.each([
      ['another supplier', { supplier: organisations.otherClinic }, 'sfm-other-supplier'],
      ['no supplier', { supplier: undefined }, 'sfm-other-supplier'],
      [
        'another organisation',
        { organisation: organisations.otherClinic, childOrganisation: organisations.clinicUnit },
        'sfm-other-organisation',
      ],
    ])("is closed to its own superuser's PID and journal id under %s", async (_name, spec, reason) => {
      const caller = victim.but(spec);
      const answers = [
        ...(await byId(caller, theirs[type])),
        await caller.get(type),
        await caller.search(type, { _summary: 'count' }),
        await caller.post(contentOf(theirs[type])),
        await caller.post(organization({}, organisations.otherClinic)),
      ];
      expect(answers.map(({ refusal }) => refusal)).toEqual(Array(9).fill(NO_ACCESS));
      expect((await reasonsOf(sandbox, answers[0])).at(-1)).toBe(reason);
    });
  });

  it('checks references in links, partOf, identifiers and contained resources', async () => {
    const foreign = referenceTo(theirs.Organization);
    const cases = {
      'Organization.partOf': organization({ partOf: foreign }, organisations.clinicUnit),
      'Person.link[0].target': person(resident(sandbox), { link: [{ target: referenceTo(theirs.Patient) }] }),
      'Practitioner.qualification[0].issuer': practitioner(newNumber(), {
        qualification: [{ code: { text: 'Lege' }, issuer: foreign }],
      }),
      'Patient.identifier[1].assigner': patient('', {
        identifier: [...patient(newNumber()).identifier, { value: '1', assigner: foreign }],
      }),
      'Patient.contained[0].partOf': patient(newNumber(), {
        contained: [{ resourceType: 'Organization', id: 'a', name: 'A', partOf: foreign }],
        managingOrganization: { reference: '#a' },
      }),
    };
    for (const [path, resource] of Object.entries(cases))
      expect(pathsOf(await neighbour.post(resource))).toEqual([path]);
  });

  it("does not follow another instance's next link", async () => {
    const { next } = await victim.get('Person?_count=1');
    expect((await neighbour.get(next)).status).toBe(410);
    expect((await victim.but({ supplier: organisations.otherClinic }).get(next)).refusal).toBe(NO_ACCESS);
    expect((await victim.get(next)).matches).toEqual([theirs.Person]);
  });

  it('labels a resource as its own, whatever owner and source were sent, and links only its own roles', async () => {
    const other = await founder(sandbox);
    const stored = await other.add(theirs.Patient);
    expect(stored.meta.security).toEqual(other.self.meta.security);
    expect(stored.meta.security).not.toEqual(theirs.Patient.meta.security);
    expect(stored.meta.source).toBe(`https://freg-fhir.example/fhir/client/${other.spec.clientId}`);
    await other.add(practitioner(victim.number));
    expect((await victim.get(pathOf(victim.self))).body).toEqual(victim.self);
  });
});
