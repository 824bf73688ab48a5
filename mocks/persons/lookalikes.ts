/** People who are easy to mistake for each other, or to misspell: for trying a search that forgives. */
import { DateTime } from 'luxon';
import { buildPerson, type PersonSpec } from './builder.js';
import type { PersonDocument } from './document.js';
import { current, past, personName } from './entries.js';
import { COMMON_NAMES, FOREIGN_NAMES, type NameDraw } from './name-frequencies.js';
import { THIS_YEAR, times, type Household, type Sex, type Town } from './town.js';

type Names = Pick<PersonSpec, 'middleName' | 'citizenship'> & { givenName: string; familyName: string };
type Someone = PersonSpec & Names & { sex: Sex; birthDate: string };

const POINTS = 1_000_000;
const GENERATION = 30;

const days = new Map<number, string[]>();

function daysOf(year: number): string[] {
  const first = DateTime.utc(year);
  const all =
    days.get(year) ??
    Array.from({ length: first.daysInYear }, (_, day) => first.plus({ day }).toFormat('yyyy-MM-dd'));
  days.set(year, all);
  return all;
}

function draw(town: Town, names: NameDraw): string {
  return names(town.between(0, POINTS - 1) / POINTS);
}

function norwegianNames(town: Town, sex: Sex): Names {
  const given = Array.from({ length: town.oneIn(4) ? 2 : 1 }, () => draw(town, COMMON_NAMES[sex]));
  const family = Array.from({ length: town.oneIn(30) ? 2 : 1 }, () => draw(town, COMMON_NAMES.family));
  return {
    givenName: [...new Set(given)].join(' '),
    middleName: town.oneIn(4) ? draw(town, COMMON_NAMES.family) : undefined,
    familyName: [...new Set(family)].join('-'),
  };
}

function foreignNames(town: Town, sex: Sex): Names {
  const { citizenship, family, [sex]: given } = town.pick(FOREIGN_NAMES);
  return { givenName: town.pick(given), familyName: town.pick(family), citizenship };
}

/** With `bornIn`, everyone is born in that year, so that many share each birth date. */
export function lookalikeHouseholds(bornIn?: number): Household[] {
  function someone(town: Town, namesOf = norwegianNames): Someone {
    const sex = town.pick<Sex>(['kvinne', 'mann']);
    const birthDate = town.pick(daysOf(bornIn ?? THIS_YEAR - town.between(20, 60)));
    return { ...namesOf(town, sex), sex, birthDate, address: town.address() };
  }

  function build(town: Town, person: Someone): PersonDocument {
    return buildPerson({ ...person, number: town.newNumber({ ...person, kind: 'foedselsnummer' }) });
  }

  const plain: Household = (town) => [build(town, someone(town))];
  const foreign: Household = (town) => [build(town, someone(town, foreignNames))];

  /** Someone who has changed family name. A few have done so to hide, and their former name is withheld. */
  const renamed: Household = (town) => {
    const person = someone(town);
    const changedOn = town.date(THIS_YEAR - 1, 1);
    const navn = [
      current(personName(person.givenName, person.familyName, person.middleName), changedOn),
      past(current(personName(person.givenName, draw(town, COMMON_NAMES.family))), changedOn),
    ];
    return [
      build(town, { ...person, protection: town.oneIn(200) ? 'fortrolig' : 'ugradert', fields: { navn } }),
    ];
  };

  const twins: Household = (town) => {
    const one = someone(town);
    let other = someone(town);
    while (other.givenName === one.givenName) other = someone(town);
    return [one, { ...one, givenName: other.givenName, sex: other.sex }].map((twin) => build(town, twin));
  };

  /** Two with the same whole name: a parent and child at one address, or strangers if all are born in one year. */
  const namesakes: Household = (town) => {
    const one = someone(town);
    const year = bornIn ?? Number(one.birthDate.slice(0, 4)) - GENERATION;
    const address = bornIn === undefined ? one.address : town.address();
    return [one, { ...one, address, birthDate: town.pick(daysOf(year)) }].map((each) => build(town, each));
  };

  return [
    ...times(143, plain),
    ...times(36, renamed),
    ...times(16, foreign),
    ...times(3, twins),
    ...times(2, namesakes),
  ];
}
