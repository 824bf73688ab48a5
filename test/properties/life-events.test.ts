/** Whatever happens to the people in the mock register, nobody is lost and no record contradicts itself. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../mocks/common/input.js';
import { currentOf, entriesOf, isCurrent, numbersOf } from '../../mocks/persons/document.js';
import { checkDocument } from '../../mocks/persons/files/check-document.js';
import { Register } from '../../mocks/register/register.js';
import { buildFamily, buildPerson, cast, numberOf, syntheticNumber } from '../../mocks/testing/index.js';
import { oneOf, runs } from './runs.js';

const PEOPLE =
  'postBox freeFormAddress husband wife emigrated voided dNumber dNumberReplaced merged dead fortrolig strengtFortrolig child'
    .split(' ')
    .map((name) => cast[name].document);

const who = fc.nat(40);
const day = fc.option(oneOf('1950-01-01', '2024-06-01', '2999-01-01'), { nil: undefined });
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ type: oneOf('merge'), who, other: who }) },
  { weight: 4, arbitrary: fc.record({ type: oneOf('undo-merge'), who }) },
  fc.record({ type: oneOf('move'), who, address: fc.record({ movedOn: day }) }),
  fc.record({ type: oneOf('protect'), who, level: oneOf('ugradert', 'fortrolig', 'strengtFortrolig') }),
  fc.record({ type: oneOf('change-name'), who, name: oneOf({ givenName: 'Ny', familyName: 'Navn' }) }),
  fc.record({ type: oneOf('die'), who, date: day }),
  fc.record({ type: oneOf('replace-d-number'), who }),
  fc.record({ type: oneOf('birth'), who, child: fc.record({ birthDate: day }) }),
);

function contradictionsIn(person) {
  const has = (field) => entriesOf(person, field).some(isCurrent);
  const status = currentOf(person, 'status').status;
  const level = currentOf(person, 'adressebeskyttelse')?.graderingsnivaa;
  const home = currentOf(person, 'bostedsadresse');
  const born = currentOf(person, 'foedsel')?.foedselsdato ?? '';
  const entries = Object.values(person).flat();
  const found = {
    'has a home, but does not live here': ['utflyttet', 'opphoert', 'doed'].includes(status) && home,
    'is dead and has somewhere to stay': status === 'doed' && (has('deltBosted') || has('oppholdsadresse')),
    'is resident and has emigrated': status === 'bosatt' && has('utflytting'),
    'is dead in one place only': (status === 'doed') !== Boolean(person.doedsfall),
    'is voided in one place only':
      (status === 'opphoert') !== (currentOf(person, 'identifikasjonsnummer').status === 'opphoert'),
    'has a home while strictly protected': level === 'strengtFortrolig' && home,
    'has an open home while protected': level === 'fortrolig' && home?.adressegradering === 'ugradert',
    'died or moved before birth': person.doedsfall?.doedsdato < born || home?.flyttedato < born,
    'has not exactly one number in use':
      entriesOf(person, 'identifikasjonsnummer').filter(isCurrent).length !== 1,
    'has an entry that ends before it begins': entries.some(
      (entry) => Date.parse(entry.opphoerstidspunkt) < Date.parse(entry.gyldighetstidspunkt),
    ),
  };
  // A record must also be one that could be saved and loaded again without a remark.
  const complain = (message) => expect.fail(message);
  checkDocument(person, { refuse: complain, warn: complain });
  return Object.keys(found).filter((what) => found[what]);
}

it('loses nobody, contradicts nothing, and tells the feed of every change', () => {
  const happened = new Set();
  const property = fc.property(fc.array(step, { minLength: 5, maxLength: 30, size: 'max' }), (steps) => {
    const register = new Register(PEOPLE);
    const everyone = () => [...register.population.all()];
    const known = PEOPLE.flatMap(numbersOf);
    let count = PEOPLE.length;

    for (const { who, other, ...event } of steps) {
      const former = everyone().flatMap((person) => numbersOf(person).slice(1));
      const choices = event.type === 'undo-merge' && former.length > 0 ? former : known;
      const [before, cursor] = [everyone(), register.feed.latest];
      try {
        const into = event.type === 'merge' ? { into: known[other % known.length] } : {};
        const number = register.apply(choices[who % choices.length], { ...event, ...into });
        if (!known.includes(number)) known.push(number);
        count += { merge: -1, 'undo-merge': 1, birth: 1 }[event.type] ?? 0;
        happened.add(event.type);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect([everyone(), register.feed.latest]).toEqual([before, cursor]);
      }

      expect(everyone()).toHaveLength(count);
      expect(everyone().flatMap(numbersOf).sort()).toEqual([...known].sort());
      expect(
        known.filter((number) => !numbersOf(register.population.require(number)).includes(number)),
      ).toEqual([]);
      const told = register.feed.page(cursor + 1).map(({ number }) => register.population.require(number));
      for (const changed of everyone().filter((person) => !before.includes(person))) {
        expect(contradictionsIn(changed)).toEqual([]);
        expect(told.includes(changed)).toBe(true);
      }
    }
  });
  fc.assert(property, runs(100));
  expect(happened.size).toBe(8);
});

it.each([
  [0, 1],
  [1, 0],
])('gives three people back when two merges are undone in the order %i, %i', (...order) => {
  const three = PEOPLE.slice(0, 3);
  const numbers = three.map(numberOf);
  const register = new Register(three);
  register.merge(numbers[0], numbers[1]);
  register.merge(numbers[1], numbers[2]);
  for (const index of order) register.undoMerge(numbers[index]);
  expect(numbers.map((number) => register.get(number))).toEqual(three);
});

it('never gives out a number that a loaded person has', () => {
  const born = { birthDate: '1999-09-09' };
  const taken = Array.from({ length: 40 }, (_, serial) =>
    buildPerson({ number: syntheticNumber({ ...born, serial }) }),
  );
  const guest = buildPerson({ ...born, kind: 'dNummer' });
  const register = new Register([...taken, guest]);
  register.replaceDNumber(numberOf(guest));
  expect(register.population.size).toBe(41);
});

it('brings an emigrant home', () => {
  const register = new Register(PEOPLE);
  register.move(cast.emigrated.number);
  const person = register.get(cast.emigrated.number);
  expect(
    ['status', 'innflytting', 'postadresseIUtlandet'].map((field) => currentOf(person, field)),
  ).toMatchObject([{ status: 'bosatt' }, { fraflyttingsland: 'CAN' }, undefined]);
});

describe('a family', () => {
  const rolesOf = (person) =>
    person.familierelasjon.map(({ relatertPersonsRolle, relatertPerson }) => [
      relatertPersonsRolle,
      relatertPerson,
    ]);

  it('is built with its relations on both sides', () => {
    const family = buildFamily({ parents: [{}, { sex: 'kvinne' }], children: [{ birthDate: '2023-02-01' }] });
    const [mother, coMother, child] = family.map(numberOf);
    expect(family.map(rolesOf)).toEqual([
      [
        ['ektefelleEllerPartner', coMother],
        ['barn', child],
      ],
      [
        ['ektefelleEllerPartner', mother],
        ['barn', child],
      ],
      [
        ['mor', mother],
        ['medmor', coMother],
      ],
    ]);
    expect(family.flatMap(contradictionsIn)).toEqual([]);
    expect(buildFamily({ parents: [{}], children: 3 })[3].foreldreansvar).toMatchObject([{ ansvar: 'mor' }]);
    expect(() => buildFamily({ children: [{ birthDate: '1970-01-01' }] })).toThrow('born after');
  });

  it("gives a newborn the spouse as its other parent, and the parent's name, home and protection", () => {
    const family = buildFamily({ protection: 'fortrolig', address: { street: 'Skjulveien' }, children: 0 });
    const [mother, father] = family.map(numberOf);
    const register = new Register(family);
    const number = register.birth(mother, { givenName: 'Liten' });
    expect(register.get(number)).toMatchObject({
      navn: [{ fornavn: 'LITEN', etternavn: 'FAMILIESEN' }],
      adressebeskyttelse: [{ graderingsnivaa: 'fortrolig' }],
      bostedsadresse: [{ adressegradering: 'fortrolig', vegadresse: { adressenavn: 'Skjulveien' } }],
    });
    expect(rolesOf(register.get(number))).toEqual([
      ['mor', mother],
      ['far', father],
    ]);
    expect(rolesOf(register.get(father))).toContainEqual(['barn', number]);
    expect(rolesOf(register.get(register.birth(mother, { otherParent: null })))).toEqual([['mor', mother]]);
  });
});
