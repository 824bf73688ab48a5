/** Requests that are likely to hit, since their values come from both register states, withheld ones included. */
import fc from 'fast-check';
import { DNR, FNR } from '../support/fhir.js';
import { matchQuestions } from './match-questions.js';
import { numbersOf } from './policy-table.js';
import { NUMBERS, STRANGER } from './populations.js';
import { mostly, oneOf } from './runs.js';

export type Parameter = [name: string, value: string];

export interface Question {
  type: string;
  how: 'read' | 'GET' | 'POST' | '$match' | 'change' | 'DELETE';
  parameters: Parameter[];
  /** For a read. */
  id?: string;
  /** For a match or a change. */
  resource?: object;
  /** Such as `$add`. */
  operation?: string;
  headers?: Record<string, string>;
  /** What goes before `/fhir`, such as `/r5`. */
  edition?: string;
}

export const USER = STRANGER;

/** Ids are random, so a question names "the nth one of this type that the service has told us". */
const idOf = (type: string) => fc.nat(11).map((nth) => `<${type} ${nth}>`);
const list = (value: fc.Arbitrary<string>, maxLength: number) =>
  fc.array(value, { minLength: 1, maxLength }).map(String);
const flag = oneOf('true', 'false');
const anyNumber = mostly(oneOf(...NUMBERS), oneOf(STRANGER));

function valuesAt(value: unknown, keys: string[]): string[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, each]) =>
    keys.includes(key) && typeof each === 'string' ? each : valuesAt(each, keys),
  );
}

/** The values of each search parameter, for a search aimed at one person as either state has them. */
function criteriaFor(versions) {
  const from = (source, fallback: string, ...keys: string[]) => {
    const values = valuesAt(source, keys);
    return values.length > 0 ? oneOf(...values) : oneOf(fallback);
  };
  const part = (...fields: string[]) => versions.map((person) => fields.map((field) => person[field]));
  const current = (...fields: string[]) =>
    part(...fields)
      .flat(2)
      .filter((entry) => entry?.erGjeldende);
  const name = (...keys: string[]) =>
    mostly(from(current('navn'), 'Fiktiv', ...keys), from(part('navn'), 'Fiktiv', ...keys));
  const place = (fallback: string, ...keys: string[]) =>
    mostly(
      from(current('bostedsadresse', 'oppholdsadresse', 'deltBosted'), fallback, ...keys),
      from(versions, fallback, ...keys),
    );
  const own = oneOf(...numbersOf(versions[0]));
  const number = fc.oneof(
    own,
    own.map((value) => `${value < '4' ? FNR : DNR}|${value}`),
    list(anyNumber, 6),
  );

  const person = {
    _id: list(idOf('Person'), 4),
    identifier: number,
    name: name('fornavn', 'etternavn'),
    given: name('fornavn'),
    middlename: name('mellomnavn'),
    family: name('etternavn'),
    'family:exact': name('etternavn'),
    phonetic: name('fornavn', 'etternavn').map((text) => text.replace('K', 'C').replace('V', 'W')),
    birthdate: from(part('foedsel'), '1990', 'foedselsdato', 'foedselsaar'),
    gender: oneOf('male', 'female'),
    active: oneOf('true', 'false', 'true,false'),
    deceased: flag,
    'death-date': fc.oneof(from(versions, '2019', 'doedsdato'), oneOf('gt1900')),
    address: place('Fabelveien', 'adressenavn', 'poststedsnavn', 'coAdressenavn'),
    'address-city': place('Oslo', 'poststedsnavn', 'byEllerStedsnavn'),
    'address-state': place('Jylland', 'region'),
    'address-country': fc.oneof(oneOf('NO'), place('SE', 'landkode')),
    'address-postalcode': place('0560', 'postnummer'),
    municipality: place('0301', 'kommunenummer', 'bostedskommune'),
    'address-use': oneOf('home', 'temp'),
    gdaddresstype: oneOf('Bostedsadresse', 'Oppholdsadresse', 'DeltBosted', 'Kontaktadresse'),
    addresscontenttype: oneOf('Vegadresse', 'Matrikkeladresse', 'Postboksadresse', 'VegadresseForPost'),
  };

  return {
    Person: person,
    Patient: person,
    RelatedPerson: {
      _id: list(idOf('RelatedPerson'), 4),
      patient: list(
        idOf('Person').map((id) => `Person/${id}`),
        3,
      ),
      'patient:identifier': number,
      identifier: number,
      relationship: list(oneOf('mor', 'far', 'barn', 'gift', 'felles', 'voksen'), 3),
    },
    AuditEvent: {
      _id: idOf('AuditEvent'),
      _tag: oneOf('review'),
      'entity:identifier': number,
      'agent:identifier': oneOf(USER),
      date: oneOf('ge2020', 'ge2020', 'lt2020'),
      outcome: oneOf('0', '0', '4', '8'),
    },
  };
}

