import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, it } from 'vitest';
import { buildPerson, cast, generatePersons, numberOf, syntheticNumber } from '../../mocks/testing/index.js';
import { client, DNR, extensions, FNR, labelsOf, useSandbox, valueAt } from '../support/fhir.js';

const sandbox = useSandbox();
const as = (caller = 'clinic') => client(sandbox.as(caller));
const formerNumberOf = ({ document }) => document.identifikasjonsnummer[1].foedselsEllerDNummer;
beforeEach(() => sandbox.reset());

describe('by one number', () => {
  it('answers a GdPerson with one register call, and nothing that tells of hidden changes', async () => {
    const answer = await as().persons({ identifier: `${FNR}|${cast.ordinary.number}` });
    expect(answer.body).toMatchObject({ type: 'searchset', total: 1 });
    expect(answer.matches[0]).toMatchObject({
      identifier: [{ use: 'official', system: FNR, value: cast.ordinary.number }],
      name: [{ use: 'official', family: 'TESTDAL', given: ['INGRID'] }],
      gender: 'female',
      birthDate: '1985-03-14',
      address: [{ use: 'home', line: ['Prøveveien 14B'], postalCode: '0150', city: 'OSLO' }],
      active: true,
    });
    expect(Object.keys(answer.matches[0].meta)).toEqual(['source', 'profile', 'security']);
    expect([answer.headers.get('cache-control'), answer.headers.get('etag')]).toEqual(['no-store', null]);
    expect(sandbox.register.calls).toHaveLength(1);
  });

  it('always asks for the level and former numbers, and for confidential parts only with a legal basis', async () => {
    await as('clinician-protected').person(cast.ordinary.number);
    await as('clinician-legal').person(cast.ordinary.number);
    const [open, legal] = sandbox.register.calls.map(({ query }) => query.part);
    expect(open).toEqual(
      expect.arrayContaining(['adressebeskyttelse', 'identifikasjonsnummer', 'historikk']),
    );
    expect(legal.filter((part) => !open.includes(part)).sort()).toEqual([
      'bibehold',
      'brukAvSamiskSpraak',
      'foedselINorge',
      'legitimasjonsdokument',
      'opphold',
      'utenlandskPersonidentifikasjon',
      'utlendingsmyndighetenesIdentifikasjonsnummer',
    ]);
    expect(legal).not.toContain('familierelasjon');
  });

  it('answers an unknown number with an empty Bundle, and an unknown id with 404', async () => {
    const { status, body } = await as().persons({ identifier: syntheticNumber() });
    expect([status, body.total, body.entry]).toEqual([200, 0, undefined]);
    expect((await as().get(`/fhir/Person/${randomUUID()}`)).refusal).toBe('404 not-found person-not-found');
  });

  it('gives past entries only on request, after the current ones', async () => {
    const { id, name, address } = await as().person(cast.ordinary.number);
    expect([name.length, address.length]).toEqual([1, 1]);
    const { body } = await as().get(`/fhir/Person/${id}?include-history=true`);
    expect([body.name.map(({ use }) => use), body.address.map(({ use }) => use)]).toEqual([
      ['official', 'old'],
      ['home', 'old'],
    ]);
    expect((await as().person(cast.emigrated.number)).address).toMatchObject([
      { type: 'postal', country: 'CA' },
    ]);
  });

  it('holds a new protection from the very next answer', async () => {
    const { id } = await as().person(cast.ordinary.number);
    sandbox.register.protect(cast.ordinary.number);
    const { body } = await as().get(`/fhir/Person/${id}?include-history=true`);
    expect([labelsOf(body), body.address]).toEqual([['fortrolig', 'REDACTED'], undefined]);
  });

  it('leaves out an entry with an unknown code, and gives the rest', async () => {
    sandbox.register.setFault('unknown-codes');
    const person = await as().person(cast.ordinary.number);
    expect([person.name[0].family, person.gender, extensions(person, 'gd-person-status')]).toEqual([
      'TESTDAL',
      undefined,
      [],
    ]);
  });

  it('tells of a death that has neither date nor flag', async () => {
    const document = buildPerson({ fields: { doedsfall: {} } });
    sandbox.register.add(document);
    expect(
      valueAt(await as().person(numberOf(document)), 'gd-deceased', 'gd-fregmetadata', 'currentInfo'),
    ).toBe(true);
  });
});

describe('void records', () => {
  it('hides one and says so, and gives it with active=false or by id', async () => {
    const hidden = await as().persons({ identifier: cast.voided.number });
    expect([hidden.body.total, hidden.notices]).toEqual([0, ['inactive-hidden']]);
    const person = await as().person(cast.voided.number, { active: 'false' });
    expect(person.active).toBe(false);
    expect((await as().get(`/fhir/Person/${person.id}`)).body).toEqual(person);
  });

  it('does not take a status that cannot be read for an active one', async () => {
    const document = buildPerson({ fields: { status: { erGjeldende: true, status: 'opphoert' } } });
    sandbox.register.add(document);
    expect((await as().persons({ identifier: numberOf(document) })).refusal).toBe(
      '502 exception register-document',
    );
  });

  it.each([{}, { active: 'true' }, { active: 'false' }, { _elements: 'name' }])(
    'never hides a false identity: %o',
    async (more) => {
      const { modifierExtension } = await as().person(cast.falseIdentity.number, more);
      expect(valueAt(modifierExtension[0], 'fregIsFake')).toBe(true);
    },
  );
});

