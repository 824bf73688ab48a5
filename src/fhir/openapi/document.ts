/** An OpenAPI 3.1 document, made from the routes themselves. */
import type { About } from '../rest/capability.js';
import type { FhirApi } from '../rest/endpoint.js';
import type { GuardTypes, Route } from '../rest/route.js';
import { Bodies } from './bodies.js';
import { operationOf } from './operation.js';
import { Schemas } from './schemas.js';

function securitySchemes({ scheme, issuerName, audience }: About): object {
  const token = { type: 'http', scheme, description: `A ${issuerName} access token for ${audience}.` };
  const proof = {
    type: 'apiKey',
    in: 'header',
    name: 'DPoP',
    description: 'A new proof for each request (RFC 9449).',
  };
  return scheme === 'dpop' ? { token, proof } : { token };
}

export function openApiDocument(
  routes: readonly Route[],
  apis: readonly FhirApi<GuardTypes>[],
  about: About,
): object {
  const schemas = new Schemas();
  const bodies = new Bodies(schemas, apis);
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes.filter(({ refuses }) => !refuses)) {
    const methods = (paths[route.path.replace(/:(\w+)/g, '{$1}')] ??= {});
    methods[route.method.toLowerCase()] = operationOf(route, bodies, about);
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'freg-fhir',
      version: about.version,
      description: `${about.description} The schemas describe JSON. Each base's \`metadata\` lists its other formats.`,
    },
    servers: [{ url: about.publicUrl }],
    paths,
    components: { schemas: schemas.all(), securitySchemes: securitySchemes(about) },
  };
}
