/** The one place that says what an organisation may do, how much, and through which agreement with a register. */
import type { Sealed } from '../disclosure/seal.js';
import type { Gateway } from '../gateways/gateway.js';
import { SCOPES, type Scope } from './caller.js';

export interface Entitlement {
  /** A ceiling. A caller has the scopes that are both in their token and here. */
  readonly rights: ReadonlySet<Scope>;
  /** For each of the organisation's clients. 0 is no limit. */
  readonly ratePerMinute: number;
  readonly gateway: Gateway<Sealed>;
}

/**
 * Also answers for an organisation that it does not know, and for none. The answer can change while the service
 * runs, so ask again for each piece of work.
 */
export type EntitlementOf = (organisation: string | undefined) => Entitlement;

/** An entry of the organisations file, with the file's defaults filled in. */
export interface Organisation {
  readonly number: string;
  readonly name?: string;
  readonly rights: readonly Scope[];
  /** In place of the service's own limit. */
  readonly ratePerMinute?: number;
  /** The register is asked in this organisation's name. */
  readonly onBehalf: boolean;
  /** The identity numbers of its privacy officers. */
  readonly officers: readonly string[];
  /** Names for the sub-units that its tokens have in `orgnr_child`. */
  readonly units?: readonly { readonly number: string; readonly name?: string }[];
}

/** Who may use the service, at one moment. */
export interface Directory {
  readonly entitlementOf: EntitlementOf;
  /** What the organisations file says of one organisation. */
  readonly entryOf: (organisation: string) => Organisation | undefined;
  /** The organisations whose log this person may open: they are an officer there, and it has `audit.read`. */
  readonly officerAt: (identityNumber: string) => Organisation[];
}

/** What an organisation gets unless its entry says otherwise. */
type Usual = Omit<Entitlement, 'rights'>;

/** Provisioning is open to every organisation, since it decides for itself who has access to an instance. */
const RIGHTS_OF_ANYONE: ReadonlySet<Scope> = new Set(['sfm.provision']);

/** Gives every right to the `allowed` organisations, and the same limit and gateway to all. */
export function sameForAll(allowed: ReadonlySet<string> | '*', usual: Usual): Directory {
  const listed: Entitlement = { ...usual, rights: new Set(SCOPES) };
  const unlisted: Entitlement = { ...usual, rights: RIGHTS_OF_ANYONE };
  return {
    entitlementOf: (organisation) =>
      organisation !== undefined && (allowed === '*' || allowed.has(organisation)) ? listed : unlisted,
    entryOf: () => undefined,
    officerAt: () => [],
  };
}

/** `gatewayOf` gives the register as it is asked in an organisation's name. It is called only when that is needed. */
export function directoryOf(
  organisations: readonly Organisation[],
  usual: Usual,
  gatewayOf: (organisation: string) => Gateway<Sealed>,
): Directory {
  const entries = new Map(organisations.map((entry) => [entry.number, entry]));
  const unlisted: Entitlement = { ...usual, rights: RIGHTS_OF_ANYONE };
  return {
    entitlementOf(organisation) {
      const entry = entries.get(organisation ?? '');
      if (entry === undefined) return unlisted;
      return {
        rights: new Set([...entry.rights, ...RIGHTS_OF_ANYONE]),
        ratePerMinute: entry.ratePerMinute ?? usual.ratePerMinute,
        gateway: entry.onBehalf ? gatewayOf(entry.number) : usual.gateway,
      };
    },
    entryOf: (organisation) => entries.get(organisation),
    officerAt: (identityNumber) =>
      organisations.filter(
        ({ officers, rights }) => officers.includes(identityNumber) && rights.includes('audit.read'),
      ),
  };
}
