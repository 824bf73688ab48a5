/** Who answers for a person: those with parental responsibility for them, and their guardians. */
import { daysOf, shiftDay } from '../platform/day-range.js';
import type { Code } from './codes.js';
import {
  birthDateOf,
  falseIdentityOf,
  isActive,
  isDead,
  type DisclosedPerson,
  type Party,
  type Relation,
} from './disclosed-person.js';
import { isCurrent } from './entries.js';

export type Responsibility = Extract<Relation, { part: 'foreldreansvar' | 'vergemaalEllerFremtidsfullmakt' }>;

export interface Contact {
  readonly responsibilities: readonly Responsibility[];
  /** What they are to the person in the family. */
  readonly familyRole?: Code<'familyRole'>;
  /** As the person's own record describes them. Absent when they are given by role only. */
  readonly party?: Party;
  /** Their own record, if they have one. */
  readonly person?: DisclosedPerson;
}

const AGE_OF_MAJORITY = 18;

/** With only a birth year, not until that whole year's children are of age. */
function isOfAge(person: DisclosedPerson, today: string): boolean {
  const born = birthDateOf(person);
  return born !== undefined && daysOf(born).to <= shiftDay(today, { years: -AGE_OF_MAJORITY });
}

/** Parental responsibility ends at 18, whatever the register still marks as current. */
export function responsibilitiesFor(person: DisclosedPerson, today: string): Responsibility[] {
  return person.relations.filter((relation): relation is Responsibility => {
    if (!isCurrent(relation.entry)) return false;
    if (relation.part !== 'foreldreansvar') return relation.part === 'vergemaalEllerFremtidsfullmakt';
    return !relation.isHolder && !isOfAge(person, today);
  });
}

function familyRoleOf({ relations }: DisclosedPerson, number: string): Code<'familyRole'> | undefined {
  for (const { part, entry, party } of relations) {
    if (part === 'familierelasjon' && isCurrent(entry) && party?.registered?.number === number)
      return entry.relatertPersonsRolle;
  }
  return undefined;
}

/** Protection can have begun since the relation was disclosed, and a void or false identity is nobody to ring. */
function canBeNamed(record: DisclosedPerson | undefined): record is DisclosedPerson {
  return (
    record !== undefined && !record.shielded && isActive(record) && falseIdentityOf(record) === undefined
  );
}

/** One contact for each party. `recordOf` gives the own record of a party who has a number. */
export function contactsOf(
  person: DisclosedPerson,
  responsibilities: readonly Responsibility[],
  recordOf: (number: string) => DisclosedPerson | undefined,
): Contact[] {
  return responsibilities.flatMap((responsibility): Contact | [] => {
    const { party } = responsibility;
    const number = party?.registered?.number;
    if (number === undefined) return { responsibilities: [responsibility], party };
    const record = recordOf(number);
    if (record !== undefined && isDead(record)) return [];
    if (!canBeNamed(record)) return { responsibilities: [responsibility] };
    const theirs = responsibilities.filter((each) => each.party?.registered?.number === number);
    if (theirs[0] !== responsibility) return [];
    return { responsibilities: theirs, familyRole: familyRoleOf(person, number), party, person: record };
  });
}
