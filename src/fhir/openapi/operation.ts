/** One route as an OpenAPI operation. */
import type { Interaction } from '../../platform/interaction.js';
import { R4 } from '../editions/edition.js';
import { FORM } from '../rest/body.js';
import { requirementText, type About } from '../rest/capability.js';
import { CURSOR } from '../rest/paging.js';
import type { GuardedRoute, ParameterDoc, Route } from '../rest/route.js';
import type { Bodies } from './bodies.js';
import type { Schema } from './schemas.js';

const STRING = { type: 'string' };

const FORMATTING: readonly ParameterDoc[] = [
  { name: '_format', description: 'In place of Accept: `json`, `xml`, or in R4 `ttl`.' },
  { name: '_pretty', description: '`true` indents the answer.', schema: { type: 'boolean' } },
];
const NEXT_PAGE = { name: CURSOR, description: 'From a next link. It stands alone.' };
const PREFER_RETURN = {
  name: 'Prefer',
  description: '`return=minimal` or `return=OperationOutcome` leaves the resource out.',
};

const REQUEST_HEADERS: Partial<Record<Interaction, readonly ParameterDoc[]>> = {
  'search-type': [
    {
      name: 'Prefer',
      description: '`handling=lenient` skips and reports unknown parameters and bad numbers.',
    },
  ],
  create: [PREFER_RETURN],
  update: [
    { name: 'If-Match', description: 'The ETag of the version that this one replaces.' },
    PREFER_RETURN,
  ],
  transaction: [PREFER_RETURN],
};
const IF_NONE_EXIST = {
  name: 'If-None-Exist',
  description: 'A search. If it finds a resource, nothing is created.',
};

const header = (description: string): object => ({ description, schema: STRING });
const REQUEST_ID = { 'X-Request-ID': header("Finds the request in the operator's logs.") };
const RATE_LIMIT = { RateLimit: header('The points that are left, and the seconds until there are more.') };
const RETRY_AFTER = { 'Retry-After': header('Seconds to wait, when trying again can help.') };

/** JSON alone is listed, since a generator would otherwise type each answer as "JSON or text". */
const fhirJson = ({ edition = R4 }: Route, schema: Schema): object => ({
  [edition.mediaTypes.json]: { schema },
});

const isPlain = (route: Route): boolean => 'plain' in route && route.plain === true;
const guardOf = (route: Route): GuardedRoute | undefined => ('requirement' in route ? route : undefined);
const isForm = (route: Route): boolean =>
  guardOf(route)?.interaction === 'search-type' && route.method === 'POST';

function parametersOf(route: Route): object[] {
  const interaction = guardOf(route)?.interaction;
  const isPaged = interaction === 'search-type' || interaction === 'history-instance';
  const query = [
    ...(isForm(route) ? [] : [...(route.parameters ?? []), ...(isPaged ? [NEXT_PAGE] : [])]),
    ...(isPlain(route) ? [] : FORMATTING),
  ];
  const headers = [
    ...((interaction && REQUEST_HEADERS[interaction]) ?? []),
    ...(interaction === 'create' && route.conditional ? [IF_NONE_EXIST] : []),
  ];
  return [
    ...[...route.path.matchAll(/:(\w+)/g)].map(([, name]) => ({ name, in: 'path', required: true })),
    ...query.map((parameter) => ({ ...parameter, in: 'query' })),
    ...headers.map((parameter) => ({ ...parameter, in: 'header' })),
  ].map((parameter) => ({ schema: STRING, ...parameter }));
}

function requestBodyOf(route: Route, bodies: Bodies): object | undefined {
  if (route.method === 'GET' || route.method === 'DELETE') return undefined;
  if (!isForm(route)) return { required: true, content: fhirJson(route, bodies.request(route)) };
  const properties = Object.fromEntries(
    (route.parameters ?? []).map(({ name, description, schema = STRING }) => [
      name,
      { ...schema, description },
    ]),
  );
  return { content: { [FORM]: { schema: { type: 'object', properties } } } };
}

function responsesOf(route: Route, bodies: Bodies): object {
  const guarded = guardOf(route);
  const headers = { ...REQUEST_ID, ...(guarded && RATE_LIMIT) };
  const answer = (description: string): object => ({
    description,
    headers,
    content: isPlain(route)
      ? { 'application/json': { schema: { type: 'object', additionalProperties: true } } }
      : fhirJson(route, bodies.response(route)),
  });
  const refusal = (description: string): object => ({
    description,
    headers: { ...headers, ...RETRY_AFTER },
    content: fhirJson(route, bodies.refusal(route)),
  });
  return {
    ...(route.method === 'DELETE' && { 204: { description: 'It is gone.', headers } }),
    ...(route.method !== 'DELETE' && guarded?.interaction !== 'create' && { 200: answer('The answer.') }),
    ...(guarded?.interaction === 'create' && { 201: answer('It is created.') }),
    ...(route.conditional && { 200: answer('It was there already.'), 201: answer('It is created.') }),
    '4XX': refusal('Refused. The OperationOutcome names the cause and the remedy.'),
    '5XX': refusal('Failed. Nothing is known about the person or resource.'),
  };
}

export function operationOf(route: Route, bodies: Bodies, { audience, scheme }: About): object {
  const guarded = guardOf(route);
  return {
    operationId: `${route.method}${route.path}`.toLowerCase().replace(/[^a-z\d]+/g, '-'),
    summary: route.summary,
    description: guarded && requirementText(guarded.requirement, audience),
    tags: [route.path.split('/')[1]],
    security: guarded ? [scheme === 'dpop' ? { token: [], proof: [] } : { token: [] }] : [],
    parameters: parametersOf(route),
    requestBody: requestBodyOf(route, bodies),
    responses: responsesOf(route, bodies),
  };
}
