import type { MockRequest, Reply } from '../common/http.js';
import { InputError } from '../common/input.js';
import { nowInSeconds } from '../common/jwt.js';
import type { User } from './claims.js';
import { PATHS } from './discovery.js';
import { formPostPage, loginPage, redirect, refusalPage, withQuery } from './login-pages.js';
import { userOf } from './login-users.js';
import { CODE_SECONDS, SESSION_SECONDS, type LoginRequest, type Session } from './logins.js';
import type { Provider } from './provider.js';
import { sessionIdIn, withSessionCookie } from './session-cookie.js';

type Outcome = (Session & { sid: string }) | 'access_denied' | 'login_required';

interface Pending {
  request: LoginRequest;
  /** Uses the request up, and gives the parameters that go back to the client. */
  finish(outcome: Outcome): Record<string, string>;
}

/** The authorization endpoint. GET shows the login page, which posts the choice back to the same URL. */
export function authorize(provider: Provider, incoming: MockRequest): Reply {
  const form = new URLSearchParams(incoming.body);
  try {
    const parameters = new URLSearchParams([...incoming.url.searchParams, ...form]);
    const pending = pendingLogin(provider, parameters);
    const { request } = pending;
    const answer = (outcome: Outcome): Reply =>
      request.responseMode === 'form_post'
        ? formPostPage(request.redirectUri, pending.finish(outcome))
        : redirect(withQuery(request.redirectUri, pending.finish(outcome)));

    if (form.has('cancel')) return answer('access_denied');
    const user = chosenIn(form);
    if (user) {
      const session = startSession(provider, user);
      return withSessionCookie(answer(session), incoming, session.sid);
    }

    const sid = sessionIdIn(incoming);
    const session = provider.logins.sessions.get(sid);
    if (sid && session && isGoodEnough(session, request)) return answer({ ...session, sid });
    if (request.prompts.includes('none')) return answer('login_required');
    const target = { client_id: request.clientId, request_uri: parameters.get('request_uri') ?? '' };
    return loginPage(withQuery(provider.issuer + PATHS.authorize, target), request);
  } catch (error) {
    // The browser stays here, since without a sound request there is no redirect URI to trust.
    if (error instanceof InputError) return refusalPage(error.message);
    throw error;
  }
}

/** The same without a browser. No user means that the login is cancelled. */
export function answerLogin(provider: Provider, given: string | URL, user: User | undefined): URL {
  const url = URL.parse(String(given));
  const endpoint = provider.issuer + PATHS.authorize;
  if (!url || url.origin + url.pathname !== endpoint)
    throw new InputError(`The URL must begin with ${endpoint}.`);
  const pending = pendingLogin(provider, url.searchParams);
  return withQuery(
    pending.request.redirectUri,
    pending.finish(user ? startSession(provider, user) : 'access_denied'),
  );
}

function pendingLogin({ issuer, logins }: Provider, parameters: URLSearchParams): Pending {
  const handle = parameters.get('request_uri');
  if (!handle) {
    throw new InputError(`There is no request_uri. The client must first push its request to ${PATHS.par}.`);
  }
  const request = logins.requests.get(handle);
  if (!request) {
    throw new InputError(
      'The request_uri is unknown, used or expired. Start the login again from the application.',
    );
  }
  if (parameters.get('client_id') !== request.clientId) {
    throw new InputError('client_id must be that of the client that pushed the request.');
  }
  return {
    request,
    finish(outcome) {
      logins.requests.delete(handle);
      return {
        ...(typeof outcome === 'string'
          ? { error: outcome }
          : { code: logins.codes.add({ ...outcome, request }, CODE_SECONDS) }),
        ...(request.state !== undefined && { state: request.state }),
        iss: issuer,
      };
    },
  };
}

function chosenIn(form: URLSearchParams): User | undefined {
  const name = form.get('user');
  if (name !== null) return userOf(name);
  const pid = form.get('pid')?.replace(/\s/g, '');
  if (pid === undefined) return undefined;
  if (!/^\d{11}$/.test(pid))
    throw new InputError('A fødselsnummer or D-nummer has 11 digits. Go back and correct it.');
  return { pid, name: form.get('name')?.trim() || undefined, securityLevel: form.get('securityLevel') ?? 4 };
}

function startSession({ logins }: Provider, user: User): Session & { sid: string } {
  const session = { user, authTime: nowInSeconds() };
  return { ...session, sid: logins.sessions.add(session, SESSION_SECONDS) };
}

/** Whether an earlier login in this browser will do, so that the user sees no page. */
function isGoodEnough({ authTime }: Session, { prompts, maxAge = Infinity }: LoginRequest): boolean {
  return (
    !prompts.includes('login') && !prompts.includes('select_account') && nowInSeconds() - authTime < maxAge
  );
}
