/** What an instance can be searched by. */
import type { Address, Organization, Person, Reference } from 'fhir/r4.js';
import { numberFault, withoutSeparators, type NumberRules } from '../../person/identity-number.js';
import { partsMatcher, wordsOf, type TextCriterion } from '../../person/name-matching.js';
import { meetsComparison } from '../../platform/day-range.js';
import { readIdentityNumber, readText } from '../common/values.js';
import { readDayComparison } from '../../fhir/search/dates.js';
import {
  r4Parameter,
  type SearchParameter,
  type SearchSyntax,
  type SearchValue,
} from '../../fhir/search/declaration.js';
import { readBoolean, readCode, readId, readReference, readToken } from '../../fhir/search/values.js';
import { OWN } from '../../fhir/urls.js';
import { nameQueryOf, nameTextsOf, type NamePart, type NameQuery } from './names.js';
import { leadsElsewhere, targetOf } from './reference-targets.js';
import { NUMBER_SYSTEMS, type SearchedElement, type SfmResource, type SfmType } from './resources.js';
import { identifierTerm, idTerm, numberTerm } from './terms.js';

/** `terms` and `active` are answered by the database's indexes. `matches` is tried on what those leave. */
export interface SfmCriterion {
  readonly terms?: readonly string[];
  readonly active?: boolean;
  /** What the index of names can say in place of `matches`, or ahead of it. */
  readonly name?: NameQuery;
  readonly matches?: (resource: SfmResource) => boolean;
  /** What `matches` costs for each character of the elements that it reads. To look for one typed word costs 1. */
  readonly effort?: Partial<Record<SearchedElement, number>>;
}

/** A code, date, reference or contact is compared whole, which is far quicker than looking for a word. */
const EFFORT_OF_A_VALUE = { address: 0.01, telecom: 0.01, link: 0.01 };

function effortOf({ text, mode }: TextCriterion): number {
  return mode === 'exact' ? 1 : wordsOf(text).length;
}

type Parameter = SearchParameter<SfmCriterion>;
type Declared = readonly [name: string, definition: string, documentation: string];
/** A repeated primitive that has only an extension is null in its list. */
type Texts = readonly (string | null | undefined)[];

/** A parameter is declared for the types whose elements `readTest` looks at, and is tried on no others. */
function scanned<Resource>(
  [name, definition, documentation]: Declared,
  type: Parameter['type'],
  readTest: (value: SearchValue) => (resource: Resource) => boolean,
): Parameter {
  return {
    name,
    definition,
    documentation,
    type,
    read: (value) => ({ matches: readTest(value) as SfmCriterion['matches'], effort: EFFORT_OF_A_VALUE }),
  };
}

function reference<Resource>(
  declared: Declared,
  types: readonly string[],
  base: string,
  referencesOf: (resource: Resource) => readonly (Reference | undefined)[],
): Parameter {
  return scanned<Resource>(declared, 'reference', (value) => {
    const url = value.raw.trim();
    if (leadsElsewhere(url, base))
      return (resource) => referencesOf(resource).some((each) => each?.reference === url);
    const { type, id } = readReference(value, types);
    return (resource) =>
      referencesOf(resource).some((each) => {
        const target = targetOf(each?.reference, base);
        return target?.id === id && (type ? target.type === type : types.includes(target.type));
      });
  });
}

function readIdentifier(value: SearchValue, numbers: NumberRules): SfmCriterion {
  const token = readToken(value);
  if (NUMBER_SYSTEMS.includes(token.system ?? '')) {
    const number = readIdentityNumber(value, numbers);
    return { terms: [numberTerm(number)] };
  }
  const exact = identifierTerm(token.system, token.value);
  const digits = withoutSeparators(token.value);
  const isNumber = token.system === undefined && numberFault(digits, undefined, numbers) === undefined;
  return isNumber ? { terms: [exact, numberTerm(digits)] } : { terms: [exact] };
}

function common(type: SfmType, numbers: NumberRules): Parameter[] {
  return [
    {
      name: '_id',
      type: 'token',
      definition: r4Parameter('Resource-id'),
      documentation: 'An id from an earlier answer.',
      read: (value) => ({ terms: [idTerm(readId(value))] }),
    },
    {
      name: 'identifier',
      type: 'token',
      definition: r4Parameter(`${type}-identifier`),
      documentation:
        'A whole identifier, as system|value or a bare value. Send an identity number in a POST body.',
      read: (value) => readIdentifier(value, numbers),
    },
    {
      name: 'active',
      type: 'token',
      definition:
        type === 'Person' ? `${OWN}SearchParameter/sfm-person-active` : r4Parameter(`${type}-active`),
      documentation: 'true or false. Without it both are found.',
      read: (value) => ({ active: readBoolean(value) }),
    },
  ];
}

function byName([name, definition, documentation]: Declared, part?: NamePart): Parameter {
  const phonetic = name === 'phonetic';
  return {
    name,
    definition,
    documentation,
    type: 'string',
    modifiers: phonetic ? [] : ['exact'],
    read(value) {
      const criterion = readText(value, { phonetic });
      const matches = partsMatcher(criterion);
      return {
        name: nameQueryOf(criterion, part),
        matches: (resource) => nameTextsOf(resource, part).some(matches),
        effort: { name: effortOf(criterion), alias: effortOf(criterion) },
      };
    },
  };
}

