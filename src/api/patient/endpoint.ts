import { r4Parameter, type SearchSyntax } from '../../fhir/search/declaration.js';
import type { Lookups } from '../../lookup/context.js';
import type { NumberRules } from '../../person/identity-number.js';
import type { Endpoint } from '../endpoint.js';
import { matchOperation } from '../match/operation.js';
import { personSyntax, type Criterion } from '../person/parameters.js';
import { readAndSearch } from '../person/read-and-search.js';
import { patientItem } from './item.js';
import { NO_BASIS_PATIENT } from './mapping.js';

/** R4 defines these for Patient, where Person has other definitions or none. */
const DEFINITIONS: Readonly<Record<string, string>> = {
  identifier: 'Patient-identifier',
  name: 'Patient-name',
  given: 'individual-given',
  family: 'individual-family',
  active: 'Patient-active',
  deceased: 'Patient-deceased',
  'death-date': 'Patient-death-date',
};

function patientSyntax(numbers: NumberRules): SearchSyntax<Criterion> {
  const person = personSyntax(numbers);
  return {
    ...person,
    type: 'Patient',
    parameters: person.parameters.map((parameter) => {
      const id = DEFINITIONS[parameter.name];
      return id === undefined ? parameter : { ...parameter, definition: r4Parameter(id) };
    }),
    contacts: true,
    subset: {
      summary: ['name', 'telecom', 'gender', 'birthDate', 'address', 'managingOrganization'],
      always: ['identifier', 'active', 'deceased', 'link'],
    },
  };
}

export function patientEndpoint(lookups: Lookups, numbers: NumberRules): Endpoint<Criterion> {
  return {
    ...readAndSearch(lookups, patientItem),
    syntax: patientSyntax(numbers),
    documentation: 'The same people as Person, under the same ids, in the form that record systems use.',
    operations: [matchOperation('Patient', lookups, numbers, patientItem)],
    profile: NO_BASIS_PATIENT,
    elements: {
      always: ['id', 'meta', 'identifier', 'active'],
      sometimes: [
        'extension',
        'modifierExtension',
        'name',
        'gender',
        'birthDate',
        'deceasedBoolean',
        'deceasedDateTime',
        'address',
        'contact',
        'link',
      ],
    },
  };
}
