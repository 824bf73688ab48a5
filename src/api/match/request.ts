/** Reads the body of a `$match`: a resource, bare or in Parameters. */
import { z } from 'zod';
import type { MatchQuery } from '../../lookup/match.js';
import type { NumberRules } from '../../person/identity-number.js';
import { Problem } from '../../platform/problem.js';
import { readClues } from './clues.js';
import { shaped } from './shape.js';

export const USUAL_COUNT = 10;
export const MOST_COUNT = 50;

const NAMES = ['resource', 'count', 'onlyCertainMatches'];

const anyResource = z.looseObject({ resourceType: z.unknown().optional() });
const parameters = z.object({ parameter: z.array(z.looseObject({ name: z.string() })).default([]) });
const count = z.object({ valueInteger: z.int().min(1) });
const flag = z.object({ valueBoolean: z.boolean() });

function typeOf(resource: unknown): unknown {
  return anyResource.safeParse(resource).data?.resourceType;
}

/** Either type is taken on both routes, since they hold the clues in the same elements. */
function cluesIn(resource: unknown, path: string | undefined, rules: NumberRules): MatchQuery['clues'] {
  const type = typeOf(resource);
  if (type === 'Patient' || type === 'Person') return readClues(resource, path ?? type, rules);
  throw new Problem(
    'body-not-resource',
    'Send a Patient or a Person, either bare or in Parameters as the parameter named resource.',
  );
}

export function readMatchRequest(body: unknown, rules: NumberRules): MatchQuery {
  if (typeOf(body) !== 'Parameters')
    return { clues: cluesIn(body, undefined, rules), count: USUAL_COUNT, onlyCertain: false };

  const given = new Map<string, { value: Record<string, unknown>; path: string }>();
  for (const [index, value] of shaped(parameters, body, 'Parameters').parameter.entries()) {
    const path = `Parameters.parameter[${index}]`;
    if (!NAMES.includes(value.name))
      throw new Problem('parameter-unsupported', `${path} is not known. Use ${NAMES.join(', ')}.`);
    if (given.has(value.name)) throw new Problem('parameter-value', `Give ${value.name} only once.`);
    given.set(value.name, { value, path });
  }
  const [resource, most, certain] = NAMES.map((name) => given.get(name));
  return {
    clues: cluesIn(resource?.value.resource, `${resource?.path}.resource`, rules),
    count: most ? Math.min(shaped(count, most.value, most.path).valueInteger, MOST_COUNT) : USUAL_COUNT,
    onlyCertain: certain ? shaped(flag, certain.value, certain.path).valueBoolean : false,
  };
}
