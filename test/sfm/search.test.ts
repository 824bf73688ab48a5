import { beforeAll, describe, expect, it } from 'vitest';
import { organisations } from '../../mocks/testing/index.js';
import { r4Faults } from '../support/conformance.js';
import { engines } from '../support/databases.js';
import { answerOf, FNR } from '../support/fhir.js';
import {
  auditOf,
  founder,
  LOCAL_ID,
  localPatient,
  newNumber,
  organization,
  pathOf,
  patient,
  person,
  practitioner,
  referenceTo,
  resident,
  storeDirectly,
  TYPES,
  useSfm,
} from './support.js';

const idsOf = ({ matches }) => matches.map(({ id }) => id);

describe.each(engines)('on %s', (engine) => {
  const sandbox = useSfm(engine);
  let admin, wanted, capability;

  beforeAll(async () => {
    admin = await founder(sandbox);
    const number = resident(sandbox, { givenName: 'Åse Marie', familyName: 'Christiansen-Bø' });
    const odd = { name: [{ given: ['Åse Marie'], family: 'Christiansen-Bø' }], active: false };
    await admin.add(practitioner(newNumber()));
    await admin.add(patient(newNumber()));
    const unit = await admin.add(
      organization(
        {
          name: 'Bø helsestasjon',
          alias: ['Stasjonen'],
          active: false,
          partOf: referenceTo(admin.organization),
        },
        organisations.clinicUnit,
      ),
    );
    wanted = {
      Organization: unit,
      Practitioner: await admin.add(practitioner(number, odd)),
      Patient: await admin.add(patient(number, odd)),
      Person: await admin.add(
        person(number, {
          ...odd,
          gender: 'female',
          birthDate: '1980-05-17',
          telecom: [
            { system: 'phone', value: '+47 400 00 001' },
            { system: 'email', value: 'Ase@clinic.example' },
          ],
          address: [
            {
              use: 'work',
              line: ['Prøveveien 1'],
              city: 'Tromsø',
              state: 'Troms',
              postalCode: '9008',
              country: 'NO',
            },
          ],
          managingOrganization: { reference: `${sandbox.url}/sfm/fhir/${pathOf(unit)}` },
        }),
      ),
    };
    capability = (await answerOf(fetch(`${sandbox.url}/sfm/fhir/metadata`))).body;
  });

  it('declares the four types, with profiles that are served and valid', async () => {
    const { resource } = capability.rest[0];
    expect([resource.map(({ type }) => type), r4Faults(capability)]).toEqual([TYPES, []]);
    for (const { profile, type, interaction } of resource) {
      const { body } = await answerOf(fetch(profile.replace('https://freg-fhir.example', sandbox.url)));
      expect([body.url, body.type, r4Faults(body), interaction.length]).toEqual([profile, type, [], 6]);
    }
  });

  it.each(TYPES)('narrows %s by every parameter that it declares', async (type) => {
    const { id, identifier } = wanted[type];
    const values = {
      _id: id,
      identifier: `${identifier[0].system}|${identifier[0].value}`,
      active: 'false',
      name: 'boe',
      given: 'marie',
      family: 'christ',
      partof: pathOf(admin.organization),
      phonetic: 'Kristiansen',
      birthdate: 'ge1980-05',
      gender: 'female',
      address: 'prøvev',
      'address-city': 'tromso',
      'address-state': 'Troms',
      'address-postalcode': '9008',
      'address-country': 'NO',
      'address-use': 'work',
      telecom: 'phone|+4740000001',
      email: 'ase@clinic.example',
      phone: '+47 40 00 00 01',
      organization: wanted.Organization.id,
      link: pathOf(wanted.Patient),
      patient: wanted.Patient.id,
      practitioner: `${sandbox.url}/sfm/fhir/${pathOf(wanted.Practitioner)}`,
      relatedperson: wanted.Patient.id,
    };
    expect((await admin.get(type)).body.total).toBe(2);
    for (const { name } of capability.rest[0].resource.find((each) => each.type === type).searchParam) {
      const answer = await admin.search(type, { [name]: values[name] });
      expect([answer.status, idsOf(answer)], name).toEqual([200, name === 'relatedperson' ? [] : [id]]);
    }
  });

  it('matches the right element, whole identifiers, and combinations', async () => {
    const number = wanted.Person.identifier[0].value;
    const totals = {
      [`identifier=${number.slice(0, 6)}`]: 0,
      [`identifier=${number.slice(0, 6)} ${number.slice(6)}`]: 1,
      [`identifier=${LOCAL_ID}|${number}`]: 0,
      [`identifier=|${number}`]: 0,
      [`identifier=${number},${admin.number}`]: 2,
      [`identifier=${number}&identifier=${admin.number}`]: 0,
      [`identifier=${number}&active=true`]: 0,
      'active=true,false': 2,
      'given=christ': 0,
      'family:exact=Christiansen': 0,
      'family:exact=Christiansen-Bø': 1,
      'family=christ,token&active=true': 1,
      'email=4740000001': 0,
      'birthdate=lt1980': 0,
      [`practitioner=${wanted.Patient.id}`]: 0,
      [`link=https://elsewhere.example/${pathOf(wanted.Patient)}`]: 0,
    };
    for (const [query, total] of Object.entries(totals))
      expect((await admin.search('Person', query)).body.total, query).toBe(total);
    expect(idsOf(await admin.get('Organization?name=stasjonen'))).toEqual([wanted.Organization.id]);
  });

  it('refuses what it cannot answer rightly', async () => {
    expect((await admin.get('Patient?birthdate=1980')).refusal).toBe(
      '400 not-supported parameter-unsupported',
    );
    expect((await admin.get(`Patient?identifier=${admin.number}`)).refusal).toBe(
      '400 security number-in-url',
    );
    expect((await admin.search('Patient', { identifier: `${FNR}|123` })).refusal).toBe(
      '400 value number-format',
    );
    expect((await admin.get('Patient?_count=-1')).status).toBe(400);
  });

  it('audits whom it gave out, and whom it was asked about', async () => {
    const [known, unknown] = [wanted.Patient.identifier[0].value, newNumber()];
    expect(
      await auditOf(sandbox, await admin.search('Patient', { identifier: `${known},${unknown}` })),
    ).toMatchObject([
      { reason: 'sfm-read', subject: known, reference: expect.stringContaining(pathOf(wanted.Patient)) },
      { reason: 'not-returned', subject: unknown },
    ]);
  });

  async function instanceWith(count: number, more: (index: number) => object) {
    const owner = await founder(sandbox);
    const patients = Array.from({ length: count }, (_each, index) => localPatient(`p${index}`, more(index)));
    return { owner, ids: await storeDirectly(sandbox, owner, patients) };
  }

  async function pagesOf(caller, path: string) {
    const pages = [await caller.get(path)];
    while (pages.at(-1).next) pages.push(await caller.get(pages.at(-1).next));
    return pages;
  }

  it('pages through what the index decides and what it reads, and takes a thousand identifiers', async () => {
    const { owner, ids } = await instanceWith(1100, (index) => ({
      name: [{ family: index % 10 ? 'Vanlig' : 'Tiende' }],
    }));
    const tenths = ids.filter((_id, index) => index % 10 === 0);
    for (const [query, total] of [
      ['', 110],
      ['&_total=none', undefined],
      ['&name:exact=Tiende', 110],
      ['&name:exact=Tiende&_total=none', undefined],
    ]) {
      const pages = await pagesOf(owner, `Patient?family=tiende&_count=55${query}`);
      expect([pages.flatMap(idsOf), pages.map(({ body }) => body.total)]).toEqual([tenths, [total, total]]);
    }
    const identifier = Array.from({ length: 1000 }, (_each, index) => `p${index + 100}`).join();
    expect(idsOf(await owner.search('Patient', { identifier, _count: '1000' }))).toEqual(ids.slice(100));
  });

  it('skips nobody when a match on an earlier page stops matching', async () => {
    const { owner, ids } = await instanceWith(3, () => ({}));
    const first = await owner.get('Patient?active=true&_count=2');
    expect((await owner.put({ ...first.matches[0], active: false })).status).toBe(200);
    expect(idsOf(await owner.get(first.next))).toEqual([ids[2]]);
  });

  it('gives pages of 1,000 when more are asked for', async () => {
    const { owner, ids } = await instanceWith(1001, () => ({}));
    const pages = await pagesOf(owner, 'Patient?_count=5000');
    expect(pages.map(idsOf)).toEqual([ids.slice(0, 1000), ids.slice(1000)]);
  });

  it.each(['identifier=', '_id='])('does not list everyone for the blank %s', async (blank) => {
    expect((await admin.search('Patient', blank)).refusal).toBe('400 value parameter-value');
  });

  it('makes shorter pages of large resources', async () => {
    const { owner, ids } = await instanceWith(5, () => ({
      photo: [{ contentType: 'image/png', data: 'A'.repeat(900_000) }],
    }));
    for (const query of ['', '&name=kari']) {
      const pages = await pagesOf(owner, `Patient?_count=1000${query}`);
      expect(pages.map(idsOf)).toEqual([ids.slice(0, 2), ids.slice(2, 4), ids.slice(4)]);
    }
  });
});
