import { compactVerify, createLocalJWKSet, decodeJwt } from 'jose';
import type { MockRequest, Reply } from '../common/http.js';
import type { Client } from './clients.js';
import { confirmLogoutPage, loggedOutPage, redirect, refusalPage, withQuery } from './login-pages.js';
import type { Provider } from './provider.js';
import { sessionIdIn } from './session-cookie.js';

/** Log-out (OpenID Connect RP-Initiated Logout). Only an ID token spares the user the question and leads back. */
export async function endSession(provider: Provider, request: MockRequest): Promise<Reply> {
  const { sessions } = provider.logins;
  const form = new URLSearchParams(request.body);
  const parameters = request.method === 'POST' ? form : request.url.searchParams;
  const idToken = parameters.get('id_token_hint');
  if (idToken === null) {
    if (!form.has('confirm')) return confirmLogoutPage();
    sessions.delete(sessionIdIn(request));
    return loggedOutPage();
  }

  const login = await loginBehind(provider, idToken).catch(() => undefined);
  if (!login) return refusalPage('id_token_hint is not an ID token from this issuer.');
  const back = parameters.get('post_logout_redirect_uri');
  if (back !== null && !login.client.postLogoutRedirectUris?.includes(back)) {
    return refusalPage(
      "post_logout_redirect_uri must be exactly one of the client's postLogoutRedirectUris.",
    );
  }
  sessions.delete(login.sid);
  const state = parameters.get('state');
  return back === null ? loggedOutPage() : redirect(withQuery(back, state === null ? {} : { state }));
}

/** An ID token has usually expired by log-out, so its times are not checked. */
async function loginBehind(
  provider: Provider,
  idToken: string,
): Promise<{ client: Client; sid: string } | undefined> {
  await compactVerify(idToken, createLocalJWKSet(provider.keys()));
  const { aud, sid } = decodeJwt(idToken);
  const client = provider.clients.find(String(aud));
  return client && { client, sid: String(sid) };
}
