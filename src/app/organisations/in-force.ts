/** The organisations that are in force now, each with its way to the register. */
import { bulkhead } from 'cockatiel';
import {
  directoryOf,
  sameForAll,
  type Directory,
  type Entitlement,
  type Organisation,
} from '../../access/organisations.js';
import type { Gateway } from '../../gateways/gateway.js';
import { guarded } from '../../gateways/guarded.js';
import type { Monitor } from '../monitor.js';
import type { Settings } from '../settings/settings.js';
import { readOrganisations } from './file.js';
import type { FileRules } from './schema.js';

/** Each of its methods answers by what is in force when it is called. */
export interface Organisations extends Directory {
  /** The register in the service's own name. */
  readonly gateway: Entitlement['gateway'];
  readonly rules: FileRules;
  /** What the file said at the start. Absent without a file. */
  readonly initial?: readonly Organisation[];
  putInForce(entries: readonly Organisation[]): void;
}

/** Throws a `SettingsError` if there is a file and it is bad. */
export function openOrganisations(settings: Settings, register: Gateway, monitor: Monitor): Organisations {
  const { maxConcurrent, breakerPauseMs, ratePerMinute, organisationsFile, auth } = settings;
  const guards = { cap: bulkhead(maxConcurrent, 0), breakerPauseMs, onCall: monitor.onRegisterCall };
  const usual = { ratePerMinute, gateway: guarded(register, guards) };
  const rules = { numbers: auth.numbers, canActOnBehalf: register.onBehalfOf !== undefined };

  // A gateway holds its tokens, connections and breakers, so none of those is shared between two names.
  // It outlives a change of the file, which then costs no new tokens.
  const gateways = new Map<string, Entitlement['gateway']>();
  function gatewayOf(organisation: string): Entitlement['gateway'] {
    let gateway = gateways.get(organisation);
    if (gateway === undefined) {
      if (register.onBehalfOf === undefined) throw new TypeError('The gateway has no onBehalfOf');
      gateway = guarded(register.onBehalfOf(organisation), { ...guards, onCall: monitor.onDelegatedCall });
      gateways.set(organisation, gateway);
    }
    return gateway;
  }

  const initial = organisationsFile === undefined ? undefined : readOrganisations(organisationsFile, rules);
  let directory = initial
    ? directoryOf(initial, usual, gatewayOf)
    : sameForAll(settings.organisations, usual);
  return {
    entitlementOf: (organisation) => directory.entitlementOf(organisation),
    entryOf: (organisation) => directory.entryOf(organisation),
    officerAt: (identityNumber) => directory.officerAt(identityNumber),
    gateway: usual.gateway,
    rules,
    initial,
    putInForce(entries) {
      directory = directoryOf(entries, usual, gatewayOf);
    },
  };
}