/** What makes a search specific enough to be run: one parameter from each list. */
const NAMES = ['name', 'given', 'middlename', 'family', 'family:exact', 'phonetic'];
const PERSON_LEADS = [
  [['identifier', 'identifier', '_id']],
  [NAMES, ['birthdate', 'address-postalcode', 'municipality']],
];
const LEADS = {
  Person: PERSON_LEADS,
  Patient: PERSON_LEADS,
  RelatedPerson: [[['patient:identifier', 'patient', 'identifier', '_id']]],
  AuditEvent: [[]],
};

// A place is what someone who is looking for a person would guess at.
const GUESSES = ['address-postalcode', 'municipality', 'address-postalcode', 'municipality'];

const FORMATTING = { _format: oneOf('xml', 'json'), _pretty: flag };
const TRIMMING = {
  _summary: oneOf('true', 'text', 'data', 'count'),
  _elements: oneOf('address', 'name,extension'),
};
const PAGING = { _count: oneOf('1', '2', '3', '0'), _total: oneOf('none', 'accurate') };
const HISTORY = { 'include-history': oneOf('true', 'true', 'false') };
const ON_READ = {
  Person: { ...FORMATTING, ...TRIMMING, ...HISTORY },
  Patient: { ...FORMATTING, ...TRIMMING, ...HISTORY, 'include-contacts': oneOf('true') },
  RelatedPerson: { ...FORMATTING, ...TRIMMING, ...HISTORY },
  AuditEvent: { ...FORMATTING, ...TRIMMING, _elements: oneOf('entity') },
};
const ON_PERSON_SEARCH = {
  ...PAGING,
  _sort: oneOf('family', '-given', 'birthdate,-family'),
  _revinclude: oneOf('RelatedPerson:patient'),
};
const ON_SEARCH = {
  Person: ON_PERSON_SEARCH,
  Patient: ON_PERSON_SEARCH,
  RelatedPerson: PAGING,
  AuditEvent: { ...PAGING, _sort: oneOf('date', '-date') },
};

const headers = fc.oneof(
  oneOf({}),
  oneOf({}),
  oneOf({ accept: 'application/fhir+xml' }, { prefer: 'handling=lenient' }),
);

const valuesFor = (values, names: string[]) =>
  fc.tuple(...names.map((name) => values[name].map((value): Parameter => [name, value])));
const upTo = (maxLength: number, values) =>
  fc.shuffledSubarray(Object.keys(values), { maxLength }).chain((names) => valuesFor(values, names));

function search(type: string, criteria, always: string): fc.Arbitrary<Question> {
  const lead = oneOf(...(GUESSES.includes(always) ? [[NAMES]] : LEADS[type]))
    .chain((lists) => fc.tuple(...lists.map((names) => oneOf(...names))))
    .chain((names) => valuesFor(criteria, [...new Set([...names, always])]));
  const narrowing = mostly(oneOf([]), upTo(2, criteria));
  const controls = upTo(3, { ...ON_READ[type], ...ON_SEARCH[type] });
  const parameters = fc.tuple(lead, narrowing, controls).map((lists) => lists.flat());
  return fc.record({ type: oneOf(type), how: oneOf('GET', 'POST'), parameters, headers });
}

const read = (type: string): fc.Arbitrary<Question> =>
  fc.record({
    type: oneOf(type),
    how: oneOf('read'),
    id: idOf(type === 'Patient' ? 'Person' : type),
    parameters: upTo(2, ON_READ[type]),
    headers,
  });

const post = (type: string, parameters: Record<string, string>): Question => ({
  type,
  how: 'POST',
  parameters: Object.entries(parameters),
});

const EVERYONE = [...NUMBERS, STRANGER].join();