function names(type: SfmType): Parameter[] {
  // R4 has given and family for Patient and Practitioner, and Grunndata adds them to Person.
  const definitionOf = (part: string): string =>
    type === 'Person'
      ? `http://ehelse.no/fhir/SearchParameter/gd-Person-${part}`
      : r4Parameter(`individual-${part}`);
  return [
    byName(['name', r4Parameter(`${type}-name`), 'The start of words in any part of a name.']),
    byName(['given', definitionOf('given'), 'The start of words in a given name.'], 'given'),
    byName(['family', definitionOf('family'), 'The start of words in a family name.'], 'family'),
  ];
}

const individual = (name: string, documentation: string): Declared => [
  name,
  r4Parameter(`individual-${name}`),
  documentation,
];

/** The words must all be found in one address. */
function byAddress(name: string, what: string, textsOf: (address: Address) => Texts): Parameter {
  const [, definition, documentation] = individual(name, `The start of words in ${what} of an address.`);
  return {
    name,
    definition,
    documentation,
    type: 'string',
    modifiers: ['exact'],
    read(value) {
      const criterion = readText(value);
      const matches = partsMatcher(criterion);
      const isMatch = (address: Address): boolean =>
        matches(textsOf(address).map((each) => each ?? undefined));
      return {
        matches: (resource) => resource.address?.some(isMatch) ?? false,
        effort: { address: effortOf(criterion) },
      };
    },
  };
}

/** A leading + arrives as a space unless the client escaped it, so it counts for no more than the spaces do. */
function comparableContact(system: string | undefined, value: string): string {
  if (system === 'email') return value.toLowerCase();
  return system === 'url' || system === 'other' ? value : value.replace(/[\s+()-]/g, '');
}

function byContact(name: string, documentation: string, only?: string): Parameter {
  return scanned<Person>(individual(name, documentation), 'token', (value) => {
    const token = readToken(value);
    return ({ telecom = [] }) =>
      telecom.some(
        ({ system, value }) =>
          value !== undefined &&
          [only, token.system].every((wanted) => !wanted || wanted === system) &&
          comparableContact(system, value) === comparableContact(system, token.value),
      );
  });
}

function personParameters(base: string): Parameter[] {
  const byLink = (name: string, ...types: string[]): Parameter =>
    reference<Person>(
      [name, r4Parameter(`Person-${name}`), `A linked ${types.join(' or ')}.`],
      types,
      base,
      ({ link = [] }) => link.map(({ target }) => target),
    );
  return [
    byName(individual('phonetic', 'As name, and also spellings that sound alike in Norwegian.')),
    scanned<Person>(individual('birthdate', 'The date of birth.'), 'date', (value) => {
      const day = readDayComparison(value);
      return ({ birthDate }) => meetsComparison(birthDate, day);
    }),
    scanned<Person>(individual('gender', 'male, female, other or unknown.'), 'token', (value) => {
      const wanted = readCode(
        value,
        ['male', 'female', 'other', 'unknown'],
        'http://hl7.org/fhir/administrative-gender',
      );
      return ({ gender }) => gender === wanted;
    }),
    byAddress('address', 'any part', ({ text, line = [], postalCode, city, district, state, country }) => [
      text,
      ...line,
      postalCode,
      city,
      district,
      state,
      country,
    ]),
    byAddress('address-city', 'the town', ({ city }) => [city]),
    byAddress('address-state', 'the region', ({ state }) => [state]),
    byAddress('address-postalcode', 'the postcode', ({ postalCode }) => [postalCode]),
    byAddress('address-country', 'the country', ({ country }) => [country]),
    scanned<Person>(individual('address-use', 'The use of an address.'), 'token', (value) => {
      const wanted = readCode(
        value,
        ['home', 'work', 'temp', 'old', 'billing'],
        'http://hl7.org/fhir/address-use',
      );
      return ({ address = [] }) => address.some(({ use }) => use === wanted);
    }),
    byContact('telecom', 'A whole phone number, email address or other contact.'),
    byContact('email', 'A whole email address, in any case.', 'email'),
    byContact('phone', 'A whole phone number, with or without spaces.', 'phone'),
    reference<Person>(
      ['organization', r4Parameter('Person-organization'), 'The managing Organization.'],
      ['Organization'],
      base,
      ({ managingOrganization }) => [managingOrganization],
    ),
    byLink('link', 'Patient', 'Practitioner', 'Person', 'RelatedPerson'),
    byLink('patient', 'Patient'),
    byLink('practitioner', 'Practitioner'),
    {
      ...byLink('relatedperson', 'RelatedPerson'),
      documentation: 'Finds nobody, since an instance holds no RelatedPerson.',
    },
  ];
}

function organizationParameters(base: string): Parameter[] {
  return [
    byName(['name', r4Parameter('Organization-name'), 'The start of words in the name or an alias.']),
    reference<Organization>(
      ['partof', r4Parameter('Organization-partof'), 'The Organization directly above.'],
      ['Organization'],
      base,
      ({ partOf }) => [partOf],
    ),
  ];
}

const OF_PEOPLE = ['name', 'telecom', 'gender', 'birthDate'];
const SUMMARY: Record<SfmType, readonly string[]> = {
  Organization: ['type', 'name', 'partOf'],
  Person: [...OF_PEOPLE, 'managingOrganization'],
  Practitioner: [...OF_PEOPLE, 'address'],
  Patient: [...OF_PEOPLE, 'deceased', 'address', 'managingOrganization', 'link'],
};

export function searchSyntax(type: SfmType, base: string, numbers: NumberRules): SearchSyntax<SfmCriterion> {
  return {
    type,
    parameters: [
      ...common(type, numbers),
      ...(type === 'Organization' ? organizationParameters(base) : names(type)),
      ...(type === 'Person' ? personParameters(base) : []),
    ],
    subset: { summary: SUMMARY[type], always: ['identifier', 'active'] },
  };
}
