import { beforeEach, describe, expect, it } from 'vitest';
import { buildPerson, cast, numberOf } from '../../mocks/testing/index.js';
import { hasProfiles, profileFaults, r4Faults } from '../support/conformance.js';
import { client, DNR, FNR, labelsOf, useSandbox, valueAt } from '../support/fhir.js';

const sandbox = useSandbox();
const as = (caller = 'clinic') => client(sandbox.as(caller));
const patient = async (identifier, more = {}, caller = 'clinic') =>
  (await as(caller).search('Patient', { identifier, ...more })).matches[0];
beforeEach(() => sandbox.reset());

function added(spec) {
  const document = buildPerson(spec);
  sandbox.register.add(document);
  return numberOf(document);
}

describe('a Patient', () => {
  it('has the id and labels of the Person, by search and by read', async () => {
    const person = await as().person(cast.fortrolig.number);
    const found = await patient(cast.fortrolig.number);
    expect([found.id, found.meta.source, found.meta.security]).toEqual([
      person.id,
      person.meta.source,
      person.meta.security,
    ]);
    expect([labelsOf(found), found.address]).toEqual([['fortrolig', 'REDACTED'], undefined]);
    expect((await as().get(`/fhir/Patient/${person.id}`)).body).toEqual(found);
  });

  it('has the middle name in the text of its name', async () => {
    const number = added({ givenName: 'Kari Anne', middleName: 'Mellom', familyName: 'Prøve' });
    expect((await patient(number)).name).toMatchObject([
      { use: 'official', text: 'KARI ANNE MELLOM PRØVE', family: 'PRØVE', given: ['KARI ANNE'] },
    ]);
  });

  it('has the current number first, and a former one as old', async () => {
    const { identifier } = await patient(cast.dNumberReplaced.number);
    expect(identifier.map(({ use, system }) => [use, system])).toEqual([
      ['official', FNR],
      ['old', DNR],
    ]);
  });

  it('is deceased with or without a date, also when trimmed', async () => {
    const [dated, undated] = [added({ diedOn: '2024-05-06' }), added({ status: 'doed' })];
    for (const more of [{}, { _elements: 'name' }, { _summary: 'true' }]) {
      expect(await patient(dated, more)).toMatchObject({ deceasedDateTime: '2024-05-06' });
      expect(await patient(undated, more)).toMatchObject({ deceasedBoolean: true });
    }
    expect(JSON.stringify(await patient(cast.ordinary.number))).not.toContain('deceased');
  });

  it('that was merged away is inactive, and replaced by the survivor', async () => {
    const [duplicate, survivor] = [await patient(cast.postBox.number), await patient(cast.ordinary.number)];
    sandbox.register.merge(cast.postBox.number, cast.ordinary.number);
    expect((await as().get(`/fhir/Patient/${duplicate.id}`)).body).toEqual({
      resourceType: 'Patient',
      id: duplicate.id,
      meta: survivor.meta,
      identifier: [{ use: 'old', system: FNR, value: cast.postBox.number }],
      active: false,
      link: [{ type: 'replaced-by', other: { reference: `Patient/${survivor.id}` } }],
    });
  });

  it('keeps the warning of a false identity, also when trimmed', async () => {
    const { modifierExtension } = await patient(cast.falseIdentity.number, { _elements: 'name' });
    expect(modifierExtension[0].url).toMatch(/gd-fake-identity$/);
  });

  it('is valid for all of the cast, with all rights, history and contacts', async () => {
    const { body } = await as('clinician-full').search('Patient', {
      identifier: Object.values(cast)
        .map(({ number }) => number)
        .join(),
      active: 'true,false',
      'include-history': 'true',
      'include-contacts': 'true',
    });
    expect([body.total, r4Faults(body)]).toEqual([Object.keys(cast).length, []]);
    if (hasProfiles()) expect(profileFaults(body)).toEqual([]);
  });
});

