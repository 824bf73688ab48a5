import type { NumberRules } from '../../person/identity-number.js';
import type { Lookups } from '../../lookup/context.js';
import type { Store } from '../../platform/database/store.js';

/** What provisioning depends on. */
export interface Provisioning {
  readonly store: Store;
  readonly lookups: Lookups;
  /** The API's public URL, without a trailing slash. */
  readonly base: string;
  readonly numbers: NumberRules;
  /** Who may create instances. */
  readonly suppliers: ReadonlySet<string> | '*';
  /** Whether an update must say which version it was made from. */
  readonly requiresIfMatch: boolean;
}
