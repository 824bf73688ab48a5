/** What stands before and after every page that reads the log: the login, the organisations file, the limits and the way out. */
import { hash, timingSafeEqual } from 'node:crypto';
import type { Caller, Identity, Login } from '../access/caller.js';
import type { Organisation } from '../access/organisations.js';
import { factsOfCaller } from '../access/request-context.js';
import type { AuditDescription } from '../audit/entries.js';
import { LOG_READ } from '../audit/outcomes.js';
import type { AuditRecord } from '../audit/record.js';
import type { RequestFacts } from '../audit/request-facts.js';
import { readForm } from '../fhir/rest/body.js';
import { recordFailure, releasePage } from '../lookup/release.js';
import { asProblem, Problem } from '../platform/problem.js';
import type { Session } from './login/sessions.js';
import type { Answer, Draft, OfficerVisit, Visit } from './visit.js';

const CLIENT_NAME = 'freg-fhir /officer';

function identityOf({ parts }: Visit, user: Login): Identity {
  return { ...parts.client, clientName: CLIENT_NAME, scopes: new Set(), sfmClaims: {}, user };
}

function factsOf({ exchange: { id, request } }: Visit, identity: Identity): RequestFacts {
  return factsOfCaller(identity, {
    requestId: id,
    interaction: 'operation',
    resourceType: 'AuditEvent',
    route: `${request.method} ${(request.route as { path: string }).path}`,
    networkAddress: request.ip,
  });
}

/**
 * Records that someone who had logged in was turned away, and throws. The record has no organisation, so only the
 * operator sees it: otherwise anyone could put their name into any organisation's log.
 */
export async function turnAway(visit: Visit, user: Login, problem: Problem): Promise<never> {
  const { parts } = visit;
  const identity = identityOf(visit, user);
  const audited = { facts: factsOf(visit, identity), allowance: parts.openAllowance(identity, 0) };
  await recordFailure(parts, audited, problem, parts.rationOf(identity, problem));
  throw problem;
}

export function notOfficer(): Problem {
  return new Problem('not-officer', 'The user is not named under officers.');
}

/** The file is asked at every request, so a login ends when its name is removed. */
export async function requireLogin(
  visit: Visit,
): Promise<{ session: Session; organisations: Organisation[] }> {
  const { parts, exchange } = visit;
  // The form is read first, so that a page which says that the login has ended can give back what was written.
  const isForm = exchange.request.method === 'POST';
  if (isForm) {
    requireOwnOrigin(visit);
    visit.form = Object.fromEntries((await readForm(exchange.request)).parameters);
  }
  const session = await parts.sessions.resume(exchange.request);
  const organisations = parts.organisations.officerAt(session.user.number);
  if (organisations.length === 0) {
    visit.cookies.push(await parts.sessions.end(session));
    await turnAway(visit, session.user, notOfficer());
  }
  visit.session = session;
  const digest = (token = ''): Buffer => hash('sha256', token, 'buffer');
  if (isForm && !timingSafeEqual(digest(visit.form.token), digest(session.formToken)))
    throw new Problem('form-refused', "The form does not have this login's token.");
  return { session, organisations };
}

function requireOwnOrigin({ parts, exchange }: Visit): void {
  const { origin = parts.url.origin } = exchange.request.headers;
  if (origin !== parts.url.origin)
    throw new Problem('form-refused', 'The form came from another origin than PUBLIC_URL.');
}

/** As in the API, a list does not record earlier readings of the log again, or each view would feed the next. */
function readingsOf(shown: readonly AuditRecord[]): AuditDescription[] {
  return shown.flatMap(({ subject, reason }) => (reason === LOG_READ ? [] : { subject, reason: LOG_READ }));
}

export function guarded(page: (visit: OfficerVisit) => Promise<Draft>): (visit: Visit) => Promise<Answer> {
  return async (visit) => {
    const { parts, exchange } = visit;
    const { session, organisations } = await requireLogin(visit);
    const organisation = organisations.find(({ number }) => number === exchange.path.organisation);
    if (organisation === undefined) return turnAway(visit, session.user, notOfficer());
    visit.organisation = organisation;

    const principal: Caller = {
      ...identityOf(visit, session.user),
      kind: 'caller',
      scopes: new Set(['audit.read']),
      organisation: organisation.number,
      user: session.user,
    };
    exchange.caller = principal;
    const { gateway, ratePerMinute } = parts.organisations.entitlementOf(organisation.number);
    const share = parts.capacity.shareOf(organisation.number);
    exchange.onWritten = (unread) => share.leave(unread);
    const stopIfAbandoned = (): void => {
      if (exchange.isAbandoned) throw new Problem('caller-gone', 'The connection was closed.');
    };
    const facts = factsOf(visit, principal);
    facts.defaultReason = LOG_READ;
    const allowance = parts.openAllowance(principal, ratePerMinute);
    const context = {
      principal,
      facts,
      allowance,
      gateway: share.inTurns(gateway, stopIfAbandoned),
      stopIfAbandoned,
    };

    try {
      await share.enter(1);
      await allowance.chargeUpTo(1);
      const makeRoomFor = (records: number): Promise<void> => share.enter(records).then(stopIfAbandoned);
      const {
        answer,
        shown = [],
        about,
      } = await page({ ...visit, session, organisation, context, makeRoomFor });
      await releasePage(parts, context, about ? [about] : readingsOf(shown));
      return answer;
    } catch (error) {
      const problem = asProblem(error);
      // The error page says that the note was not stored, so the record of the failure must not keep it.
      facts.note({ reviewNote: undefined });
      await recordFailure(parts, context, problem, parts.rationOf(principal, problem));
      throw problem;
    }
  };
}
