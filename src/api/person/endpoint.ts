import { OWN } from '../../fhir/urls.js';
import type { Lookups } from '../../lookup/context.js';
import type { NumberRules } from '../../person/identity-number.js';
import type { Endpoint } from '../endpoint.js';
import { matchOperation } from '../match/operation.js';
import { personItem } from './item.js';
import { GD_PERSON } from './mapping.js';
import { personSyntax, type Criterion } from './parameters.js';
import { readAndSearch } from './read-and-search.js';

export function personEndpoint(lookups: Lookups, numbers: NumberRules): Endpoint<Criterion> {
  return {
    ...readAndSearch(lookups, personItem),
    syntax: personSyntax(numbers),
    documentation: 'Persons in the population register, redacted by protection level.',
    operations: [matchOperation('Person', lookups, numbers, personItem)],
    profile: GD_PERSON,
    elements: {
      always: ['id', 'meta', 'identifier', 'active'],
      sometimes: ['extension', 'modifierExtension', 'name', 'gender', 'birthDate', 'address', 'link'],
    },
    supportedProfiles: [`${OWN}StructureDefinition/register-person`],
  };
}
