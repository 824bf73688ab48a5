/**
 * Bounds the work that is under way, for each organisation and in all. Requests of different sizes have lanes of
 * their own, so that a look-up never waits behind a list. A lane is chosen by what the request asks for and never by
 * what the register holds, since a caller can tell whether they were made to wait.
 */
import { bulkhead, BulkheadRejectedError, type BulkheadPolicy } from 'cockatiel';
import { LRUCache } from 'lru-cache';
import type { Sealed } from '../disclosure/seal.js';
import { withEachCall, type Gateway } from '../gateways/gateway.js';
import { sleep } from '../platform/concurrency.js';
import { Problem } from '../platform/problem.js';

const MB = 1024 * 1024;

/**
 * `upTo` is the most resources that a request in the lane may hold. `own` and `all` are how many may run and how many
 * more may wait, for one organisation and in all. Every request is in the first lane, also while it is in another.
 */
const LANES = {
  small: { upTo: 20, own: [32, 256], all: [1024, 0] },
  medium: { upTo: 100, own: [3, 12], all: [9, 256] },
  large: { upTo: Infinity, own: [1, 4], all: [2, 64] },
} as const;

type Lane = keyof typeof LANES;
type Bulkheads = Record<Lane, BulkheadPolicy>;

/** An organisation's further register calls wait. One request can make many, and all share REGISTRY_MAX_CONCURRENT. */
const OWN_REGISTER_CALLS = 32;

/** Answers that have not been read stay in memory. Past these amounts, only small requests are taken. */
const UNREAD_BYTES = { own: 16 * MB, all: 96 * MB };
/** An organisation with this much unread is refused its small requests too. */
const MOST_UNREAD_BYTES = 48 * MB;

/** After this many 429s in a second, each further one is held for a second. That slows a loop that retries at once. */
const PROMPT_REFUSALS = 20;
const REFUSAL_PAUSE_MS = 1000;

interface Usage {
  readonly lanes: Bulkheads;
  readonly registerCalls: BulkheadPolicy;
  unreadBytes: number;
}

/** One request's share. */
export interface Share {
  /** Waits for a place among the requests that hold this many resources, or rejects with a 429 or 503. */
  enter(resources: number): Promise<void>;
  /** The gateway, with each call made when the organisation's turn comes. `beforeCall` can stop it by throwing. */
  inTurns(gateway: Gateway<Sealed>, beforeCall: () => void): Gateway<Sealed>;
  /** Gives the places back. The answer's bytes count as unread until `read` resolves. */
  leave(unread?: { readonly bytes: number; readonly read: Promise<void> }): void;
}

export interface Capacity {
  shareOf(organisation: string): Share;
  /** Await this before answering 429. */
  paceRefusal(organisation: string | undefined, clientId: string): Promise<void>;
}

function usageOf(who: 'own' | 'all'): Usage {
  const of = (lane: Lane): BulkheadPolicy => bulkhead(LANES[lane][who][0], LANES[lane][who][1]);
  return {
    lanes: { small: of('small'), medium: of('medium'), large: of('large') },
    registerCalls: bulkhead(OWN_REGISTER_CALLS, Infinity),
    unreadBytes: 0,
  };
}

function tooMuchAtOnce(text: string): Problem {
  return new Problem('too-much-at-once', text, { retryAfterSeconds: 1 });
}

function overloaded(): Problem {
  return new Problem('overloaded', 'This service has too much under way. Try again shortly.', {
    retryAfterSeconds: 5,
  });
}

/** Resolves, when a place is free, with the function that gives it back. */
function takePlace(lane: BulkheadPolicy, refusal: () => Problem): Promise<() => void> {
  return new Promise((resolve, reject) => {
    lane
      .execute(() => new Promise<void>((giveBack) => resolve(giveBack)))
      .catch((error: Error) => reject(error instanceof BulkheadRejectedError ? refusal() : error));
  });
}

function checkUnread(lane: Lane, own: Usage, all: Usage): void {
  if (own.unreadBytes >= (lane === 'small' ? MOST_UNREAD_BYTES : UNREAD_BYTES.own))
    throw tooMuchAtOnce(
      'Your organisation has large answers that it has not read. Read or close them first.',
    );
  if (lane !== 'small' && all.unreadBytes >= UNREAD_BYTES.all) throw overloaded();
}

function createShare(own: Usage, all: Usage): Share {
  const places: (() => void)[] = [];
  let room = -1;
  return {
    async enter(resources) {
      const lane =
        resources <= LANES.small.upTo ? 'small' : resources <= LANES.medium.upTo ? 'medium' : 'large';
      // Lanes are entered from small to large only, so two requests never wait for each other's place.
      if (resources <= room) return;
      room = LANES[lane].upTo;
      const text = `Your organisation has too many ${lane} requests under way. Wait for some to be answered.`;
      // The organisation's own place comes first, so that it never has more than its share in the common line.
      places.push(await takePlace(own.lanes[lane], () => tooMuchAtOnce(text)));
      places.push(await takePlace(all.lanes[lane], overloaded));
      checkUnread(lane, own, all);
    },
    inTurns: (gateway, beforeCall) =>
      withEachCall(gateway, (_, call) =>
        own.registerCalls.execute(() => {
          beforeCall();
          return call();
        }),
      ),
    leave(unread) {
      if (unread) {
        for (const usage of [own, all]) {
          usage.unreadBytes += unread.bytes;
          void unread.read.then(() => (usage.unreadBytes -= unread.bytes));
        }
      }
      for (const giveBack of places.splice(0)) giveBack();
    },
  };
}

export function createCapacity(): Capacity {
  const all = usageOf('all');
  const organisations = new LRUCache<string, Usage>({ max: 10_000, memoMethod: () => usageOf('own') });
  const refusals = new LRUCache<string, { count: number }>({
    max: 10_000,
    ttl: 1000,
    memoMethod: () => ({ count: 0 }),
  });
  return {
    shareOf: (organisation) => createShare(organisations.memo(organisation), all),
    async paceRefusal(organisation, clientId) {
      if (++refusals.memo(`${organisation} ${clientId}`).count > PROMPT_REFUSALS)
        await sleep(REFUSAL_PAUSE_MS);
    },
  };
}
