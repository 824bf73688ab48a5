/** `freg-fhir/testing`: a population register to test against. See docs/testing-kit.md. */

export { startSandbox, type SandboxOptions } from '../sandbox/sandbox.js';
export type { Sandbox } from '../sandbox/running-sandbox.js';
export type { FeedWait } from '../sandbox/feed-wait.js';
export { startMocks, type MockOptions, type Mocks } from '../sandbox/mocks.js';
export { nockRegister, type NockedRegister, type NockOptions } from './nock.js';
export type { CallerFetch } from '../sandbox/caller-fetch.js';

export { cast, type CastName } from '../persons/cast.js';
export type { CastMember } from '../persons/cast/member.js';
export { buildPerson, type PersonSpec } from '../persons/builder.js';
export { buildFamily, type FamilySpec } from '../persons/family.js';
export { readPersons, type ReadOptions } from '../persons/files/read.js';
export { generatePersons, type GenerateOptions } from '../persons/generate.js';
export { syntheticNumber, type NumberSpec } from '../persons/numbers.js';
export { numberOf, type Entry, type PersonDocument } from '../persons/document.js';
export type { AddressSpec, Protection } from '../persons/entries.js';

export type { Quirks, Register } from '../register/register.js';
export type { RegisterCall } from '../register/call-log.js';
export type { Fault, FaultSpec } from '../register/faults.js';
export type { EventsSpec, FeedSwitches } from '../register/feed.js';
export type { Birth } from '../register/births.js';
export type { LifeEvent } from '../register/life-events.js';

export { callers, type Caller, type CallerName } from '../helseid/callers.js';
export { organisations, type CallerSpec } from '../helseid/claims.js';
export { makeProof, proofKey, type ProofKey } from '../helseid/dpop.js';
export type { HelseIdClient } from '../helseid/clients.js';
export { loginUsers, type LoginUser } from '../helseid/login-users.js';
export type { HelseId } from '../helseid/helseid.js';
export type { Maskinporten, MaskinportenClient } from '../maskinporten/maskinporten.js';
