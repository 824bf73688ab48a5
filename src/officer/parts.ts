/** What the officer's page depends on. */
import type { Capacity } from '../access/capacity.js';
import type { Directory } from '../access/organisations.js';
import type { OpenAllowance } from '../access/rate-limit.js';
import type { RationOf } from '../access/refusal-ration.js';
import type { Lookups } from '../lookup/context.js';
import type { WayOut } from '../lookup/release.js';
import type { NumberRules } from '../person/identity-number.js';
import type { Cursors } from '../platform/database/cursors.js';
import type { Store } from '../platform/database/store.js';
import type { KeyRing } from '../platform/service-keys.js';
import type { HelseIdLogin } from './login/helseid.js';
import type { Sessions } from './login/sessions.js';
import type { Summary } from './summary/keeper.js';

export interface Limits {
  readonly openAllowance: OpenAllowance;
  readonly capacity: Capacity;
  readonly rationOf: RationOf;
}

/** The fields of a form or a query. */
export type Fields = Readonly<Partial<Record<string, string>>>;

export interface OfficerParts extends WayOut, Limits {
  /** Where browsers reach the page, such as `https://register.example.no/officer`. */
  readonly url: URL;
  /** The page's own identity at HelseID, under which its views are recorded. */
  readonly client: { readonly issuer: string; readonly clientId: string };
  readonly helseId: HelseIdLogin;
  readonly sessions: Sessions;
  /** What was typed into a form. The page that answers it is then a plain link, with no number in it. */
  readonly forms: Cursors<Fields>;
  readonly organisations: Directory;
  readonly store: Store;
  readonly lookups: Lookups;
  readonly numbers: NumberRules;
  readonly auditKeys: KeyRing;
  readonly summary: Summary;
}
