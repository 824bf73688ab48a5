/** The routes that an endpoint's declaration gives. */
import type { Cursors } from '../../platform/database/cursors.js';
import { Problem } from '../../platform/problem.js';
import { basesOf, R4, type Base, type Edition } from '../editions/edition.js';
import { controlsOf, type Control } from '../search/controls.js';
import { namesOf, type SearchSyntax } from '../search/declaration.js';
import { createParser } from '../search/parse.js';
import type { Endpoint, FhirApi } from './endpoint.js';
import {
  appliesToHistory,
  appliesToRead,
  history,
  idOf,
  invoke,
  read,
  search,
  write,
  type Mounted,
} from './interactions.js';
import type { Position } from './paging.js';
import type { GuardedRoute, GuardTypes, ParameterDoc } from './route.js';

export interface RouteContext {
  readonly publicUrl: string;
  readonly cursors: Cursors<Position>;
}

/** `path` follows the resource type's. Without a `requirement` of its own, a route has the endpoint's. */
type Declared<T extends GuardTypes> = Omit<GuardedRoute<T>, 'resourceType' | 'requirement'> &
  Partial<Pick<GuardedRoute<T>, 'requirement'>>;

type Syntax = SearchSyntax<unknown>;

function controlDocs(syntax: Syntax, takes: (control: Control) => boolean): ParameterDoc[] {
  return controlsOf(syntax)
    .filter(takes)
    .map(({ name, documentation, schema }) => ({
      name,
      description: documentation,
      ...(schema && { schema }),
    }));
}

function readAndSearch<T extends GuardTypes>(mounted: Mounted<T>, syntax: Syntax): Declared<T>[] {
  const { endpoint } = mounted;
  const { type, parameters } = syntax;
  const searching = {
    interaction: 'search-type',
    parameters: [
      ...parameters.flatMap((parameter) =>
        namesOf(parameter).map((name) => ({ name, description: parameter.documentation })),
      ),
      ...controlDocs(syntax, () => true),
    ],
    handle: (request) => search(mounted, request),
  } satisfies Partial<Declared<T>>;
  return [
    {
      ...searching,
      method: 'POST',
      path: '/_search',
      summary: `Search for ${type}, with the parameters in the body`,
    },
    { ...searching, method: 'GET', path: '', summary: `Search for ${type}, or follow a next link` },
    {
      method: 'GET',
      path: '/:id',
      interaction: 'read',
      summary: `Read one ${type}`,
      parameters: controlDocs(syntax, appliesToRead),
      handle: (request) =>
        read(mounted, request, (controls) => endpoint.read(request, idOf(request), controls)),
    },
  ];
}

function operations<T extends GuardTypes>(mounted: Mounted<T>): Declared<T>[] {
  return (mounted.endpoint.operations ?? []).map((operation) => ({
    method: operation.method,
    path: `${operation.level === 'instance' ? '/:id' : ''}/$${operation.name}`,
    interaction: 'operation',
    summary: operation.documentation,
    parameters: operation.parameters,
    payload: operation.payload,
    requirement: operation.requirement,
    handle: (request) => invoke(mounted, request, operation),
  }));
}

