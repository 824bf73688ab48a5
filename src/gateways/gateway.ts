import type { Sealed, SealedPerson } from '../disclosure/seal.js';
import type { RegisterAccess } from '../disclosure/viewer.js';
import type { AddressKind } from '../person/address-record.js';
import { LIMITS } from '../platform/limits.js';
import type { Part } from '../person/person-record.js';
import { Problem } from '../platform/problem.js';
import type { RegisterCriteria } from '../person/query.js';
import type { Feed } from './feed.js';
import type { MatchSearch } from './match-search.js';

/**
 * One population register.
 *
 * Whatever `parts` says, every person comes with `adressebeskyttelse`, all their numbers and the history of
 * each part. A failure is thrown as one of the problems below, and is never answered with "nobody".
 */
export interface Gateway<Person extends Sealed = SealedPerson> {
  /** A URI that names the register, for `meta.source`. */
  readonly source: string;
  readonly access: RegisterAccess;
  /** The address lists in which `search` looks for a postcode or municipality. */
  readonly searchedAddresses: readonly AddressKind[];
  /** Tells callers what a search by name cannot find. */
  readonly searchLimits: string;
  /**
   * The most candidates that a search by place gives. With this set, such a search answers with that many in place of
   * throwing `tooManyMatches`, and the service decides by those whom the caller may see.
   */
  readonly mostHitsByPlace?: number;
  /** Tells who may have changed. Without it, there are no watch lists. */
  readonly feed?: Feed;
  /** Finds candidates for `$match`. Without it, `search` is used, and a wrong year of birth is not forgiven. */
  readonly match?: MatchSearch<Person>;

  /** `undefined` only when the register itself says that it does not know the number. */
  read(number: string, parts: readonly Part[]): Promise<Person | undefined>;
  /** Up to 1,000 numbers, answered in any order. Whoever is left out is asked for with `read`. */
  readMany(numbers: readonly string[], parts: readonly Part[]): Promise<Person[]>;
  /** Candidates, the dead included. Throws `tooManyMatches` rather than answer with some of them. */
  search(criteria: RegisterCriteria, parts: readonly Part[]): Promise<Person[]>;

  /** How many calls `search` would make, going by the criteria alone. The caller pays for them first. The default is 1. */
  callsToSearch?(criteria: RegisterCriteria): number;

  /**
   * The same register, asked in an organisation's name and with tokens of its own. `onBehalf` in the organisations
   * file needs it. It is called once for each such organisation, and this gateway's `close` must close those too.
   */
  onBehalfOf?(organisation: string): Gateway<Person>;

  /** For `doctor`: gets a token, if the register needs one. */
  checkCredentials?(): Promise<void>;
  /** Makes a call that concerns no person. `doctor` uses it, and so does the circuit breaker, to tell an outage. */
  checkConnection(): Promise<void>;
  close?(): void;
}

// `detail` goes to the operator's log, so it must hold no personal data: no URL, and nothing of a body.

export function registerUnavailable(detail: string, retryAfterSeconds = 5): Problem {
  return new Problem(
    'register-unavailable',
    'The population register is unavailable, so nothing is known about the person. Try again shortly.',
    { detail, retryAfterSeconds },
  );
}

export function registerTimeout(detail: string): Problem {
  return new Problem(
    'register-timeout',
    'The population register did not answer in time, so nothing is known about the person. Try again.',
    { detail },
  );
}

export function registerRefusal(detail: string): Problem {
  return new Problem(
    'register-refusal',
    "The population register refused this service's request. Your token is not at fault; tell the operator of this service.",
    { detail },
  );
}

export function registerNonsense(detail: string): Problem {
  return new Problem(
    'register-nonsense',
    'The population register gave an answer that cannot be trusted. Tell the operator of this service.',
    { detail },
  );
}

export function tooManyMatches(detail?: string): Problem {
  return new Problem(
    'too-many-matches',
    `The register has too many candidates for this search (at most ${LIMITS.candidates} are read, and fewer by place or from some registers). Add a full birth date or more of the name.`,
    { detail },
  );
}

export type Operation = 'read' | 'bulk' | 'search' | 'feed';
type Around = <T>(operation: Operation, call: () => Promise<T>) => Promise<T>;

/** The same gateway, with every call for persons or events made through `around`. */
export function withEachCall(gateway: Gateway<Sealed>, around: Around): Gateway<Sealed> {
  const { feed, match } = gateway;
  return {
    source: gateway.source,
    access: gateway.access,
    searchedAddresses: gateway.searchedAddresses,
    searchLimits: gateway.searchLimits,
    callsToSearch: gateway.callsToSearch?.bind(gateway),
    mostHitsByPlace: gateway.mostHitsByPlace,
    read: (number, parts) => around('read', () => gateway.read(number, parts)),
    readMany: (numbers, parts) => around('bulk', () => gateway.readMany(numbers, parts)),
    search: (criteria, parts) => around('search', () => gateway.search(criteria, parts)),
    match: match && {
      finds: match.finds,
      takesNameAlone: match.takesNameAlone,
      mostHitsByPlace: match.mostHitsByPlace,
      callsFor: (questions) => match.callsFor(questions),
      ask: (questions, parts) => around('search', () => match.ask(questions, parts)),
    },
    feed: feed && {
      name: feed.name,
      latest: () => around('feed', () => feed.latest()),
      after: (cursor) => around('feed', () => feed.after(cursor)),
    },
    checkConnection: () => gateway.checkConnection(),
    close: () => gateway.close?.(),
  };
}
