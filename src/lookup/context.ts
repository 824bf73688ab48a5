import type { RelationsWanted } from '../disclosure/policy.js';
import type { CodeList } from '../domain/codes.js';
import { Problem } from '../domain/problem.js';
import type { Gateway } from '../gateways/gateway.js';
import type { LastingIds } from '../store/lasting-ids.js';
import { RegisterView } from './register.js';
import type { Visit } from './visit.js';

/** What look-ups depend on. */
export interface Lookups {
  readonly gateway: Gateway;
  readonly personIds: LastingIds;
  readonly relationIds: LastingIds;
  readonly onUnknownCode: (list: CodeList) => void;
}

export function viewFor(
  { gateway, onUnknownCode }: Lookups,
  { caller }: Visit,
  relations: RelationsWanted,
): RegisterView {
  if (relations !== 'none' && !gateway.access.confidentialParts) {
    throw new Problem(
      'not-implemented',
      'relations-unavailable',
      "This service's access to the register includes no relatives, so it cannot tell whether there are any. Ask its operator.",
    );
  }
  return new RegisterView(gateway, caller, relations, onUnknownCode);
}
