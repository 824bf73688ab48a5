/** The way in and out. None of these pages shows anything from the log. */
import { LRUCache } from 'lru-cache';
import type { Login, User } from '../../access/caller.js';
import { asProblem, Problem } from '../../platform/problem.js';
import { notOfficer, requireLogin, turnAway } from '../guard.js';
import { html } from '../view/html.js';
import { loginButton, notice } from '../view/pieces.js';
import { organisationName } from '../view/record-words.js';
import { linkTo, withQuery, type Answer, type Visit } from '../visit.js';

/** To begin a login is a call to HelseID, and so is each try at finishing one. Anyone can do both. */
const LOGINS_PER_MINUTE = 60;

export async function startPage(visit: Visit): Promise<Answer> {
  const { t, parts, query } = visit;
  const login = await requireLogin(visit).catch((error: unknown) => {
    if (!(error instanceof Problem) || error.reason !== 'login-required') throw error;
  });
  if (!login) {
    const body = html`${query.left && notice('done', t('loggedOut'))}
      <p class="lead">${t('welcome')}</p>
      <p>${loginButton(visit, '')}</p>
      <p class="hint">${t('welcomeTerms')}</p>`;
    return { title: t('siteName'), body };
  }
  const links = login.organisations.map((organisation) => ({
    organisation,
    href: linkTo({ parts, organisation }, 'patient'),
  }));
  if (links.length === 1 && links[0]) return { redirect: links[0].href };
  const items = links.map(
    ({ organisation, href }) => html`<li><a href="${href}">${organisationName(visit, organisation)}</a></li>`,
  );
  return {
    title: t('chooseOrganisation'),
    body: html`<ul class="choices">
      ${items}
    </ul>`,
  };
}

/** Only a page of our own, so that a link to the login cannot send the officer elsewhere. */
function pageAfterLogin(next = ''): string {
  return /^\/\d{9}\/[\w/-]{1,60}(\?[\w=&%.:-]{1,300})?$/.test(next) ? next : '';
}

/** Gives a check that throws when an address has been through it too often. */
function limitByAddress(): (visit: Visit) => void {
  const tries = new LRUCache<string, { count: number }>({
    max: 10_000,
    ttl: 60_000,
    memoMethod: () => ({ count: 0 }),
  });
  return ({ exchange }) => {
    if (++tries.memo(exchange.request.ip ?? '').count > LOGINS_PER_MINUTE)
      throw new Problem('too-much-at-once', 'Too many logins were tried from this address.', {
        retryAfterSeconds: 60,
      });
  };
}

export function loginPage(): (visit: Visit) => Promise<Answer> {
  const countTry = limitByAddress();
  return async (visit) => {
    const { parts, query, cookies } = visit;
    countTry(visit);
    const { url, secrets } = await parts.helseId.begin();
    cookies.push(parts.sessions.hold({ ...secrets, next: pageAfterLogin(query.next) }));
    return { redirect: url };
  };
}

async function requireOfficer(visit: Visit, login: Login): Promise<User> {
  const { number, securityLevel, name, hprNumber } = login;
  if (number === undefined)
    return turnAway(visit, login, new Problem('pid-invalid', 'The login has no valid pid.'));
  // The level is checked first, so that a weak login cannot find out who is an officer.
  if (securityLevel !== '4')
    return turnAway(visit, login, new Problem('security-level', 'The login is not at level 4.'));
  if (visit.parts.organisations.officerAt(number).length === 0) return turnAway(visit, login, notOfficer());
  return { number, securityLevel, name, hprNumber };
}

export function callbackPage(): (visit: Visit) => Promise<Answer> {
  const countTry = limitByAddress();
  return async (visit) => {
    const { parts, exchange, query, cookies } = visit;
    const { pending, cookie } = parts.sessions.release(exchange.request);
    if (pending === undefined || pending.state !== query.state)
      throw new Problem('login-interrupted', 'This browser has no such login under way.');
    // A visitor can keep the cookie and send it again, so one login that was begun can be tried many times.
    countTry(visit);
    cookies.push(cookie);
    const answer = new URLSearchParams(
      exchange.query.map(([name, value]): [string, string] => [name, value]),
    );
    const login = await parts.helseId.finish(answer, pending);
    cookies.push(await parts.sessions.start(await requireOfficer(visit, login ?? {})));
    return { redirect: parts.url.pathname + pending.next };
  };
}

export async function logoutPage(visit: Visit): Promise<Answer> {
  const { sessions } = visit.parts;
  try {
    const { session } = await requireLogin(visit);
    visit.cookies.push(await sessions.end(session));
  } catch (error) {
    // The officer may leave the machine now, and the next person there must not find them logged in.
    if (asProblem(error).status >= 500) visit.cookies.push(sessions.forget());
    throw error;
  }
  return { redirect: withQuery(visit.parts.url.pathname, { left: '1' }) };
}
