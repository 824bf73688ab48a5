/** What the package exports: starting the service, and all that a gateway of your own needs. */
export { createService, startService, type RunningService, type ServiceOptions } from './app/start.js';
export type { FeedProgress, Service } from './app/service.js';
export { SettingsError } from './app/settings/environment.js';

export { SealedPerson } from './disclosure/seal.js';
export type { RegisterAccess } from './disclosure/viewer.js';
export type { AddressKind } from './person/address-record.js';
export type { DayRange } from './platform/day-range.js';
export { LIMITS } from './platform/limits.js';
export type { Part, PersonRecord } from './person/person-record.js';
export type { NameCriterion, RegisterCriteria } from './person/query.js';
export type { EventHint, Feed, FeedEvent, FeedPage } from './gateways/feed.js';
export {
  registerNonsense,
  registerRefusal,
  registerTimeout,
  registerUnavailable,
  tooManyMatches,
  type Gateway,
} from './gateways/gateway.js';
export type { Finding, MatchSearch } from './gateways/match-search.js';
export type { Question } from './person/match/question.js';
export { likelySpellings, type Spelling } from './gateways/spellings.js';
