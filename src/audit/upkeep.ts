/** Records of what is done to the log itself. They are about nobody, and no organisation sees them. */
import { randomUUID } from 'node:crypto';
import type { Store } from '../platform/database/store.js';
import type { Db } from '../platform/database/tables.js';
import type { KeyRing } from '../platform/service-keys.js';
import { createAuditLog } from './audit-log.js';
import type { RequestDetails } from './record.js';

/** Who does it, and by which command or setting. */
export type Actor = Pick<RequestDetails, 'clientId' | 'clientName' | 'decisionRef' | 'route'>;

/** `change` shares a transaction with the record, which it adds by calling `record`. Resolves when both are on disk. */
export function withUpkeepRecord(
  store: Store,
  keys: KeyRing,
  actor: Actor,
  reason: 'audit-pruned' | 'audit-key-accepted',
  change: (record: (text: string) => Promise<void>, trx: Db) => Promise<void>,
): Promise<void> {
  // The record of a prune comes when its key's last records may just have gone, so the caller checks the key first.
  const log = createAuditLog(store, keys, () => undefined, { isKeyAccepted: true });
  const details: RequestDetails = {
    ...actor,
    requestId: randomUUID(),
    interaction: reason === 'audit-pruned' ? 'delete' : 'operation',
    resourceType: 'AuditEvent',
    scopes: [],
  };
  return log.transaction((trx) =>
    change((upkeep) => log.append(details, [{ outcome: '0', reason, operatorOnly: true, upkeep }], trx), trx),
  );
}
