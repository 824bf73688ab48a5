import type { CapabilityStatement, CapabilityStatementRestResource } from 'fhir/r4.js';
import { R4, type Edition } from '../editions/edition.js';
import { nonEmpty } from '../optional.js';
import { HL7_CODES, OWN } from '../urls.js';
import type { Endpoint, FhirApi } from './endpoint.js';
import type { GuardTypes } from './route.js';

/** What the service says of itself. */
export interface About {
  readonly publicUrl: string;
  readonly version: string;
  readonly description: string;
  readonly startedAt: string;
  /** The name of the service that issues tokens, and its URL. */
  readonly issuerName: string;
  readonly issuer: string;
  readonly audience: string;
  readonly scheme: 'dpop' | 'bearer';
}

const INTERACTIONS = {
  read: 'read',
  vread: 'vread',
  update: 'update',
  delete: 'delete',
  history: 'history-instance',
  create: 'create',
  search: 'search-type',
} as const;

export function requirementText({ scopes, user }: GuardTypes['requirement'], audience: string): string {
  return `Needs ${scopes.map((scope) => `${audience}/${scope}`).join(' and ')}${user ? ', on a user token' : ''}.`;
}

function capabilityOf<T extends GuardTypes>(
  endpoint: Endpoint<T>,
  { audience }: About,
): CapabilityStatementRestResource {
  const { type, parameters, revIncludes } = endpoint.syntax;
  return {
    type: type as CapabilityStatementRestResource['type'],
    profile: endpoint.profile,
    supportedProfile: nonEmpty(endpoint.supportedProfiles ?? []),
    documentation: `${endpoint.documentation} ${requirementText(endpoint.requirement, audience)}`,
    interaction: Object.entries(INTERACTIONS).flatMap(([method, code]) =>
      method in endpoint ? { code } : [],
    ),
    versioning: 'update' in endpoint ? 'versioned-update' : 'no-version',
    readHistory: 'vread' in endpoint,
    updateCreate: false,
    ...('conditionalUpdate' in endpoint && {
      conditionalCreate: true,
      conditionalRead: 'not-match',
      conditionalUpdate: true,
    }),
    searchRevInclude: nonEmpty(revIncludes ?? []),
    searchParam: parameters.map(({ name, definition, type, documentation }) => ({
      name,
      definition,
      type,
      documentation,
    })),
    operation: nonEmpty(
      (endpoint.operations ?? []).map(({ name, definition, documentation, requirement }) => ({
        name,
        definition,
        documentation: requirement
          ? `${documentation} ${requirementText(requirement, audience)}`
          : documentation,
      })),
    ),
  };
}

/** Other editions have read and search. They name no profile or SearchParameter, since those are written for R4. */
function capabilityInEdition<T extends GuardTypes>(
  endpoint: Endpoint<T>,
  about: About,
): CapabilityStatementRestResource {
  const { type, documentation, searchParam } = capabilityOf(endpoint, about);
  return {
    type,
    documentation,
    interaction: [{ code: 'read' }, { code: 'search-type' }],
    searchParam: searchParam?.map((parameter) => ({ ...parameter, definition: undefined })),
  };
}

export function capabilityStatement<T extends GuardTypes>(
  api: FhirApi<T>,
  about: About,
  edition: Edition,
): CapabilityStatement {
  const conformanceTypes = new Set(
    edition === R4 ? api.conformance?.map(({ resourceType }) => resourceType) : [],
  );
  const served =
    edition === R4
      ? api.endpoints.map((endpoint) => capabilityOf(endpoint, about))
      : api.endpoints
          .filter(({ editions }) => editions?.includes(edition))
          .map((endpoint) => capabilityInEdition(endpoint, about));
  const proof = about.scheme === 'dpop' ? 'as DPoP, with a new proof for each request' : 'as Bearer';
  return {
    resourceType: 'CapabilityStatement',
    url: `${OWN}CapabilityStatement/${api.name}${edition.prefix.replace('/', '-')}`,
    name: api.name,
    status: 'active',
    date: about.startedAt,
    description: api.description,
    kind: 'instance',
    software: { name: 'freg-fhir', version: about.version },
    implementation: { description: api.description, url: about.publicUrl + edition.prefix + api.path },
    fhirVersion: edition.fhirVersion as CapabilityStatement['fhirVersion'],
    format: Object.values(edition.mediaTypes),
    rest: [
      {
        mode: 'server',
        security: {
          cors: false,
          service: [{ coding: [{ system: `${HL7_CODES}restful-security-service`, code: 'OAuth' }] }],
          description: `A ${about.issuerName} access token from ${about.issuer} for the audience ${about.audience}, sent ${proof}.`,
        },
        resource: [
          ...served,
          ...[...conformanceTypes].map((type): CapabilityStatementRestResource => ({
            type,
            documentation: 'Our own conformance resources. Needs no token.',
            interaction: [{ code: 'read' }, { code: 'search-type' }],
            searchParam: [{ name: 'url', type: 'uri', documentation: 'The canonical URL.' }],
          })),
        ],
        ...(api.transaction && {
          interaction: [{ code: 'transaction', documentation: api.transaction.documentation }],
        }),
      },
    ],
  };
}
