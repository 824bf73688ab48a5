import { nowInSeconds } from '../common/jwt.js';
import { specOf, type Caller } from '../helseid/callers.js';
import { TOKEN_SECONDS } from '../helseid/claims.js';
import { makeProof, proofKey, type ProofKey } from '../helseid/dpop.js';
import type { HelseId } from '../helseid/helseid.js';
import { withoutTrailingSlash } from './addresses.js';

/**
 * A `fetch` that adds a caller's token. Besides a URL or a Request, it takes a path such as
 * `/fhir/Person/_search`.
 */
export type CallerFetch = (input: string | URL | Request, init?: RequestInit) => Promise<Response>;

export interface Target {
  /** Where the service listens. */
  url: string;
  /** Its `PUBLIC_URL`, which links and proofs name. */
  publicUrl: string;
  bearer: boolean;
}

interface Session {
  kid: string;
  renewAt: number;
  credentials: Promise<{ accessToken: string; key: ProofKey }>;
}

/** A Request cannot be given another URL, so it is taken apart. Its body stays unread if `overrides` has one. */
async function initOf(request: Request, overrides: RequestInit = {}): Promise<RequestInit> {
  const { method, signal, redirect, integrity, keepalive } = request;
  const body = overrides.body ?? (request.body && (await request.arrayBuffer()));
  return { method, headers: [...request.headers], signal, redirect, integrity, keepalive, body };
}

const withoutUndefined = (init: RequestInit): RequestInit =>
  Object.fromEntries(Object.entries(init).filter(([, value]) => value !== undefined));

/** The token goes to the service alone, so any other URL is refused. */
function pathOf(given: string, bases: string[]): string {
  if (given.startsWith('/')) return given;
  const href = URL.parse(given)?.href ?? '';
  const base = bases.map((each) => new URL(`${each}/`).href).find((each) => href.startsWith(each));
  if (base === undefined)
    throw new TypeError(`Give a path that starts with "/", or a URL under ${bases[0]}.`);
  return href.slice(base.length - 1);
}

/** Keeps one token for as long as it lasts, as a real client must, and makes a proof for each request. */
export function callerFetch(helseId: HelseId, caller: Caller, target: Target): CallerFetch {
  const spec = specOf(caller);
  const url = withoutTrailingSlash(target.url);
  const publicUrl = withoutTrailingSlash(target.publicUrl);
  let session: Session | undefined;

  async function signIn(): Session['credentials'] {
    const key = await proofKey();
    const isUnbound = target.bearer || (spec.claims && 'cnf' in spec.claims);
    const claims = { ...(!isUnbound && { cnf: { jkt: key.jkt } }), ...helseId.claimsFor(spec) };
    return { key, accessToken: await helseId.signToken(claims) };
  }

  return async (input, overrides) => {
    // Like fetch, it takes a Request in either place, and one from another copy of undici.
    const isRequest = typeof input === 'object' && 'url' in input;
    const own = overrides instanceof Request ? await initOf(overrides) : (overrides ?? {});
    const init = isRequest ? { ...(await initOf(input, own)), ...withoutUndefined(own) } : own;
    const path = pathOf(isRequest ? input.url : String(input), [publicUrl, url]);

    const { kid } = helseId.signingKey;
    if (session?.kid !== kid || nowInSeconds() > session.renewAt) {
      session = { kid, renewAt: nowInSeconds() + TOKEN_SECONDS / 2, credentials: signIn() };
    }
    const { accessToken, key } = await session.credentials;

    const method = init.method?.toUpperCase() ?? 'GET';
    const headers = new Headers(init.headers);
    if (!headers.has('authorization')) {
      headers.set('authorization', `${target.bearer ? 'Bearer' : 'DPoP'} ${accessToken}`);
    }
    if (!target.bearer && !headers.has('dpop')) {
      headers.set('dpop', makeProof(key, { method, url: new URL(publicUrl + path).href, accessToken }));
    }
    return fetch(url + path, { ...init, method, headers });
  };
}
