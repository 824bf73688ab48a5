/** Every route of the service. */
import { auditEventEndpoint } from '../api/audit-event/endpoint.js';
import type { Api, ApiTypes } from '../api/endpoint.js';
import { listEndpoint } from '../api/list/endpoint.js';
import { withListParameter } from '../api/list/list-parameter.js';
import { patientEndpoint } from '../api/patient/endpoint.js';
import { patientItem } from '../api/patient/item.js';
import { personEndpoint } from '../api/person/endpoint.js';
import { personItem } from '../api/person/item.js';
import { relatedPersonEndpoint } from '../api/related-person/endpoint.js';
import { sfmApi } from '../api/sfm/endpoint.js';
import { openApiDocument } from '../fhir/openapi/document.js';
import { apiRoutes, replyWithDefinition } from '../fhir/rest/api-routes.js';
import type { About } from '../fhir/rest/capability.js';
import type { Position } from '../fhir/rest/paging.js';
import type { OpenRequest, Route } from '../fhir/rest/route.js';
import { createCursors } from '../platform/database/cursors.js';
import { resourcesIn, VERSION } from '../platform/package-files.js';
import { keyRing } from '../platform/service-keys.js';
import type { Settings } from './settings/settings.js';
import type { Core } from './wiring.js';

export function servedApis(core: Core, publicUrl: string): Api[] {
  const { lookups, numbers } = core;
  const register: Api = {
    path: '/fhir',
    name: 'Register',
    description: "Norway's population register as Grunndata persons, redacted by protection level.",
    endpoints: [
      withListParameter(core, personEndpoint(lookups, numbers), personItem),
      withListParameter(core, patientEndpoint(lookups, numbers), patientItem),
      relatedPersonEndpoint(lookups, numbers),
      auditEventEndpoint(core, publicUrl),
      listEndpoint(core, `${publicUrl}/fhir`),
    ],
    conformance: [...resourcesIn('profiles').values()],
  };
  return [register, sfmApi(core)];
}

export function allRoutes(
  apis: readonly Api[],
  { store }: Core,
  { publicUrl, auth, serviceKeys }: Settings,
): Route<ApiTypes>[] {
  const about: About = {
    publicUrl,
    version: VERSION,
    description: "Norway's population register as FHIR R4.",
    startedAt: new Date().toISOString(),
    issuerName: 'HelseID',
    issuer: auth.issuer,
    audience: auth.audience,
    scheme: auth.scheme,
  };
  const cursors = createCursors<Position>(store.db, keyRing(serviceKeys, 'cursor'));
  const examples = resourcesIn('profiles/examples');
  let openApi: object | undefined;
  const routes: Route<ApiTypes>[] = [
    ...apis.flatMap((api) => apiRoutes(api, about, { publicUrl, cursors })),
    {
      method: 'GET',
      path: '/fhir/examples/:name',
      summary: 'An example answer about an invented member of the sandbox cast',
      payload: { givesBundleOf: ['Person'] },
      handle: ({ path }: OpenRequest) => replyWithDefinition(examples.get(path.name ?? '')),
    },
    {
      method: 'GET',
      path: '/health/live',
      plain: true,
      summary: 'The process answers',
      handle: () => ({ json: { status: 'live' } }),
    },
    {
      method: 'GET',
      path: '/health/ready',
      plain: true,
      summary: 'The database works. A register outage does not change this',
      handle: () => store.check().then(() => ({ json: { status: 'ready' } })),
    },
    {
      method: 'GET',
      path: '/openapi.json',
      plain: true,
      summary: 'This document',
      handle: () => ({ json: (openApi ??= openApiDocument(routes, apis, about)) }),
    },
  ];
  return routes;
}
