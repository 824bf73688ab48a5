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

/** A Request cannot be given another URL, so it is taken apart. */
async function initOf(request: Request): Promise<RequestInit> {
  const { method, headers, signal, redirect } = request;
  return { method, headers, signal, redirect, body: request.body && (await request.arrayBuffer()) };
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

  return async (input, overrides = {}) => {
    const given = input instanceof Request ? input.url : String(input);
    const init = input instanceof Request ? await initOf(new Request(input, overrides)) : overrides;
    const base = [publicUrl, url, ''].find((prefix) => given.startsWith(`${prefix}/`));
    if (base === undefined) throw new Error(`Give a path that starts with "/", or a URL under ${publicUrl}.`);
    const path = given.slice(base.length);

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
