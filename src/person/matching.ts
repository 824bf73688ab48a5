/** Tries a query on what has been disclosed. Nothing withheld is in reach here, so it cannot affect a match or an order. */
import { meetsComparison } from '../platform/day-range.js';
import { addressText } from './address-text.js';
import {
  birthDateOf,
  codeOf,
  deathOf,
  isDead,
  type DisclosedAddress,
  type DisclosedPerson,
} from './disclosed-person.js';
import { currentEntry, isCurrent } from './entries.js';
import { partsMatcher, spellingDistance } from './name-matching.js';
import type { Name } from './person-record.js';
import { currentDwellings, municipalityOf, norwegianPostalCode } from './place.js';
import type {
  AddressField,
  Filters,
  NameCriterion,
  PersonCriterion,
  Relative,
  RelativeCriterion,
  SortOrder,
} from './query.js';

type Test<T> = (subject: T) => boolean;

const NAME_FIELDS: Record<NameCriterion['part'], readonly (keyof Name)[]> = {
  given: ['fornavn'],
  middle: ['mellomnavn'],
  family: ['etternavn'],
  any: ['fornavn', 'mellomnavn', 'etternavn'],
};

function nameParts({ parts }: DisclosedPerson, part: NameCriterion['part']): (string | undefined)[] {
  return NAME_FIELDS[part].map((field) => currentEntry(parts.navn)?.[field]);
}

function textsOf({ kind, entry }: DisclosedAddress, field: AddressField): (string | undefined)[] {
  const address = addressText(kind, entry);
  if (address === undefined) return [];
  const { lines = [], postalCode, city, district, state, country } = address;
  if (field === 'any') return [...lines.map(({ text }) => text), postalCode, city, district, state, country];
  // The register gives a Norwegian address no country, but a search for NO should find it.
  if (field === 'country')
    return [country ?? ((municipalityOf(entry) ?? norwegianPostalCode(entry)) && 'NO')];
  return [address[field]];
}

function inDwelling(test: Test<DisclosedAddress>): Test<DisclosedPerson> {
  return (person) => currentDwellings(person).some(test);
}

function inCurrentAddress(test: Test<DisclosedAddress>): Test<DisclosedPerson> {
  return ({ addresses }) => addresses.some((address) => isCurrent(address.entry) && test(address));
}

function personTest(criterion: PersonCriterion): Test<DisclosedPerson> {
  switch (criterion.by) {
    case 'number':
      return ({ numbers }) => numbers.includes(criterion.number);
    case 'name': {
      const matches = partsMatcher(criterion);
      return (person) => matches(nameParts(person, criterion.part));
    }
    case 'birth-date':
      return (person) => meetsComparison(birthDateOf(person), criterion.days);
    case 'death-date':
      return (person) => meetsComparison(deathOf(person)?.doedsdato, criterion.days);
    case 'sex':
      return ({ parts }) =>
        criterion.sex !== undefined && currentEntry(parts.kjoenn)?.kjoenn === criterion.sex;
    case 'deceased':
      return (person) => isDead(person) === criterion.deceased;
    case 'address': {
      const matches = partsMatcher(criterion);
      return inDwelling((address) => matches(textsOf(address, criterion.field)));
    }
    case 'postal-code':
      return inDwelling(
        ({ entry }) =>
          (norwegianPostalCode(entry) ?? entry.utenlandskAdresse?.postkode) === criterion.postalCode,
      );
    case 'municipality':
      return inDwelling(({ entry }) => municipalityOf(entry) === criterion.municipality);
    case 'address-kind':
      return inCurrentAddress(
        ({ kind, entry }) => criterion.kinds.includes(kind) && addressText(kind, entry) !== undefined,
      );
    case 'address-form':
      return inCurrentAddress(({ kind, entry }) => addressText(kind, entry)?.form === criterion.form);
  }
}

function relativeTest(criterion: RelativeCriterion): Test<Relative> {
  switch (criterion.by) {
    case 'id':
      return ({ id }) => id === criterion.key;
    case 'owner-id':
      return ({ owner }) => owner.id === criterion.key;
    case 'owner-number':
      return ({ owner }) => owner.person.numbers.includes(criterion.key);
    case 'party-number':
      return ({ party }) => party?.registered?.numbers.includes(criterion.key) === true;
    case 'relationship':
      return ({ relations }) =>
        relations.some(
          (relation) =>
            isCurrent(relation.entry) &&
            criterion.parts.includes(relation.part) &&
            codeOf(relation) === criterion.code,
        );
  }
}

function allOf<T>(tests: readonly (readonly Test<T>[])[]): Test<T> {
  return (subject) => tests.every((anyOf) => anyOf.some((test) => test(subject)));
}

export function personMatcher(filters: Filters<PersonCriterion>): Test<DisclosedPerson> {
  return allOf(filters.map((anyOf) => anyOf.map(personTest)));
}

export function relativeMatcher(filters: Filters<RelativeCriterion>): Test<Relative> {
  return allOf(filters.map((anyOf) => anyOf.map(relativeTest)));
}

const NORWEGIAN_ORDER = new Intl.Collator('nb');
const SORT_VALUES: Record<SortOrder['key'], (person: DisclosedPerson) => string | undefined> = {
  family: ({ parts }) => currentEntry(parts.navn)?.etternavn,
  given: ({ parts }) => currentEntry(parts.navn)?.fornavn,
  birthdate: birthDateOf,
};
export const SORT_KEYS = Object.keys(SORT_VALUES) as SortOrder['key'][];

type Order = (a: DisclosedPerson, b: DisclosedPerson) => number;

function byKey({ key, descending }: SortOrder): Order {
  return (a, b) => {
    const first = SORT_VALUES[key](a);
    const second = SORT_VALUES[key](b);
    if (first === second) return 0;
    if (first === undefined || second === undefined) return first === undefined ? 1 : -1;
    return NORWEGIAN_ORDER.compare(first, second) * (descending ? -1 : 1);
  };
}

/** Those whose name is spelled as it was typed come first. */
function bySpelling(filters: Filters<PersonCriterion>): Order {
  const names = filters
    .map((anyOf) => anyOf.filter((criterion) => criterion.by === 'name'))
    .filter((anyOf) => anyOf.length > 0);
  const known = new Map<DisclosedPerson, number>();
  function distanceOf(person: DisclosedPerson): number {
    const distance =
      known.get(person) ??
      names
        .map((anyOf) =>
          anyOf.map(({ text, part }) => spellingDistance(text, nameParts(person, part).join(' '))),
        )
        .reduce((sum, distances) => sum + Math.min(...distances), 0);
    known.set(person, distance);
    return distance;
  }
  return (a, b) => distanceOf(a) - distanceOf(b);
}

/**
 * What `sort` leaves tied is settled by spelling, name, birth date and at last number. The register's own order
 * could depend on what is withheld.
 */
export function personOrder(sort: readonly SortOrder[], filters: Filters<PersonCriterion>): Order {
  const orders = [
    ...sort.map(byKey),
    bySpelling(filters),
    ...SORT_KEYS.map((key) => byKey({ key, descending: false })),
  ];
  return (a, b) => {
    for (const order of orders) {
      const result = order(a, b);
      if (result !== 0) return result;
    }
    return a.number < b.number ? -1 : 1;
  };
}
