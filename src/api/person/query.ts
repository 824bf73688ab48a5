/** Turns parsed parameters into a query: where candidates come from, and how they are matched and ordered. */
import type { ParsedSearch } from '../../fhir/search/parse.js';
import type {
  Filters,
  NameCriterion,
  Page,
  PersonCriterion,
  PersonQuery,
  PersonSource,
  RegisterCriteria,
  SortOrder,
} from '../../person/query.js';
import { ALL_DAYS, boundsOf, hull, intersection, shiftDay } from '../../platform/day-range.js';
import { Problem } from '../../platform/problem.js';
import type { NumberList } from '../common/asked-numbers.js';
import type { Criterion } from './parameters.js';

const MOST_REGISTER_SEARCHES = 4;

/** The filters whose alternatives are all of one kind. Only such a filter can narrow what the register is asked. */
function filtersBy<By extends Criterion['by']>(
  filters: Filters<Criterion>,
  by: By,
): Filters<Extract<Criterion, { by: By }>> {
  return filters.filter((anyOf): anyOf is Extract<Criterion, { by: By }>[] =>
    anyOf.every((criterion) => criterion.by === by),
  );
}

function registerCriteria(filters: Filters<Criterion>): RegisterCriteria[] {
  const names = filtersBy(filters, 'name').map((anyOf) =>
    anyOf.map(({ part, text, mode }): NameCriterion => ({ part, text, phonetic: mode === 'phonetic' })),
  );
  const born = filtersBy(filters, 'birth-date')
    .map((anyOf) => anyOf.map(({ days }) => boundsOf(days)).reduce(hull))
    .reduce(intersection, ALL_DAYS);
  const [postalCodes] = filtersBy(filters, 'postal-code');
  const [municipalities] = filtersBy(filters, 'municipality');
  const anyPlace =
    postalCodes?.map(({ postalCode }) => ({ postalCode })) ??
    municipalities?.map(({ municipality }) => ({ municipality }));
  if (
    names.length === 0 ||
    (anyPlace === undefined && born.to >= shiftDay(born.from, { years: 1, days: 1 }))
  ) {
    throw new Problem(
      'too-few-criteria',
      'A search needs identifier, _id, or a name (name, given, middlename, family, phonetic) together with birthdate (spanning a year at most), a four-digit address-postalcode or municipality.',
    );
  }
  if (born.from > born.to) {
    throw new Problem(
      'parameter-value',
      'The birthdate values leave no possible day. Check their order and prefixes.',
    );
  }

  // With a full birth date no place is sent. The date is narrow enough, and the register cannot then match a withheld address.
  const places = born.from === born.to ? [{}] : (anyPlace ?? [{}]);
  if (names.reduce((count, anyOf) => count * anyOf.length, places.length) > MOST_REGISTER_SEARCHES) {
    const text = `Names and places with commas may make at most ${MOST_REGISTER_SEARCHES} combinations. Split the search.`;
    throw new Problem('too-many-values', text);
  }
  const sex = filtersBy(filters, 'sex').find((anyOf) => anyOf.length === 1)?.[0]?.sex;
  const isBounded = born.from !== ALL_DAYS.from || born.to !== ALL_DAYS.to;
  return names
    .reduce<NameCriterion[][]>(
      (picks, anyOf) => picks.flatMap((pick) => anyOf.map((name) => [...pick, name])),
      [[]],
    )
    .flatMap((pick) =>
      places.map((place) => ({ names: pick, born: isBounded ? born : undefined, sex, ...place })),
    );
}

function sourceOf(filters: Filters<Criterion>): PersonSource {
  const [numbers] = filtersBy(filters, 'number');
  if (numbers) return { by: 'number', numbers: numbers.map(({ number }) => number) };
  const [ids] = filtersBy(filters, 'id');
  return ids ? { by: 'id', ids: ids.map(({ id }) => id) } : { by: 'name', anyOf: registerCriteria(filters) };
}

function isAboutPerson(anyOf: readonly Criterion[]): anyOf is PersonCriterion[] {
  return anyOf.every(({ by }) => by !== 'id' && by !== 'active');
}

export function toPersonQuery({ clauses, controls }: ParsedSearch<Criterion>, page: Page): PersonQuery {
  const filters = clauses.map(({ anyOf }) => anyOf);
  const source = sourceOf(filters);
  const [askedNumbers] = filtersBy(filters, 'number');
  const active = filtersBy(filters, 'active');
  return {
    source,
    // Whoever a list of numbers finds matches that list, so it need not be tried again on each of them.
    filters: filters.filter(isAboutPerson).filter((anyOf) => anyOf !== askedNumbers),
    idLists: filtersBy(filters, 'id').map((anyOf) => anyOf.map(({ id }) => id)),
    active:
      active.length === 0
        ? [true]
        : [true, false].filter((wanted) =>
            active.every((anyOf) => anyOf.some((each) => each.active === wanted)),
          ),
    // The parser lets through only the keys that the syntax declares.
    sort: (controls.sort as SortOrder[] | undefined) ?? (source.by === 'name' ? [] : undefined),
    page,
    history: controls.history === true,
    withRelatives: controls.revIncludes !== undefined,
    withContacts: controls.contacts === true,
  };
}

/** Each list of numbers in the search. */
export function numberLists({ clauses }: ParsedSearch<Criterion>): NumberList[] {
  return clauses
    .filter(({ anyOf }) => anyOf[0]?.by === 'number')
    .map(({ asSent }) =>
      asSent.map((criterion) => (criterion?.by === 'number' ? criterion.number : undefined)),
    );
}
