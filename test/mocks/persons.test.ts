import { createHash } from 'node:crypto';
import { idnr } from '@navikt/fnrvalidator';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { currentOf, entriesOf, LIST_FIELDS, numbersOf } from '../../mocks/persons/document.js';
import { Register } from '../../mocks/register/register.js';
import { buildPerson, cast, generatePersons, numberOf, syntheticNumber } from '../../mocks/testing/index.js';

const documents = Object.values(cast).map(({ document }) => document);
const isValid = (number: string) => idnr(number).status === 'valid';

describe('syntheticNumber', () => {
  it("makes month + 80 numbers that NAV's validator accepts", () => {
    const day = fc.date({ min: new Date('1901-01-01'), max: new Date('2039-12-31'), noInvalidDate: true });
    const spec = fc.record({
      birthDate: day.map((date) => date.toISOString().slice(0, 10)),
      sex: fc.constantFrom('kvinne', 'mann'),
      kind: fc.constantFrom('foedselsnummer', 'dNummer'),
      serial: fc.nat(600),
    });
    fc.assert(
      fc.property(spec, (given) => {
        const number = syntheticNumber(given);
        expect(idnr(number)).toEqual({
          status: 'valid',
          type: given.kind === 'dNummer' ? 'dnr-and-tnr' : 'tnr',
        });
        expect(Number(number[8]) % 2).toBe(given.sex === 'mann' ? 1 : 0);
      }),
    );
  });

  it('never repeats itself or the cast, also when a day runs out of numbers', () => {
    const numbers = Array.from({ length: 500 }, () => syntheticNumber({ birthDate: '1985-03-14' }));
    expect(new Set([...numbers, cast.ordinary.number]).size).toBe(501);
  });
});

describe('buildPerson', () => {
  it('writes names in upper case and days as Oslo midnight', () => {
    const person = buildPerson({ givenName: 'Åse', address: { street: 'Lia', movedOn: '2022-07-04' } });
    expect(person.navn[0].fornavn).toBe('ÅSE');
    expect(person.bostedsadresse[0].gyldighetstidspunkt).toBe('2022-07-04T00:00:00+02:00');
  });

  it('grades and ends addresses as the register does', () => {
    expect(buildPerson({ protection: 'fortrolig' }).bostedsadresse[0].adressegradering).toBe('fortrolig');
    expect(currentOf(buildPerson({ protection: 'strengtFortrolig' }), 'bostedsadresse')).toBeUndefined();
    expect(buildPerson({ kind: 'dNummer' })).not.toHaveProperty('bostedsadresse');
  });

  it.each([
    [{ birthDate: '14.03.1985' }, /birthDate: expected YYYY-MM-DD/],
    [{ birthDate: '2023-02-30' }, /birthDate/],
    [{ firstName: 'Kari' }, /firstName/],
    [{ address: { postalCode: 150 } }, /address.postalCode/],
    [{ number: '01010000000' }, /number: expected a synthetic number/],
  ])('names the fault in %j', (spec, cause) => expect(() => buildPerson(spec)).toThrow(cause));
});

describe('the cast', () => {
  it('has valid numbers, all different', () => {
    const numbers = documents.flatMap(numbersOf);
    expect([...new Set(numbers)].filter(isValid)).toEqual(numbers);
  });

  it('uses every field that the register fills and that has a place in FHIR', () => {
    const used = new Set(documents.flatMap(Object.keys));
    expect([...LIST_FIELDS, 'doedsfall', 'falskIdentitet'].filter((field) => !used.has(field))).toEqual([
      'preferertKontaktadresse',
      'rettsligHandleevne',
      'fratattRettsligHandleevne',
      'forholdTilSametingetsValgmanntall',
      'oppholdPaaSvalbard',
    ]);
  });

  it('refers only to its own members', () => {
    const mentioned = JSON.stringify(documents).match(/(?<=")\d{11}(?=")/g);
    expect(new Set(mentioned)).toEqual(new Set(documents.flatMap(numbersOf)));
  });
});

