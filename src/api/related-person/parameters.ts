import { r4Parameter, type SearchSyntax } from '../../fhir/search/declaration.js';
import type { ParsedSearch } from '../../fhir/search/parse.js';
import { readId, readReference, readToken } from '../../fhir/search/values.js';
import type { RelationPart } from '../../person/disclosed-person.js';
import type { NumberRules } from '../../person/identity-number.js';
import type { Page, RelativeCriterion, RelativeQuery, RelativeSource } from '../../person/query.js';
import { Problem } from '../../platform/problem.js';
import type { NumberList } from '../common/asked-numbers.js';
import { readIdentityNumber } from '../common/values.js';
import { registerCode, RELATIONSHIP_SYSTEMS } from './mapping.js';

const RELATION_PARTS = Object.keys(RELATIONSHIP_SYSTEMS) as RelationPart[];

export const relativeSyntax = (numbers: NumberRules): SearchSyntax<RelativeCriterion> => ({
  type: 'RelatedPerson',
  history: true,
  subset: {
    summary: ['relationship', 'name', 'telecom', 'gender', 'birthDate', 'address'],
    always: ['identifier', 'active', 'patient'],
  },
  parameters: [
    {
      name: '_id',
      type: 'token',
      definition: r4Parameter('Resource-id'),
      documentation: 'An id from an earlier answer.',
      read: (value) => ({ by: 'id', key: readId(value) }),
    },
    {
      name: 'patient',
      type: 'reference',
      modifiers: ['identifier'],
      definition: r4Parameter('RelatedPerson-patient'),
      documentation: 'Whose relatives: Person/{id}, or with :identifier their fødselsnummer or D-nummer.',
      read: (value) =>
        value.modifier === 'identifier'
          ? { by: 'owner-number', key: readIdentityNumber(value, numbers) }
          : { by: 'owner-id', key: readReference(value, ['Person', 'Patient']).id },
    },
    {
      name: 'identifier',
      type: 'token',
      definition: r4Parameter('RelatedPerson-identifier'),
      documentation:
        "The other party's number. Alone it goes through that party's own relations, and may miss some.",
      read: (value) => ({ by: 'party-number', key: readIdentityNumber(value, numbers) }),
    },
    {
      name: 'relationship',
      type: 'token',
      definition: r4Parameter('RelatedPerson-relationship'),
      documentation:
        "The code of a current relation. A family code is the patient's own role: barn finds their parents.",
      read(value) {
        const { system, value: code } = readToken(value);
        const parts = RELATION_PARTS.filter(
          (part) => system === undefined || system === RELATIONSHIP_SYSTEMS[part],
        );
        return { by: 'relationship', parts, code: registerCode(code.normalize('NFC')) };
      },
    },
  ],
});

/** Each list of numbers of this kind in the search. */
export function numberLists(
  { clauses }: ParsedSearch<RelativeCriterion>,
  by: RelativeSource['by'],
): NumberList[] {
  return clauses
    .filter(({ anyOf }) => anyOf[0]?.by === by)
    .map(({ asSent }) =>
      asSent.map((criterion) => (criterion && 'key' in criterion ? criterion.key : undefined)),
    );
}

/** The ways to find relatives, the most direct first. */
const SOURCES = ['id', 'owner-id', 'owner-number', 'party-number'] as const;

export function toRelativeQuery(
  { clauses, controls }: ParsedSearch<RelativeCriterion>,
  page: Page,
): RelativeQuery {
  const filters = clauses.map(({ anyOf }) => anyOf);
  for (const by of SOURCES) {
    const leading = filters.find((anyOf) => anyOf[0]?.by === by);
    if (leading === undefined) continue;
    const keys = leading.flatMap((criterion) => ('key' in criterion ? criterion.key : []));
    return {
      source: by === 'id' || by === 'owner-id' ? { by, ids: keys } : { by, numbers: keys },
      filters: filters.filter((anyOf) => anyOf !== leading),
      page,
      history: controls.history === true,
    };
  }
  throw new Problem(
    'too-few-criteria',
    'A search for relatives needs patient, patient:identifier, identifier or _id.',
  );
}
