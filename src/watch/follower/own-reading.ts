/** Reads persons in the background, as the service's own doing. */
import type { Entitlement } from '../../access/organisations.js';
import { UNLIMITED } from '../../access/rate-limit.js';
import type { RequestContext } from '../../access/request-context.js';
import { readApart, readMembers, type Member, type Outcomes } from '../../lookup/members.js';
import { RegisterView } from '../../lookup/register.js';
import { recordOwnReading } from '../../lookup/release.js';
import { ownFacts, SERVICE_NAME } from '../own-facts.js';
import type { FollowerParts } from './context.js';

/** Each is recorded before anything is done with it, whatever it found. */
export interface OwnReader {
  members(gateway: Entitlement['gateway'], numbers: readonly string[]): Promise<Outcomes<Member>>;
  /** Fetches nothing but each person's numbers. */
  numbers(numbers: readonly string[]): Promise<Outcomes<readonly string[]>>;
}

export function createOwnReader(parts: FollowerParts, stopIfAbandoned: () => void): OwnReader {
  async function recorded<Found>(
    gateway: Entitlement['gateway'],
    reason: 'watch-reading' | 'watch-identity-check',
    read: (view: RegisterView, context: RequestContext) => Promise<Outcomes<Found>>,
  ): Promise<Outcomes<Found>> {
    const principal = { kind: 'operator', clientId: 'operator', name: SERVICE_NAME } as const;
    const facts = ownFacts({ interaction: 'operation', route: 'follow the feed' });
    const context = { principal, gateway, facts, allowance: UNLIMITED, stopIfAbandoned };
    const outcomes = await read(new RegisterView(parts.lookups, context, 'none'), context);
    const entries = [...outcomes.byNumber].map(([asked, found]) => {
      const known = facts.known.get(asked);
      const outcome = found === 'unreadable' || found === 'failed' ? '8' : '0';
      return { outcome, reason, subject: known?.number ?? asked, asked, level: known?.level } as const;
    });
    await recordOwnReading(parts, facts, entries);
    return outcomes;
  }

  return {
    members: (gateway, numbers) =>
      recorded(gateway, 'watch-reading', (view, context) => readMembers(view, context, numbers)),
    numbers: (numbers) =>
      recorded(parts.gateway, 'watch-identity-check', (view, context) =>
        readApart(context, numbers, (some) => view.numbersOf(some)),
      ),
  };
}