function changesAndVersions<T extends GuardTypes>(mounted: Mounted<T>): Declared<T>[] {
  const { endpoint } = mounted;
  const { type } = endpoint.syntax;
  const create = endpoint.create?.bind(endpoint);
  const update = endpoint.update?.bind(endpoint);
  const conditionalUpdate = endpoint.conditionalUpdate?.bind(endpoint);
  const remove = endpoint.delete?.bind(endpoint);
  const versions = endpoint.history?.bind(endpoint);
  const vread = endpoint.vread?.bind(endpoint);
  const routes: (Declared<T> | undefined)[] = [
    create && {
      method: 'POST',
      path: '',
      interaction: 'create',
      conditional: conditionalUpdate !== undefined,
      summary: `Create one ${type}`,
      handle: (request) => write(mounted, request, 201, () => create(request)),
    },
    update && {
      method: 'PUT',
      path: '/:id',
      interaction: 'update',
      summary: `Update one ${type}`,
      handle: (request) => write(mounted, request, 200, () => update(request, idOf(request))),
    },
    conditionalUpdate && {
      method: 'PUT',
      path: '',
      interaction: 'update',
      conditional: true,
      summary: `Update the one ${type} that the parameters find, or create it`,
      parameters: endpoint.syntax.parameters.map(({ name, documentation }) => ({
        name,
        description: documentation,
      })),
      // The query is the endpoint's to read.
      handle: (request) => write(mounted, { ...request, query: [] }, 200, () => conditionalUpdate(request)),
    },
    remove && {
      method: 'DELETE',
      path: '/:id',
      interaction: 'delete',
      summary: `Delete one ${type}`,
      handle: (request) => write(mounted, request, 200, () => remove(request, idOf(request))),
    },
    versions && {
      method: 'GET',
      path: '/:id/_history',
      interaction: 'history-instance',
      summary: `List the versions of one ${type}`,
      parameters: controlDocs(endpoint.syntax, appliesToHistory),
      handle: (request) => history(mounted, request, versions),
    },
    vread && {
      method: 'GET',
      path: '/:id/_history/:version',
      interaction: 'vread',
      summary: `Read a version of one ${type}`,
      parameters: controlDocs(endpoint.syntax, appliesToRead),
      handle: (request) =>
        read(mounted, request, () => vread(request, idOf(request), request.path.version ?? '')),
    },
  ];
  return routes.filter((route) => route !== undefined);
}

function refusedVersions<T extends GuardTypes>({ whyNoVersions }: Endpoint<T>): Declared<T>[] {
  if (whyNoVersions === undefined) return [];
  const refusal = {
    method: 'GET',
    refuses: true,
    summary: whyNoVersions,
    handle: () => Promise.reject(new Problem('versions-not-kept', whyNoVersions)),
  } as const;
  return [
    { ...refusal, path: '/:id/_history', interaction: 'history-instance' },
    { ...refusal, path: '/:id/_history/:version', interaction: 'vread' },
  ];
}

/** Another edition has only some of the resource types, so a search there cannot bring others along. */
function syntaxIn(edition: Edition, syntax: Syntax, onlyInR4: (what: string) => string): Syntax {
  return {
    ...syntax,
    revIncludes: undefined,
    refusals: syntax.revIncludes && new Map([['_revinclude', onlyInR4('_revinclude')]]),
    elementsOf: edition.elementsOf,
  };
}

export function endpointRoutes<T extends GuardTypes>(
  api: FhirApi<T>,
  endpoint: Endpoint<T>,
  { publicUrl, cursors }: RouteContext,
): GuardedRoute<T>[] {
  const { type } = endpoint.syntax;
  const bases = basesOf(publicUrl, api.path, endpoint.editions);
  const onlyInR4 = (what: string): string =>
    `${what} is offered only in FHIR R4. Use the base ${publicUrl}${api.path} for it.`;
  const inR4 = (route: Declared<T>): Declared<T> => ({ ...route, bases: basesOf(publicUrl, api.path) });
  const refused = (route: Declared<T>): Declared<T> => ({
    ...route,
    refuses: true,
    handle: () => Promise.reject(new Problem('no-such-route', onlyInR4('This operation'))),
  });

  function routesAt({ edition, url }: Base): GuardedRoute<T>[] {
    const syntax = edition === R4 ? endpoint.syntax : syntaxIn(edition, endpoint.syntax, onlyInR4);
    const mounted = { endpoint, base: url, parser: createParser(syntax), cursors };
    // Operations come first, or `/:id` would take `/$match` for an id.
    const declared = [
      ...operations(mounted).map(edition === R4 ? inR4 : refused),
      ...readAndSearch(mounted, syntax),
      ...(edition === R4 ? changesAndVersions(mounted).map(inR4) : []),
      ...refusedVersions(endpoint),
    ];
    return declared.map((route) => ({
      bases,
      ...route,
      path: `${edition.prefix}${api.path}/${type}${route.path}`,
      requirement: route.requirement ?? endpoint.requirement,
      resourceType: type,
      edition,
    }));
  }

  return bases.flatMap(routesAt);
}
