import type { IncomingHttpHeaders } from 'node:http';
import type { FhirResource } from 'fhir/r4.js';
import type { Interaction } from '../../platform/interaction.js';
import type { Problem } from '../../platform/problem.js';
import type { Base, Edition } from '../editions/edition.js';
import type { Parameters } from '../search/parse.js';
import type { Change, Draft } from './draft.js';

/** Only send.ts writes one to the wire. */
export interface Reply {
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly resource?: FhirResource;
  /** In place of a resource. */
  readonly json?: object;
  /** In place of a resource, for a browser. It is never compressed, since its size could then tell of a secret in it. */
  readonly document?: { readonly type: string; readonly bytes: Buffer };
  /** The values of `Set-Cookie`. */
  readonly cookies?: readonly string[];
  /** For the ordinary log, when the reply is a page that explains a refusal or failure. */
  readonly problem?: Problem;
}

/** What the guard and the endpoints share, and this folder only passes between them. */
export interface GuardTypes {
  /** Who asks. */
  readonly context: unknown;
  /** A resource on its way out. */
  readonly item: unknown;
  /** What a route asks of its callers. */
  readonly requirement: { readonly scopes: readonly string[]; readonly user?: boolean };
}

export interface OpenRequest {
  /** The values of the path's `:name` parts. */
  readonly path: Readonly<Record<string, string | undefined>>;
  readonly query: Parameters;
}

export interface FhirRequest<T extends GuardTypes = GuardTypes> extends OpenRequest {
  readonly context: T['context'];
  readonly headers: IncomingHttpHeaders;
  /** Tells callers apart, so that one cannot follow another's next link. */
  readonly callerKey: readonly unknown[];
  /** The query, followed by the form body of a search by POST. */
  parameters(): Promise<Parameters>;
  /** The resource in the body, in its JSON form and not yet validated. */
  body(): Promise<unknown>;
  /** For a parameter that needs more than the route does. */
  require(requirement: T['requirement']): void;
  /** Waits for room to hold about this many resources in memory. Rejects if there is too much under way. */
  makeRoomFor(resources: number): Promise<void>;
  /** Before something of this size is stored for the caller. Rejects if they cannot pay for it. */
  payForStorage(bytes: number): Promise<void>;
  /** Tells the guard the names of the parameters that a search was run with. */
  noteCriteria(names: readonly string[]): void;
}

export interface ParameterDoc {
  readonly name: string;
  readonly description: string;
  /** A JSON schema, for a value that is not just any text. */
  readonly schema?: object;
}

/** The resource types in a route's bodies, for OpenAPI. */
export interface Payload {
  readonly takes?: readonly string[];
  /** In place of the others, for a transaction. */
  readonly transacts?: readonly string[];
  readonly gives?: readonly string[];
  /** In place of `gives`, for a searchset. */
  readonly givesBundleOf?: readonly string[];
}

interface Described {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** An Express pattern. Logs and metrics get this and never the URL, which can hold personal data. */
  readonly path: string;
  readonly summary: string;
  readonly parameters?: readonly ParameterDoc[];
  /** Not needed for FHIR's usual interactions. */
  readonly payload?: Payload;
  /** A change that can turn out to be a create, or not to be one. */
  readonly conditional?: boolean;
  /** R4 when left out. */
  readonly edition?: Edition;
  /** Each base that has this route, its own among them. */
  readonly bases?: readonly Base[];
  /** It is there only to say why it is not offered, and so is left out of OpenAPI. */
  readonly refuses?: boolean;
}

export interface OpenRoute extends Described {
  /** It answers plain JSON, whatever is asked for. */
  readonly plain?: boolean;
  handle(request: OpenRequest): Reply | Promise<Reply>;
}

/** Authenticated, rate limited and audited. */
export interface GuardedRoute<T extends GuardTypes = GuardTypes> extends Described {
  readonly requirement: T['requirement'];
  readonly interaction: Interaction;
  readonly resourceType: string;
  handle(request: FhirRequest<T>): Promise<Draft<T['item'], Reply> | Change<Draft<T['item'], Reply>>>;
}

export type Route<T extends GuardTypes = GuardTypes> = OpenRoute | GuardedRoute<T>;
