/** `$match`, which is the same for Patient and Person. docs/match.md says what it promises. */
import type { MatchInfo } from '../../fhir/rest/bundle.js';
import type { Operation } from '../../fhir/rest/endpoint.js';
import type { Notice } from '../../fhir/rest/outcome.js';
import { isFormatting } from '../../fhir/search/parse.js';
import { OWN } from '../../fhir/urls.js';
import type { Lookups } from '../../lookup/context.js';
import { matchPersons } from '../../lookup/match.js';
import type { NumberRules } from '../../person/identity-number.js';
import type { Clues } from '../../person/match/clues.js';
import type { Verdict } from '../../person/match/score.js';
import { Problem } from '../../platform/problem.js';
import { hiddenAsInactive } from '../common/notices.js';
import { OWN_EXTENSION } from '../common/urls.js';
import type { ApiTypes } from '../endpoint.js';
import type { ToItem } from '../person/read-and-search.js';
import { MOST_COUNT, readMatchRequest, USUAL_COUNT } from './request.js';

const MATCH_GRADE = 'http://hl7.org/fhir/StructureDefinition/match-grade';
const MATCH_REASON = `${OWN_EXTENSION}match-reason`;

const DEFINITIONS = {
  Patient: 'http://hl7.org/fhir/OperationDefinition/Patient-match',
  Person: `${OWN}OperationDefinition/person-match`,
};

/** The candidates of a round take about as much memory as this many whole resources. */
const MATCH_SIZE = 100;

const INCOMPLETE: Notice = {
  reason: 'match-incomplete',
  text: 'Too many people have this name for all to be compared, so the person may be missing. Add a full birthDate, a number or more of the name.',
};

function matchInfo({ grade, score, reasons }: Verdict): MatchInfo {
  return {
    score,
    extension: [
      { url: MATCH_GRADE, valueCode: grade },
      ...reasons.map((valueString) => ({ url: MATCH_REASON, valueString })),
    ],
  };
}

/** For the audit log, which gets the kinds of clues under the names of the search parameters, and never their values. */
function criteriaOf({ number, name, born, postalCode, town, sex }: Clues): string[] {
  const given = {
    identifier: number,
    name: name[0],
    birthdate: born,
    'address-postalcode': postalCode,
    'address-city': town,
    gender: sex,
  };
  return Object.entries(given).flatMap(([kind, clue]) => (clue === undefined ? [] : kind));
}

export function matchOperation(
  type: keyof typeof DEFINITIONS,
  lookups: Lookups,
  numbers: NumberRules,
  toItem: ToItem,
): Operation<ApiTypes> {
  return {
    name: 'match',
    level: 'type',
    method: 'POST',
    definition: DEFINITIONS[type],
    documentation: `Find who resembles a ${type} that may hold mistakes: the best ${USUAL_COUNT}, or up to ${MOST_COUNT}.`,
    payload: { takes: [type, 'Parameters'], givesBundleOf: [type] },
    async invoke(request) {
      const { context } = request;
      await request.makeRoomFor(MATCH_SIZE);
      const body = await request.body();
      if (!request.query.every(isFormatting)) {
        const text =
          '$match takes only _format and _pretty in the URL. Send the rest as Parameters in the body.';
        throw new Problem('parameter-unsupported', text);
      }
      const query = readMatchRequest(body, numbers);
      request.noteCriteria(criteriaOf(query.clues));
      const { matches, isIncomplete, isVoid } = await matchPersons(lookups, context, query, numbers);
      const voided = isVoid && query.clues.number ? [query.clues.number.digits] : [];
      return {
        matches: matches.map(({ found }) => toItem(found, context.gateway.source, false)),
        matchInfo: matches.map(({ verdict }) => matchInfo(verdict)),
        notices: [...(isIncomplete ? [INCOMPLETE] : []), ...hiddenAsInactive(voided, voided)],
        // Only those who are sent are counted, since each of them is paid for and recorded.
        total: matches.length,
      };
    },
  };
}