/** Everything about everyone. It also teaches the ids that later questions use. */
const OPENING = [
  post('Person', { identifier: EVERYONE, active: 'true,false', 'include-history': 'true' }),
  post('Patient', { identifier: EVERYONE, active: 'true,false', 'include-history': 'true' }),
  post('Patient', { identifier: EVERYONE, 'include-contacts': 'true' }),
  post('RelatedPerson', { 'patient:identifier': EVERYONE, 'include-history': 'true', _count: '1000' }),
  post('RelatedPerson', { 'patient:identifier': EVERYONE, _count: '2' }),
  post('AuditEvent', { _count: '12' }),
];

export const EDITIONS = ['/r5', '/stu3', '/dstu2'];

/** Each route of Person and Patient in one other edition, and every type as Turtle. */
function converted(): fc.Arbitrary<Question[]> {
  const everything = (type: string) => ({
    identifier: EVERYONE,
    active: 'true,false',
    'include-history': 'true',
    ...(type === 'Patient' && { 'include-contacts': 'true' }),
  });
  const routesOf = (type: string, more: Record<string, string>): fc.Arbitrary<Question>[] => [
    oneOf(post(type, { ...everything(type), ...more })),
    oneOf({ ...post(type, { identifier: EVERYONE, _count: '4', ...more }), how: 'GET' }),
    read(type).map((question) => ({
      ...question,
      parameters: [...question.parameters, ...Object.entries(more)],
    })),
  ];
  const inEdition = fc
    .tuple(oneOf(...EDITIONS), fc.shuffledSubarray(['json', 'xml'], { minLength: 2 }))
    .chain(([edition, [one, other]]) =>
      fc
        .tuple(...routesOf('Person', { _format: one }), ...routesOf('Patient', { _format: other }))
        .map((questions) => questions.map((question) => ({ ...question, edition }))),
    );
  const inTurtle = oneOf('Person', 'Patient').chain((type) =>
    fc.tuple(
      ...routesOf(type, { _format: 'ttl' }),
      oneOf(post('RelatedPerson', { 'patient:identifier': EVERYONE, _format: 'ttl' })),
      oneOf(post('AuditEvent', { _count: '2', _format: 'ttl' })),
    ),
  );
  return fc.tuple(inEdition, inTurtle).map((lists) => lists.flat());
}

/** Every route of watch lists, in one state of the register. test/watch/properties.test.ts has states that change. */
function watching(): Question[] {
  const list = (more: object) => ({ resourceType: 'List', status: 'current', mode: 'working', ...more });
  const first = '<List 0>';
  const on = (how: Question['how'], more: Partial<Question>, parameters = {}): Question => ({
    ...post('List', parameters),
    how,
    ...more,
  });
  const entry = [...NUMBERS, STRANGER].map((value) => ({ item: { identifier: { value } } }));
  const byId = list({ entry: [{ item: { reference: 'Person/<Person 0>' } }] });
  return [
    on('change', { resource: list({ title: 'One' }) }),
    on('change', { resource: list({ title: 'Other' }) }),
    on('GET', {}, { title: 'o', _count: '1' }),
    on('change', { id: first, operation: '$add', resource: list({ entry }) }),
    on('change', { id: '<List 1>', operation: '$add', resource: byId }),
    on('GET', { id: first, operation: '$changes' }, { _count: '5' }),
    on('GET', { id: first, operation: '$changes' }, { _type: 'Patient', _format: 'xml' }),
    post('Person', { _list: first }),
    post('Patient', { _list: first, _count: '5' }),
    on('change', { id: first, operation: '$remove', resource: byId }),
    on('read', { id: first }, { _format: 'xml' }),
    post('List', { _id: first, _format: 'ttl' }),
    on('DELETE', { id: '<List 1>' }),
  ];
}

/** The whole audit trail of the questions before it. */
const CLOSING = post('AuditEvent', { _count: '1000' });

/** A search with each parameter, more guesses at places, and a read of each type. */
export function questionsAbout(first: object[], second: object[]) {
  const aimed = first.map((person, member) => criteriaFor([person, second[member]]));
  const searchWith = (type: string) => (name: string) =>
    oneOf(...aimed).chain((criteria) => search(type, criteria[type], name));
  return fc
    .tuple(
      ...GUESSES.map(searchWith('Person')),
      ...Object.entries(aimed[0]).flatMap(([type, criteria]) => [
        ...Object.keys(criteria).map(searchWith(type)),
        read(type),
      ]),
      ...matchQuestions(first, second),
    )
    .chain((questions) =>
      converted().map((more) => [...OPENING, ...questions, ...more, ...watching(), CLOSING]),
    );
}