describe('generatePersons', () => {
  const persons = generatePersons(3000, { seed: 'a' });

  it('gives the same people for the same seed, and others for another', () => {
    expect(JSON.stringify(generatePersons(3000, { seed: 'a' }))).toBe(JSON.stringify(persons));
    expect(numberOf(generatePersons(1, { seed: 'b' })[0])).not.toBe(numberOf(persons[0]));
  });

  it("keeps giving a seed the people that users' tests were written for", () => {
    const text = JSON.stringify(generatePersons(500, { seed: 7 }));
    expect(createHash('sha256').update(text).digest('hex')).toMatch(/^d45bbf8794ba4d544883a594c55d0090/);
  });

  it.each([{ lookalikes: true }, { bornIn: 1985 }])(
    'has people who are easy to confuse with %o',
    (options) => {
      const people = generatePersons(1500, options);
      const shareAll = (keyOf) =>
        people.length - new Set(people.map((each) => JSON.stringify(keyOf(each)))).size;
      const home = (person) => person.bostedsadresse?.[0].vegadresse ?? numberOf(person);
      expect(new Set(people.map(numberOf).filter(isValid)).size).toBe(1500);
      expect(people.filter(({ navn }) => navn.length > 1).length, 'former names').toBeGreaterThan(20);
      expect(
        people.filter(({ navn }) => /[ŁŽÖŞÁ]/.test(JSON.stringify(navn))).length,
        'letters',
      ).toBeGreaterThan(5);
      expect(
        shareAll((each) => [each.foedsel, each.navn[0].etternavn, home(each)]),
        'twins',
      ).toBeGreaterThan(1);
      expect(
        shareAll(({ navn }) => navn),
        'namesakes',
      ).toBeGreaterThan(1);
    },
  );

  it.each([1, 2, 4, 5, 17, 100])('gives exactly %i', (count) =>
    expect(generatePersons(count)).toHaveLength(count),
  );

  it('gives valid numbers that nobody beside them has', () => {
    const more = generatePersons(3000, { seed: 'a', beside: persons });
    expect(new Set([...persons, ...more].map(numberOf).filter(isValid)).size).toBe(6000);
  });

  it('has every protection level among the first three', () => {
    const text = JSON.stringify(generatePersons(3));
    for (const level of ['fortrolig', 'strengtFortrolig', 'klientadresse'])
      expect(text).toContain(`"${level}"`);
  });

  it('has families whose members name each other, with parents older than their children', () => {
    const byNumber = new Map(persons.map((person) => [numberOf(person), person]));
    const year = (person) => Number(person.foedsel[0].foedselsaar);
    const ties = persons.flatMap((person) =>
      entriesOf(person, 'familierelasjon').map((tie) => ({ person, tie })),
    );
    expect(ties.length).toBeGreaterThan(1000);
    for (const { person, tie } of ties) {
      const other = byNumber.get(tie.relatertPerson);
      const back = other.familierelasjon.find(({ relatertPerson }) => relatertPerson === numberOf(person));
      expect(back.minRolleForPerson).toBe(tie.relatertPersonsRolle);
      if (tie.relatertPersonsRolle === 'barn') expect(year(other) - year(person)).toBeGreaterThan(18);
    }
  });
});

describe('the register', () => {
  it('adds all or none, and refuses a taken, real or missing number', () => {
    const register = new Register(documents);
    const newcomer = buildPerson();
    const real = { identifikasjonsnummer: [{ foedselsEllerDNummer: '01010000000' }] };
    expect(() => register.add(newcomer, cast.child.document)).toThrow(/already has/);
    expect(() => register.add(newcomer, real)).toThrow(/not synthetic/);
    expect(() => register.add(newcomer, {})).toThrow(/has no number/);
    expect(register.get(numberOf(newcomer))).toBeUndefined();
  });

  it('shares no objects with its user', () => {
    const register = new Register([]);
    const person = buildPerson();
    register.add(person);
    person.navn[0].fornavn = 'CHANGED';
    register.get(numberOf(person)).navn[0].fornavn = 'CHANGED';
    expect(register.get(numberOf(person)).navn[0].fornavn).toBe('TEST');
  });
});

it.each([
  [{ birthDate: '1985-03-14' }, '2020-08-01'],
  [{ birthDate: '2024-02-03' }, '2024-02-03'],
  [{ birthDate: '1930', diedOn: '2010-05-06' }, '1930-01-01'],
])('lets a built person move in within their lifetime: %o', (spec, movedOn) => {
  expect(buildPerson(spec).bostedsadresse[0].flyttedato).toBe(movedOn);
});
