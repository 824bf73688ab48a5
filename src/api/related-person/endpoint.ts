import type { Requirement } from '../../access/caller.js';
import { GD_RELATED_PERSON } from './mapping.js';
import { relativeItem } from './item.js';
import {
  NO_REVERSE_LOOK_UP,
  RELATIONS_INCOMPLETE,
  unknownNumbers,
  WHY_NO_VERSIONS,
} from '../common/notices.js';
import { answeredNumbers } from '../common/asked-numbers.js';
import { numberLists, relativeSyntax, toRelativeQuery } from './parameters.js';
import type { RelativeCriterion } from '../../person/query.js';
import { OWN } from '../../fhir/urls.js';
import type { Lookups } from '../../lookup/context.js';
import { readRelative, searchRelatives } from '../../lookup/relatives.js';
import type { NumberRules } from '../../person/identity-number.js';
import { mapInTurns } from '../../platform/turns.js';
import type { Endpoint } from '../endpoint.js';

export const RELATIVES_REQUIREMENT: Requirement = { scopes: ['person.read', 'person.legal-basis'] };

export function relatedPersonEndpoint(lookups: Lookups, numbers: NumberRules): Endpoint<RelativeCriterion> {
  return {
    syntax: relativeSyntax(numbers),
    documentation:
      'Family, marital status, parental responsibility and guardianship: one resource for each other party.',
    requirement: RELATIVES_REQUIREMENT,
    profile: GD_RELATED_PERSON,
    elements: {
      always: ['id', 'meta', 'active', 'patient'],
      sometimes: ['extension', 'identifier', 'relationship', 'name', 'gender', 'birthDate'],
    },
    supportedProfiles: [`${OWN}StructureDefinition/register-related-person`],
    whyNoVersions: WHY_NO_VERSIONS,

    async search({ context }, search, page) {
      const query = toRelativeQuery(search, page);
      const { relatives, total, remaining, ...results } = await searchRelatives(lookups, context, query);
      const [leading = []] = 'numbers' in query.source ? numberLists(search, query.source.by) : [];
      const owners = new Set(numberLists(search, 'owner-number').flat());
      const parties = new Set(numberLists(search, 'party-number').flat());
      return {
        matchInfo: relatives.map(({ owner, party }) =>
          answeredNumbers([
            ...owner.person.numbers.filter((number) => owners.has(number)),
            ...(party?.registered?.numbers.filter((number) => parties.has(number)) ?? []),
          ]),
        ),
        matches: await mapInTurns(relatives, (relative) => relativeItem(relative, context.gateway.source)),
        notices: [
          ...unknownNumbers(leading, results.unknownNumbers),
          ...(results.incomplete ? [RELATIONS_INCOMPLETE] : []),
          ...(query.source.by === 'party-number' ? [NO_REVERSE_LOOK_UP] : []),
        ],
        total,
        remaining,
      };
    },

    async read({ context }, id, { history = false }) {
      return relativeItem(await readRelative(lookups, context, id, history), context.gateway.source);
    },
  };
}
