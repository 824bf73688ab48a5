/** A resource type as an API offers it. Routes, the CapabilityStatement and OpenAPI are all made from these. */
import type { FhirResource } from 'fhir/r4.js';
import type { Edition } from '../editions/edition.js';
import type { Controls } from '../search/controls.js';
import type { SearchSyntax } from '../search/declaration.js';
import type { ParsedSearch } from '../search/parse.js';
import type { SearchResult } from './bundle.js';
import type { Change } from './draft.js';
import type { PageRequest } from './paging.js';
import type { FhirRequest, GuardTypes, ParameterDoc, Payload } from './route.js';

/** What a change did. */
export interface Written<Item> {
  /** Absent when there is nothing to answer with, as after a delete. */
  readonly item?: Item;
  /** Where the interaction's usual one would be wrong, as when a conditional create finds the resource. */
  readonly status?: 200 | 201;
  /** What else it stored or removed. */
  readonly changed?: readonly Item[];
}

export interface Operation<T extends GuardTypes> {
  /** Without the `$`. */
  readonly name: string;
  /** On the resource type, or on the one resource that `request.path.id` names. */
  readonly level: 'type' | 'instance';
  /** GET only for an operation that changes nothing. */
  readonly method: 'GET' | 'POST';
  /** The canonical URL of its OperationDefinition. */
  readonly definition: string;
  readonly documentation: string;
  readonly parameters?: readonly ParameterDoc[];
  readonly payload?: Payload;
  /** In place of the endpoint's. */
  readonly requirement?: T['requirement'];
  /** Answers with a searchset, with one resource, or by making a change. */
  invoke(
    request: FhirRequest<T>,
  ): Promise<SearchResult<T['item']> | Written<T['item']> | Change<Written<T['item']>>>;
}

/** The top-level elements of a resource that is made here, by their names in JSON. */
export interface FilledElements {
  /** These also stay when an answer is trimmed. */
  readonly always: readonly string[];
  readonly sometimes: readonly string[];
}

/** A handler returns what it found or would change. It has no way to send or record anything itself. */
export interface Endpoint<T extends GuardTypes, Criterion = unknown> {
  readonly syntax: SearchSyntax<Criterion>;
  readonly documentation: string;
  readonly requirement: T['requirement'];
  readonly profile?: string;
  readonly supportedProfiles?: readonly string[];
  /** Left out when it gives back what callers have stored, which can have any element. */
  readonly elements?: FilledElements;
  /** Editions besides R4 in which it can be read and searched. */
  readonly editions?: readonly Edition[];
  readonly operations?: readonly Operation<T>[];
  /** What to tell a caller who asks for versions, where one would expect them and there are none. */
  readonly whyNoVersions?: string;

  /** The page size when `_count` is not given, if it is not the usual one. */
  pageSize?(search: ParsedSearch<Criterion>): number | undefined;
  /** About how many resources the search holds at once, if that is not its page. */
  sizeOf?(search: ParsedSearch<Criterion>, page: PageRequest): number | undefined;
  search(
    request: FhirRequest<T>,
    search: ParsedSearch<Criterion>,
    page: PageRequest,
  ): Promise<SearchResult<T['item']>>;
  read(request: FhirRequest<T>, id: string, controls: Controls): Promise<T['item']>;
  vread?(request: FhirRequest<T>, id: string, version: string): Promise<T['item']>;
  /** Newest first. */
  history?(request: FhirRequest<T>, id: string, page: PageRequest): Promise<SearchResult<T['item']>>;
  create?(request: FhirRequest<T>): Promise<Change<Written<T['item']>>>;
  update?(request: FhirRequest<T>, id: string): Promise<Change<Written<T['item']>>>;
  /** `request.query` holds the search. An endpoint that has this also honours `If-None-Exist` on a create. */
  conditionalUpdate?(request: FhirRequest<T>): Promise<Change<Written<T['item']>>>;
  delete?(request: FhirRequest<T>, id: string): Promise<Change<Written<T['item']>>>;
}

/** What a transaction did: one of `entries` for each entry that was sent, in the same order. */
export interface Transacted<Item> extends Pick<Written<Item>, 'changed'> {
  readonly entries: readonly { readonly item: Item; readonly status: 200 | 201 }[];
}

export interface Transaction<T extends GuardTypes> {
  readonly documentation: string;
  readonly requirement: T['requirement'];
  prepare(request: FhirRequest<T>): Promise<Change<Transacted<T['item']>>>;
}

export interface FhirApi<T extends GuardTypes> {
  /** Such as `/fhir`. */
  readonly path: string;
  readonly name: string;
  readonly description: string;
  readonly endpoints: readonly Endpoint<T>[];
  readonly transaction?: Transaction<T>;
  /** Conformance resources, which anyone may read. */
  readonly conformance?: readonly FhirResource[];
}