describe('by many numbers', () => {
  it('makes one bulk call, asks singly for what it missed, and gives the positions of the unknown', async () => {
    const asked = [
      cast.child.number,
      syntheticNumber(),
      formerNumberOf(cast.merged),
      cast.dead.number,
      cast.child.number,
    ];
    const answer = await as().persons({ identifier: asked.join(',') });
    expect(answer.numbers).toEqual([cast.child.number, cast.merged.number, cast.dead.number]);
    expect(answer.body.entry.at(-1).resource.issue[0].details.text).toMatch(/positions in the list: 2\.$/);
    expect(
      sandbox.register.calls.filter(({ path }) => path.includes('/personer/')).map(({ method }) => method),
    ).toEqual(['POST', 'GET', 'GET']);
  });

  it('gives a list of 1,000 whole and in order, and refuses one more', async () => {
    const persons = generatePersons(1001, { seed: 1 });
    persons.forEach((person) => sandbox.register.replace(person));
    const numbers = persons.map(numberOf);
    const answer = await as().persons({ identifier: numbers.slice(1).join(','), active: 'true,false' });
    expect([answer.numbers, answer.next]).toEqual([numbers.slice(1), undefined]);
    expect((await as().persons({ identifier: numbers.join(',') })).refusal).toBe(
      '400 too-costly too-many-values',
    );
  });

  it('takes repetition as AND', async () => {
    const both = (other) => as().persons(`identifier=${cast.merged.number}&identifier=${other}`);
    expect((await both(formerNumberOf(cast.merged))).body.total).toBe(1);
    expect((await both(cast.child.number)).body.total).toBe(0);
  });

  it.each([
    ['1483850007', '400 value number-ten-digits'],
    ['14838599984', '400 value number-checksum'],
    ['29820150064', '400 value number-date'],
    [`${FNR}|${cast.dNumber.number}`, '400 value number-wrong-system'],
    [`${DNR}|${cast.child.number}`, '400 value number-wrong-system'],
    ['80000000098', '400 not-supported help-number'],
    ['', '400 value parameter-value'],
  ])('refuses %j with its position, and without asking the register', async (bad, refusal) => {
    const answer = await as().persons({ identifier: `${cast.ordinary.number},${bad}` });
    expect(answer.refusal).toBe(refusal);
    expect(answer.body.issue[0].details.text).toMatch(/^Value 2 of identifier /);
    expect(answer.text).not.toMatch(/\d{10}/);
    expect(sandbox.register.calls).toEqual([]);
  });
});

describe('ids', () => {
  it('last through a restart and a change of number', async () => {
    const { id } = await as().person(cast.dNumber.number);
    await sandbox.restart();
    const fnr = sandbox.register.replaceDNumber(cast.dNumber.number);
    expect((await as().person(fnr)).id).toBe(id);
    expect((await as().get(`/fhir/Person/${id}`)).body.identifier).toMatchObject([
      { use: 'official', value: fnr },
      { use: 'old', system: DNR, value: cast.dNumber.number },
    ]);
  });

  it('lead from a merged record to the survivor, and apart again when the merge is undone', async () => {
    const [duplicate, survivor] = [
      await as().person(cast.postBox.number),
      await as().person(cast.fortrolig.number),
    ];
    sandbox.register.merge(cast.postBox.number, cast.fortrolig.number);
    expect((await as().person(cast.postBox.number)).id).toBe(survivor.id);
    const { body } = await as().get(`/fhir/Person/${duplicate.id}`);
    expect(body).toEqual({
      resourceType: 'Person',
      id: duplicate.id,
      meta: survivor.meta,
      identifier: [expect.objectContaining({ use: 'old', value: cast.postBox.number })],
      active: false,
      link: [{ target: { reference: `Person/${survivor.id}` } }],
    });
    expect((await as().persons({ _id: duplicate.id })).notices).toEqual(['inactive-hidden']);

    sandbox.register.undoMerge(cast.postBox.number);
    expect((await as().get(`/fhir/Person/${duplicate.id}`)).body).toEqual(duplicate);
  });

  it('are the same for simultaneous first look-ups', async () => {
    const persons = await Promise.all(Array.from({ length: 10 }, () => as().person(cast.child.number)));
    expect(new Set(persons.map(({ id }) => id)).size).toBe(1);
  });
});

describe('with the package uten hjemmel', () => {
  const limited = useSandbox({ env: { FREG_PACKAGE: 'uten-hjemmel' } });

  it('looks up and redacts, and says that it has no relatives in place of giving none', async () => {
    const full = client(limited.as('clinician-full'));
    expect((await full.person(cast.fortrolig.number)).address).toHaveLength(1);
    expect((await client(limited.as('clinic')).person(cast.fortrolig.number)).address).toBeUndefined();
    const included = await full.persons({
      identifier: cast.child.number,
      _revinclude: 'RelatedPerson:patient',
    });
    for (const { refusal } of [await full.relatives(cast.child.number), included]) {
      expect(refusal).toBe('501 not-supported relations-unavailable');
    }
  });
});
