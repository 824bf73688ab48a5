/**
 * HelseID's signing keys, found through discovery. A token's own `jwk`, `jku` and `x5u` are ignored, since a
 * forger could set them.
 */
import { createLocalJWKSet, type JWTVerifyGetKey } from 'jose';
import { z } from 'zod';
import { singleFlight } from '../../platform/concurrency.js';
import { createHttpClient, parseJson } from '../../platform/http/client.js';
import type { OutgoingProxy } from '../../platform/http/proxy.js';
import { errorCode, Problem } from '../../platform/problem.js';
import { isSafeUrl } from '../../platform/safe-url.js';
import { startStopwatch, type Stopwatch } from '../../platform/stopwatch.js';

const FRESH_MS = 10 * 60_000;
/**
 * How long we go on using known keys while HelseID is down. The limit exists because a key may be withdrawn.
 */
const USABLE_MS = 4 * 60 * 60_000;
const TIMEOUT_MS = 5000;
const MAX_BYTES = 1024 * 1024;

export interface KeySet {
  readonly find: JWTVerifyGetKey;
  readonly kids: ReadonlySet<unknown>;
  readonly age: Stopwatch;
}

export interface IssuerKeys {
  /** Returns the same object until the keys are fetched again, so callers can tell when they have changed. */
  current(): Promise<KeySet>;
  /** Fetches again for a key that is not known, though not more often than the cool-down allows. */
  holding(kid: unknown): Promise<KeySet>;
}

const discovery = z.object({ issuer: z.string(), jwks_uri: z.string().refine(isSafeUrl) });
const jwks = z.object({
  keys: z.array(z.looseObject({ kty: z.string(), kid: z.string().optional() })).min(1),
});

function unavailable(detail: string): Problem {
  const text =
    "HelseID's signing keys cannot be fetched, so your token cannot be checked. Try again shortly.";
  return new Problem('helseid-unavailable', text, { detail, retryAfterSeconds: 5 });
}

async function getJson<T>(
  url: string,
  schema: z.ZodType<T>,
  what: string,
  proxy: OutgoingProxy | undefined,
): Promise<{ body: T; date: unknown }> {
  // Keys are fetched minutes apart, so no connection is kept.
  const client = createHttpClient({ maxBytes: MAX_BYTES, proxy });
  const answer = await client
    .send({ method: 'GET', url }, AbortSignal.timeout(TIMEOUT_MS))
    .catch((error: unknown) =>
      Promise.reject(unavailable(`${what} could not be fetched: ${errorCode(error)}`)),
    )
    .finally(() => client.close());
  const body = answer.status === 200 ? schema.safeParse(parseJson(answer.text)).data : undefined;
  if (body === undefined) throw unavailable(`${what} is unreadable (status ${answer.status})`);
  return { body, date: answer.headers.date };
}

/** `issuerTime` is the issuer's own clock, to the second, and `fetchedAt` is ours. */
export async function fetchKeySet(
  issuer: string,
  proxy: OutgoingProxy | undefined,
): Promise<KeySet & { issuerTime: number; fetchedAt: number }> {
  const url = `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
  const { body: document } = await getJson(url, discovery, "HelseID's discovery document", proxy);
  if (document.issuer !== issuer) throw unavailable("HelseID's discovery document names another issuer");
  const { body, date } = await getJson(document.jwks_uri, jwks, "HelseID's key set", proxy);
  return {
    find: createLocalJWKSet(body),
    kids: new Set(body.keys.map(({ kid }) => kid)),
    age: startStopwatch(),
    fetchedAt: Date.now(),
    issuerTime: Date.parse(String(date)),
  };
}

export function createIssuerKeys(
  issuer: string,
  cooldownMs: number,
  onFailure: (problem: Problem) => void,
  proxy?: OutgoingProxy,
): IssuerKeys {
  let held: KeySet | undefined;
  let failure: { problem: Problem; age: Stopwatch } | undefined;
  /** The last fetch that an unknown key caused. */
  let seeking: Promise<void> | undefined;
  let sinceSought: Stopwatch = () => Infinity;

  const refresh = singleFlight(async () => {
    if (failure && failure.age() < Math.min(cooldownMs, TIMEOUT_MS)) return;
    try {
      held = await fetchKeySet(issuer, proxy);
      failure = undefined;
    } catch (error) {
      failure = {
        problem: error instanceof Problem ? error : unavailable(errorCode(error)),
        age: startStopwatch(),
      };
      onFailure(failure.problem);
    }
  });

  const age = (): number => held?.age() ?? Infinity;

  async function current(): Promise<KeySet> {
    if (age() >= FRESH_MS) {
      // Once HelseID is known to be down, callers with a known key do not wait for each new attempt.
      if (failure && age() < USABLE_MS) void refresh();
      else await refresh();
    }
    if (held && age() < USABLE_MS) return held;
    throw failure?.problem ?? unavailable('no keys');
  }

  async function holding(kid: unknown): Promise<KeySet> {
    const known = await current();
    if (kid === undefined || known.kids.has(kid)) return known;
    if (sinceSought() >= cooldownMs) {
      sinceSought = startStopwatch();
      seeking = refresh();
    }
    await seeking;
    // While HelseID is down, an unknown key gives 503 and not 401, since it may be a new key that we cannot
    // fetch.
    if (failure) {
      await refresh();
      if (failure) throw failure.problem;
    }
    return current();
  }

  return { current, holding };
}
