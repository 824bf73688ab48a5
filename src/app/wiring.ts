/** The parts that `serve` and the operator's commands share, wired once. */
import type { Entitlement, EntitlementOf } from '../access/organisations.js';
import type { Provisioning } from '../api/sfm/context.js';
import { SFM_PATH } from '../api/sfm/resources.js';
import { createAuditLog } from '../audit/audit-log.js';
import type { Gateway } from '../gateways/gateway.js';
import { createIdStore } from '../lookup/id-store.js';
import type { WayOut } from '../lookup/release.js';
import type { Store } from '../platform/database/store.js';
import { keyRing, type KeyRing } from '../platform/service-keys.js';
import type { Watch } from '../watch/context.js';
import { createFingerprints } from '../watch/fingerprint.js';
import { noteLookUp } from '../watch/given.js';
import type { Monitor } from './monitor.js';
import { openOrganisations, type Organisations } from './organisations/in-force.js';
import type { Settings } from './settings/settings.js';

export interface Core extends Provisioning, WayOut {
  readonly organisations: Organisations;
  readonly entitlementOf: EntitlementOf;
  /** The register in the service's own name, for work that is no organisation's. */
  readonly gateway: Entitlement['gateway'];
  readonly watch: Watch;
  readonly auditKeys: KeyRing;
}

export function wireCore(settings: Settings, store: Store, gateway: Gateway, monitor: Monitor): Core {
  const { db } = store;
  const organisations = openOrganisations(settings, gateway, monitor);
  const fingerprints = createFingerprints(keyRing(settings.serviceKeys, 'watch'));
  const watch = { store, fingerprints, pollMs: settings.feedPollMs };
  const auditKeys = keyRing(settings.serviceKeys, 'audit');
  return {
    store,
    watch,
    db,
    auditKeys,
    auditLog: createAuditLog(store, auditKeys, monitor.onAuditStored),
    organisations,
    entitlementOf: organisations.entitlementOf,
    gateway: organisations.gateway,
    lookups: {
      ids: createIdStore(db),
      bulkTimeoutMs: 3 * settings.registerTimeoutMs,
      placeSearchMs: settings.placeSearchMs,
      onUnknownCode: monitor.onUnknownCode,
      onGivenToWatcher: (caller, open) => noteLookUp(watch, caller, open),
    },
    base: settings.publicUrl + SFM_PATH,
    numbers: settings.auth.numbers,
    suppliers: settings.sfmSuppliers,
    requiresIfMatch: settings.sfmIfMatch === 'required',
  };
}
