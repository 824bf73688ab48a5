/** What the package exports: starting the service, and all that a gateway of your own needs. */
export { createService, startService, type RunningService, type ServiceOptions } from './start.js';
export type { Service } from './service.js';
export { SettingsError } from './settings/reader.js';

export { SealedPerson } from './disclosure/sealed-person.js';
export type { RegisterAccess } from './disclosure/viewer.js';
export type { AddressKind } from './domain/address-record.js';
export type { DayRange } from './domain/day-range.js';
export { LIMITS } from './domain/limits.js';
export type { Part, PersonRecord } from './domain/person-record.js';
export type { NameCriterion, RegisterCriteria } from './domain/query.js';
export {
  registerNonsense,
  registerRefusal,
  registerTimeout,
  registerUnavailable,
  tooManyMatches,
  type Gateway,
} from './gateways/gateway.js';
export { likelySpellings, type Spelling } from './gateways/spellings.js';
