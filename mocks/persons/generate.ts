import { z } from 'zod';
import { checked } from '../common/input.js';
import { buildPerson } from './builder.js';
import { numbersOf, type PersonDocument } from './document.js';
import {
  current,
  past,
  relative,
  residence,
  responsibility,
  vegadresse,
  type Address,
  type Protection,
} from './entries.js';
import { lookalikeHouseholds } from './lookalikes.js';
import { THIS_YEAR, times, Town, type Household, type Someone } from './town.js';
import { COUNTRIES } from './word-lists.js';

/** About 1 GB, which fits in the heap that Node gives itself on a small machine. */
const MAX_GENERATED = 250_000;
/** The numbers of one year's days hold a few more than this. */
const MAX_IN_ONE_YEAR = 100_000;

/** Above the individual numbers that the cast and buildPerson use. A crowded year needs more of each day's numbers. */
const FIRST_INDIVIDUAL = { usual: 250, crowded: 100 };

export interface GenerateOptions {
  /** The same count and options always give the same people. 1 when left out. */
  seed?: string | number;
  /** People whose numbers the new ones must not get. */
  beside?: readonly PersonDocument[];
  /** Mixes in people with former names and foreign letters, twins and namesakes, whose names are as common as real ones. */
  lookalikes?: boolean;
  /** Makes only the people of `lookalikes`, all born in this year. 73,000 give 200 to each birth date, as in Norway. */
  bornIn?: number;
}

/** A believable population in households. Without `bornIn`, it has every protection level from the third person on. */
export function generatePersons(
  count: number,
  { seed = 1, beside = [], lookalikes = false, bornIn }: GenerateOptions = {},
): PersonDocument[] {
  const isOneYear = bornIn !== undefined;
  checked(
    z
      .int()
      .min(1)
      .max(isOneYear ? MAX_IN_ONE_YEAR : MAX_GENERATED),
    count,
    'number of persons',
  );
  checked(
    z
      .int()
      .min(1900)
      .max(THIS_YEAR - 20)
      .optional(),
    bornIn,
    'year of birth',
  );
  const town = new Town(
    String(seed),
    beside.flatMap(numbersOf),
    FIRST_INDIVIDUAL[isOneYear ? 'crowded' : 'usual'],
  );
  const households = [
    ...(isOneYear ? [] : HOUSEHOLDS),
    ...(isOneYear || lookalikes ? lookalikeHouseholds(bornIn) : []),
  ];
  const persons = RARE_CASES.slice(0, isOneYear ? 0 : count).flatMap((household) => household(town, 1));
  while (persons.length < count) persons.push(...town.pick(households)(town, count - persons.length));
  return persons.slice(0, count);
}

const formerHome = (town: Town): Address => town.address(THIS_YEAR - 18, THIS_YEAR - 7);

const single: Household = (town) => {
  const bostedsadresse = [residence(town.address()), past(residence(formerHome(town)))];
  return [buildPerson({ ...town.adult(), address: null, fields: { bostedsadresse } })];
};

const protectedAs =
  (protection: Protection): Household =>
  (town) => [buildPerson({ ...town.adult(), protection, address: town.address() })];

const inInstitution: Household = (town) => {
  const stay = current({ adressegradering: 'klientadresse', vegadresse: vegadresse(town.address()) });
  return [buildPerson({ ...town.adult(), address: town.address(), fields: { oppholdsadresse: [stay] } })];
};

const guestWorker: Household = (town) => [
  buildPerson({
    ...town.someone(town.between(19, 60), { kind: 'dNummer' }),
    citizenship: town.pick(COUNTRIES),
  }),
];

const dead: Household = (town) => {
  const diedOn = town.date(town.between(THIS_YEAR - 5, THIS_YEAR - 1));
  return [buildPerson({ ...town.someone(town.between(70, 102)), diedOn, address: formerHome(town) })];
};

const emigrant: Household = (town) => {
  const left = town.date(THIS_YEAR - 3, 1);
  const fields = {
    bostedsadresse: [past(residence(formerHome(town)), left)],
    utflytting: [current({ tilflyttingsland: town.pick(COUNTRIES), utflyttingsdato: left })],
  };
  return [buildPerson({ ...town.adult(), status: 'utflyttet', address: null, fields })];
};

/** A married couple, with children at home if they are young enough. Now and then all are protected. */
const family: Household = (town, room) => {
  if (room < 2) return single(town, room);
  const familyName = town.familyName();
  const home = { address: town.address(), protection: town.oneIn(500) ? 'fortrolig' : 'ugradert' } as const;
  const age = town.between(26, 80);
  const mother = town.someone(age, { sex: 'kvinne', ...(town.oneIn(2) && { familyName }) });
  const father = town.someone(age + town.between(-3, 5), { sex: 'mann', familyName });
  const wedding = town.date(THIS_YEAR - age + 23);
  const children = Array.from({ length: age > 52 ? 0 : Math.min(town.between(1, 3), room - 2) }, () =>
    town.someone(town.between(Math.max(0, age - 42), Math.min(16, age - 24)), { familyName }),
  );

  const parent = (self: Someone, role: string, spouse: Someone): PersonDocument => {
    const fields: PersonDocument = {
      sivilstand: [
        current({ sivilstand: 'gift', sivilstandsdato: wedding, relatertVedSivilstand: spouse.number }),
      ],
      familierelasjon: [
        relative(spouse.number, 'ektefelleEllerPartner', 'ektefelleEllerPartner'),
        ...children.map((child) => relative(child.number, 'barn', role)),
      ],
    };
    if (children.length > 0) {
      fields.foreldreansvar = children.map((child) => responsibility('felles', self.number, child.number));
    }
    return buildPerson({ ...self, ...home, fields });
  };
  const child = (self: Someone): PersonDocument => {
    const movedOn = [home.address.movedOn, self.birthDate].sort().at(-1);
    const fields = {
      familierelasjon: [relative(mother.number, 'mor', 'barn'), relative(father.number, 'far', 'barn')],
      foreldreansvar: [mother, father].map(({ number }) => responsibility('felles', number, self.number)),
    };
    return buildPerson({ ...self, ...home, address: { ...home.address, movedOn }, fields });
  };
  return [parent(mother, 'mor', father), parent(father, 'far', mother), ...children.map(child)];
};

const RARE_CASES = [protectedAs('fortrolig'), protectedAs('strengtFortrolig'), inInstitution];

const HOUSEHOLDS = [
  ...times(220, family),
  ...times(190, single),
  ...times(35, guestWorker),
  ...times(35, dead),
  ...times(17, emigrant),
  ...RARE_CASES,
];
