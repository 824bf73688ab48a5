/** The paths of the privacy officer's page, and what all their answers have in common. */
import type { WebPath } from '../fhir/rest/app.js';
import type { Exchange } from '../fhir/rest/exchange.js';
import type { Reply } from '../fhir/rest/route.js';
import { asProblem, Problem } from '../platform/problem.js';
import { cookieAt } from './cookies.js';
import { guarded } from './guard.js';
import { callbackPage, loginPage, logoutPage, startPage } from './login/pages.js';
import { activityPage } from './pages/activity.js';
import { errorPage } from './pages/error.js';
import { patientPage, searchForPatient } from './pages/patient.js';
import { markRecord, recordPage } from './pages/record.js';
import { recordsPage, reviewsPage } from './pages/records.js';
import type { Fields, OfficerParts } from './parts.js';
import { SCRIPT, STYLE } from './view/assets.js';
import { layout } from './view/layout.js';
import { readLanguage, wordingIn } from './view/wording.js';
import { withQuery, type Answer, type Visit } from './visit.js';

const ROOT = '/officer';
const YEAR_SECONDS = 365 * 24 * 3600;

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  // With `no-referrer`, a browser would not say where our own forms come from.
  'Referrer-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Robots-Tag': 'noindex',
};

/** The query parameters that the pages have, and the form of their values. No identity number fits any of them. */
const CARRIED: Record<string, RegExp> = {
  from: /^\d{4}-\d\d-\d\d$/,
  to: /^\d{4}-\d\d-\d\d$/,
  until: /^\d{4}-[\d-]{5}T[\d:]{8}\.\d{3}Z$/,
  page: /^\d{1,4}$/,
  show: /^[a-z]{1,20}$/,
  who: /^[\da-f]{8}-[\da-f-]{27}$/,
  form: /^[\da-f]{8}-[\da-f-]{27}$/,
};

type Methods = Partial<Record<string, (visit: Visit) => Promise<Answer>>>;

function hereOf({ pathname, path }: Exchange, query: Fields): string {
  const page = pathname.slice(ROOT.length);
  if (path.organisation === undefined || !/^\/\d{9}\/[a-z]+(\/[\da-f-]{36})?$/.test(page)) return '';
  const carried = Object.entries(CARRIED).filter(([name, form]) => form.test(query[name] ?? ''));
  return withQuery(page, Object.fromEntries(carried.map(([name]) => [name, query[name]])));
}

function visitOf(parts: OfficerParts, exchange: Exchange): Visit {
  const query: Fields = Object.fromEntries(exchange.query);
  const cookie = cookieAt(parts.url, 'language');
  const chosen = readLanguage(query.lang);
  return {
    ...wordingIn(chosen ?? readLanguage(cookie.read(exchange.request)) ?? 'nb'),
    parts,
    exchange,
    query,
    form: {},
    cookies: chosen ? [cookie.set(chosen, YEAR_SECONDS)] : [],
    here: hereOf(exchange, query),
  };
}

const document = (type: string, text: string): Reply['document'] => ({ type, bytes: Buffer.from(text) });

function replyOf(visit: Visit, answer: Answer): Reply {
  if ('redirect' in answer) return { status: 303, headers: { Location: answer.redirect } };
  if ('csv' in answer) {
    const headers = { 'Content-Disposition': `attachment; filename="${answer.filename}"` };
    return { headers, document: document('text/csv', answer.csv) };
  }
  const { status, problem } = answer;
  const { headers, retryAfterSeconds } = problem?.options ?? {};
  return {
    status: status ?? problem?.status,
    headers: { ...headers, ...(retryAfterSeconds && { 'Retry-After': String(retryAfterSeconds) }) },
    document: document('text/html', layout(visit, answer).markup),
    problem,
  };
}

function webPath(parts: OfficerParts, path: string, methods: Methods): WebPath {
  const refuseMethod = (): Promise<Answer> =>
    Promise.reject(
      new Problem('method-not-allowed', 'The page does not take the method.', {
        headers: { Allow: Object.keys(methods).join(', ') },
      }),
    );
  return {
    path: ROOT + path,
    async answer(exchange) {
      const visit = visitOf(parts, exchange);
      const page = methods[exchange.request.method] ?? refuseMethod;
      const reply = replyOf(
        visit,
        await page(visit).catch((error: unknown) => errorPage(visit, asProblem(error))),
      );
      return { ...reply, headers: { ...HEADERS, ...reply.headers }, cookies: visit.cookies };
    },
  };
}

function asset(name: string, type: string, text: string): WebPath {
  return { path: `${ROOT}/${name}`, answer: () => Promise.resolve({ document: document(type, text) }) };
}

export function officerPaths(parts: OfficerParts): WebPath[] {
  const noSuchPage = (): Promise<Answer> =>
    Promise.reject(new Problem('no-such-route', 'There is no such page.'));
  const pages: Record<string, Methods> = {
    '': { GET: startPage },
    '/login': { GET: loginPage() },
    '/callback': { GET: callbackPage() },
    '/logout': { POST: logoutPage },
    '/:organisation/patient': { GET: guarded(patientPage), POST: guarded(searchForPatient) },
    '/:organisation/reviews': { GET: guarded(reviewsPage) },
    '/:organisation/activity': { GET: guarded(activityPage) },
    '/:organisation/records': { GET: guarded(recordsPage) },
    '/:organisation/records/:id': { GET: guarded(recordPage), POST: guarded(markRecord) },
    '/*rest': { GET: noSuchPage },
  };
  return [
    asset('style.css', 'text/css', STYLE),
    asset('script.js', 'text/javascript', SCRIPT),
    ...Object.entries(pages).map(([path, methods]) => webPath(parts, path, methods)),
  ];
}
