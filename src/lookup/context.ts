import type { Caller } from '../access/caller.js';
import type { CodeList } from '../person/codes.js';
import type { DisclosedPerson } from '../person/disclosed-person.js';
import type { IdStore } from './id-store.js';

/** What look-ups depend on, whoever asks. The gateway comes with the request, since it depends on the organisation. */
export interface Lookups {
  readonly ids: IdStore;
  readonly bulkTimeoutMs: number;
  /** The least time that a search by place takes. */
  readonly placeSearchMs: number;
  readonly onUnknownCode: (list: CodeList) => void;
  /** Gets the open view of each person who is given to a caller with `person.watch`. */
  readonly onGivenToWatcher: (caller: Caller, open: readonly DisclosedPerson[]) => Promise<void>;
}