describe('contacts', () => {
  const WITH_CONTACTS = { 'include-contacts': 'true' };
  const contactsOf = async (number, caller = 'clinician-legal') =>
    (await patient(number, WITH_CONTACTS, caller)).contact?.map((contact) => ({
      roles: contact.relationship.map(({ coding }) => coding[0].code),
      number: valueAt(contact, 'contact-identifier')?.value,
      name: contact.name.text,
      address: contact.address?.text,
    }));
  const BY_ROLE_ONLY = { roles: ['RESPRSN'] };

  it('are those with parental responsibility, each with the address that a letter to them gets', async () => {
    const expected = [];
    for (const [role, { number }] of Object.entries({ MTH: cast.mother, FTH: cast.father })) {
      const { name, address } = await patient(number);
      expected.push({ roles: ['RESPRSN', role], number, name: name[0].text, address: address[0].text });
    }
    expect(await contactsOf(cast.child.number)).toEqual(expected);
  });

  it('come only when asked for, and only with a legal basis', async () => {
    const { id, contact } = await patient(cast.child.number, {}, 'clinician-legal');
    expect(contact).toBeUndefined();
    const read = (caller) => as(caller).get(`/fhir/Patient/${id}?include-contacts=true`);
    expect((await read('clinician-legal')).body.contact).toHaveLength(2);
    expect((await read('clinic')).status).toBe(403);
    expect((await as().search('Patient', { _id: id, ...WITH_CONTACTS })).status).toBe(403);
  });

  it("are a guardian with their scope, and never a parent's children", async () => {
    expect(await contactsOf(cast.ward.number)).toMatchObject([
      { roles: ['GUARD', 'personligeOgOekonomiskeInteresser'], number: cast.guardian.number },
    ]);
    expect(await contactsOf(cast.mother.number)).toBeUndefined();
  });

  it("are never a young parent's own child, also when the entry names only the child", async () => {
    const foreldreansvar = [
      { erGjeldende: true, ansvar: 'mor', ansvarssubjekt: cast.child.number },
      { erGjeldende: true, ansvar: 'mor', ansvarssubjektUtenIdentifikator: { navn: { fornavn: 'LILLE' } } },
    ];
    const birthDate = `${new Date().getFullYear() - 17}-06-15`;
    const parent = added({ birthDate, fields: { foreldreansvar } });
    expect(await contactsOf(parent)).toBeUndefined();
    for (const number of [cast.child.number, parent]) {
      sandbox.register.protect(number, 'fortrolig');
      expect(await contactsOf(parent)).toBeUndefined();
    }
  });

  it.each([
    { ansvarlig: 'ukjent', ansvarssubjekt: cast.child.number },
    { ansvarlig: cast.mother.number, ansvarssubjekt: 'ukjent' },
    { ansvarlig: cast.mother.number, ansvarssubjekt: cast.child.number },
  ])('are left out, with a warning, when the person is at neither end of %j', async (ends) => {
    const foreldreansvar = [{ erGjeldende: true, ansvar: 'mor', ...ends }];
    const identifier = added({
      birthDate: `${new Date().getFullYear() - 17}-06-15`,
      fields: { foreldreansvar },
    });
    const { matches, notices } = await as('clinician-full').search('Patient', {
      identifier,
      ...WITH_CONTACTS,
    });
    expect([matches[0].contact, notices]).toEqual([undefined, ['relations-incomplete']]);
    const { text } = await as('clinician-full').relatives(identifier);
    for (const end of Object.values(ends)) expect(text).not.toContain(end);
  });

  it('include a parent whose entry describes the child and has no number for them', async () => {
    const child = { ansvarssubjektUtenIdentifikator: { navn: { fornavn: 'LILLE' } } };
    const foreldreansvar = [{ erGjeldende: true, ansvar: 'mor', ansvarlig: cast.mother.number, ...child }];
    const birthDate = `${new Date().getFullYear() - 5}-06-15`;
    expect(await contactsOf(added({ birthDate, fields: { foreldreansvar } }))).toMatchObject([
      { number: cast.mother.number },
    ]);
  });

  it('give a shielded parent by role only', async () => {
    expect(await contactsOf(cast.childOfProtected.number)).toEqual([BY_ROLE_ONLY]);
    sandbox.register.protect(cast.father.number, 'strengtFortrolig');
    expect((await contactsOf(cast.child.number, 'clinician-full'))[1]).toEqual(BY_ROLE_ONLY);
  });

  it('of a shielded child are by role only', async () => {
    sandbox.register.protect(cast.child.number, 'fortrolig');
    for (const contact of await contactsOf(cast.child.number)) expect(contact).toEqual(BY_ROLE_ONLY);
  });

  it("mark an open child's record as restricted when it holds a parent's protected address", async () => {
    const child = await patient(cast.childOfProtected.number, WITH_CONTACTS, 'clinician-full');
    expect(valueAt(child.contact[0].address, 'address-grade')).toBe('fortrolig');
    expect(labelsOf(child)).toEqual(['ugradert', 'R']);
  });

  it.each([
    [
      'whose address the register grades open',
      () => structuredClone(buildPerson({}).bostedsadresse),
      'fortrolig',
    ],
    ['who has no address', () => [], undefined],
  ])('mark it so for a protected parent %s', async (_, addresses, grade) => {
    const adressebeskyttelse = [{ erGjeldende: true, graderingsnivaa: 'fortrolig' }];
    const ansvarlig = added({ fields: { adressebeskyttelse, bostedsadresse: addresses() } });
    const foreldreansvar = [{ erGjeldende: true, ansvar: 'mor', ansvarlig }];
    const number = added({ birthDate: `${new Date().getFullYear() - 5}-06-15`, fields: { foreldreansvar } });
    const child = await patient(number, WITH_CONTACTS, 'clinician-full');
    const { address } = child.contact[0];
    expect([labelsOf(child), address && valueAt(address, 'address-grade')]).toEqual([
      ['ugradert', 'R'],
      grade,
    ]);
    expect(labelsOf(await patient(number, WITH_CONTACTS, 'clinician-legal'))).toEqual(['ugradert']);
  });

  it('leave out a parent who has died', async () => {
    sandbox.register.die(cast.father.number, '2025-02-03');
    expect(await contactsOf(cast.child.number)).toMatchObject([{ number: cast.mother.number }]);
  });

  it('leave out parental responsibility for an adult, which the register may still hold', async () => {
    const foreldreansvar = [{ erGjeldende: true, ansvar: 'mor', ansvarlig: cast.mother.number }];
    const born = (years) => ({ birthDate: `${new Date().getFullYear() - years}-06-15` });
    expect(await contactsOf(added({ ...born(17), fields: { foreldreansvar } }))).toHaveLength(1);
    expect(await contactsOf(added({ ...born(19), fields: { foreldreansvar } }))).toBeUndefined();
  });

  it('are never left out because the register failed', async () => {
    await contactsOf(cast.child.number);
    const calls = sandbox.register.calls.length;
    expect(calls).toBeGreaterThan(1);
    for (let after = 1; after < calls; after++) {
      sandbox.register.setFault({ kind: 'down', after });
      const { status } = await as('clinician-legal').search('Patient', {
        identifier: cast.child.number,
        ...WITH_CONTACTS,
      });
      expect(status).toBe(503);
    }
  });

  it('are audited as looked up, and a shielded one is not', async () => {
    await contactsOf(cast.child.number);
    await contactsOf(cast.childOfProtected.number);
    const events = async ({ number }) =>
      (await as('privacy-officer').search('AuditEvent', { 'entity:identifier': number })).matches.map(
        ({ outcomeDesc }) => outcomeDesc,
      );
    expect(await events(cast.father)).toEqual(['disclosed']);
    expect(await events(cast.protectedMother)).toEqual([]);
  });
});
