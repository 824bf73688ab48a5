/** Every route of one FHIR API: its endpoints, and what it says about itself. */
import type { FhirResource } from 'fhir/r4.js';
import { Problem } from '../../platform/problem.js';
import { basesOf } from '../editions/edition.js';
import { isFormatting } from '../search/parse.js';
import { searchset } from './bundle.js';
import { capabilityStatement, type About } from './capability.js';
import { endpointRoutes, type RouteContext } from './endpoint-routes.js';
import type { FhirApi } from './endpoint.js';
import type { GuardTypes, OpenRoute, Reply, Route } from './route.js';
import { transactionRoute } from './transaction.js';

export function replyWithDefinition(resource: FhirResource | undefined): Reply {
  if (resource) return { resource };
  throw new Problem('no-such-definition', 'This service has no such conformance resource or example.');
}

function conformanceRoutes<T extends GuardTypes>(api: FhirApi<T>, { publicUrl }: About): OpenRoute[] {
  const base = publicUrl + api.path;
  const bases = basesOf(publicUrl, api.path);
  return [...new Set(api.conformance?.map(({ resourceType }) => resourceType))].flatMap(
    (type): OpenRoute[] => {
      const all = api.conformance?.filter(({ resourceType }) => resourceType === type) ?? [];
      return [
        {
          method: 'GET',
          path: `${api.path}/${type}`,
          bases,
          summary: `List our own ${type} resources`,
          payload: { givesBundleOf: [type] },
          parameters: [{ name: 'url', description: 'The canonical URL.' }],
          handle({ query }) {
            const criteria = query.filter((parameter) => !isFormatting(parameter));
            if (criteria.some(([name]) => name !== 'url')) {
              throw new Problem('parameter-unsupported', `${type} can be searched only by url.`);
            }
            const urls = criteria.flatMap(([, value]) => (value.trim() === '' ? [] : [value.split(',')]));
            const matches = all.filter((resource) =>
              urls.every((anyOf) => 'url' in resource && anyOf.includes(resource.url ?? '')),
            );
            const links = [{ relation: 'self', url: `${base}/${type}` }];
            return { resource: searchset(base, { matches, total: matches.length }, links) };
          },
        },
        {
          method: 'GET',
          path: `${api.path}/${type}/:id`,
          bases,
          summary: `Read one of our own ${type} resources`,
          payload: { gives: [type] },
          handle: ({ path }) => replyWithDefinition(all.find(({ id }) => id === path.id)),
        },
      ];
    },
  );
}

export function apiRoutes<T extends GuardTypes>(
  api: FhirApi<T>,
  about: About,
  context: RouteContext,
): Route<T>[] {
  const editions = api.endpoints.flatMap((endpoint) => endpoint.editions ?? []);
  const bases = basesOf(about.publicUrl, api.path, editions);
  return [
    ...api.endpoints.flatMap((endpoint) => endpointRoutes(api, endpoint, context)),
    ...bases.map(({ edition }): OpenRoute => {
      const resource = capabilityStatement(api, about, edition);
      const path = `${edition.prefix}${api.path}/metadata`;
      return {
        method: 'GET',
        path,
        edition,
        bases,
        summary: 'The CapabilityStatement',
        payload: { gives: ['CapabilityStatement'] },
        handle: () => ({ resource }),
      };
    }),
    ...(api.transaction ? [transactionRoute(api, api.transaction, context.publicUrl)] : []),
    ...conformanceRoutes(api, about),
  ];
}
