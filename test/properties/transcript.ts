/** Puts questions to a service, and writes down all that the caller can observe. */
import type { CallerSpec, RegisterCall, Sandbox } from '../../mocks/testing/index.js';
import { form } from '../support/fhir.js';
import { fromTurtle } from '../support/turtle.js';
import { USER, type Question } from './questions.js';

export interface Answer {
  question: Question;
  page: number;
  status: number;
  headers: string[][];
  body: string;
  /** What the request drew on the rate limit, as the caller can work it out from the `RateLimit` header. */
  points: number;
  /** The kind of each register call that it made, which a caller can tell by the time that they take. */
  calls: string[];
  /** The relation warning, which is taken out of `body`. */
  warning?: string;
}

const MOST_PAGES = 3;
const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g;
const WARNING = 'relations-incomplete';
const STARTED = Date.now();

const AUDITOR: CallerSpec = { scopes: ['audit.read'], user: { pid: USER } };

/** Numbers ids as they appear. Blanking them would hide whether two resources share one. */
export function renamer() {
  const names = new Map<string, string>();
  return (text: string) =>
    text.replace(UUID, (id) => names.get(id) ?? names.set(id, `<id ${names.size}>`).get(id));
}

/**
 * Reads each answer's draw from its `RateLimit` header. The draws are compared in place of the header, which
 * also depends on when the minute ends. The caller and the auditor are one client.
 */
export function meter() {
  let [usedBefore, secondsBefore] = [0, Infinity];
  return (headers: Headers) => {
    if (!headers.has('ratelimit')) return 0;
    const quota = Number(/;q=(\d+)/.exec(headers.get('ratelimit-policy'))[1]);
    const [, left, seconds] = /;r=(\d+);t=(\d+)/.exec(headers.get('ratelimit')).map(Number);
    const drawn = quota - left - (seconds > secondsBefore ? 0 : usedBefore);
    [usedBefore, secondsBefore] = [quota - left, seconds];
    return drawn;
  };
}

/** Only the service's own clock is hidden. The register's timestamps are older, and are compared. */
export const withoutClock = (text: string) =>
  text.replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, (time) => (Date.parse(time) >= STARTED ? '<now>' : time));

/** Headers without what chance and the clock decide. The body is compared, so its length counts only if it is off. */
export function comparableHeaders(headers: Headers, text: string, rename: (text: string) => string) {
  return [...headers].map(([name, value]) => {
    // How well a body compresses depends on the random ids in it.
    if (name === 'content-length')
      return [name, headers.has('content-encoding') ? '' : String(Number(value) - Buffer.byteLength(text))];
    const isClock =
      /^(date|ratelimit)$/.test(name) || (name === 'last-modified' && Date.parse(value) >= STARTED - 1000);
    return [name, isClock ? '<now>' : rename(value)];
  });
}

/** Takes out the one issue that may differ, and its entry if nothing else is in it. */
function splitWarning(text: string): { body: string; warning?: string } {
  if (!text.includes(WARNING)) return { body: text };
  if (text.startsWith('<')) {
    const issue = text.match(/\s*<issue>.*?<\/issue>/gs).find((each) => each.includes(WARNING));
    const body = text
      .replace(issue, '')
      .replace(/\s*<entry>.*?<\/entry>/gs, (entry) =>
        /<OperationOutcome[^>]*>\s*<\//.test(entry) ? '' : entry,
      );
    return { body, warning: issue.replace(/>\s+</g, '><').trim() };
  }
  const bundle = JSON.parse(text);
  const { issue } = bundle.entry.at(-1).resource;
  const [warning] = issue.splice(
    issue.findIndex((each) => JSON.stringify(each).includes(WARNING)),
    1,
  );
  if (issue.length === 0) bundle.entry.pop();
  if (bundle.entry.length === 0) delete bundle.entry;
  return {
    body: JSON.stringify(bundle, null, text.includes('\n') ? 2 : 0),
    warning: JSON.stringify(warning),
  };
}

/**
 * Leaves out the checks of other parties' protection, which ask for no names, and the health checks that follow their
 * misses. They do not depend on what was guessed, and are a known limit.
 */
function callsIn(calls: RegisterCall[]) {
  const isSearch = ({ path }: RegisterCall) => /soek|search\/(person|paged)/.test(path);
  const asksForName = ({ query }: RegisterCall) =>
    [query.part, query.informationParts].flat().some((part) => /^(navn|Name)$/.test(part));
  return calls
    .filter((call) => isSearch(call) || asksForName(call))
    .map((call) =>
      isSearch(call) ? JSON.stringify(call) : `${call.method} ${call.path.replace(/\d{11}/, '')}`,
    )
    .sort();
}

const posted = ({ resource, headers }: Question) => ({
  method: 'POST',
  headers: { 'content-type': 'application/fhir+json', ...headers },
  body: JSON.stringify(resource),
});

function nextLink(text: string) {
  if (!text.startsWith('<')) return JSON.parse(text).link?.find(({ relation }) => relation === 'next')?.url;
  return /<relation value="next"\s*\/>\s*<url value="([^"]+)"/.exec(text)?.[1].replaceAll('&amp;', '&');
}

/** The service starts anew on an empty database, so that nothing carries over from another state. */
export async function transcript(
  sandbox: Sandbox,
  population: object[],
  caller: CallerSpec,
  questions: Question[],
) {
  await sandbox.reset();
  sandbox.register.add(...population);
  const [asCaller, asAuditor] = [sandbox.as(caller), sandbox.as(AUDITOR)];
  const pointsDrawn = meter();
  const rename = renamer();
  const told = { Person: new Set(), RelatedPerson: new Set(), AuditEvent: new Set(), List: new Set() };
  const withIds = (text: string) =>
    text.replace(/<(\w+) (\d+)>/g, (_, type, nth) => [...told[type]][nth % told[type].size] ?? 'unknown-id');
  const answers: Answer[] = [];

  async function ask(question: Question, page: number, url: string, init: RequestInit) {
    sandbox.register.callLog.clear();
    const response = await (question.type === 'AuditEvent' ? asAuditor : asCaller)(url, init);
    const text = await response.text();
    for (const [, type, id] of text.matchAll(
      /\/fhir\/(Person|RelatedPerson|AuditEvent|List)\/([\da-f-]{36})/g,
    )) {
      told[type].add(id);
    }
    const headers = comparableHeaders(response.headers, text, rename);
    // Turtle is compared by its triples, since the warning cannot be cut out of the text without renumbering.
    const content = text.startsWith('@prefix') ? JSON.stringify(fromTurtle(text)) : text;
    const { body, warning } = splitWarning(content);
    const points = pointsDrawn(response.headers);
    answers.push({
      question,
      page,
      status: response.status,
      headers,
      body: withoutClock(rename(body)),
      points,
      calls: callsIn(sandbox.register.calls),
      warning,
    });

    const next = ['read', 'DELETE'].includes(question.how) ? undefined : nextLink(content);
    if (next && page < MOST_PAGES) await ask(question, page + 1, next, { headers: question.headers });
  }

  for (const question of questions) {
    const { type, how, id, operation, resource, headers, edition = '' } = question;
    const query = String(
      new URLSearchParams(question.parameters.map(([name, value]) => [name, withIds(value)])),
    );
    const path = [`${edition}/fhir`, type, id && withIds(id), operation].filter(Boolean).join('/');
    const change = {
      method: 'POST',
      headers: { 'content-type': 'application/fhir+json' },
      body: withIds(JSON.stringify(resource ?? {})),
    };
    if (how === '$match') await ask(question, 1, `${path}/$match`, posted(question));
    else if (how === 'POST') await ask(question, 1, `${path}/_search`, form(query, headers));
    else if (how === 'change') await ask(question, 1, path, change);
    else await ask(question, 1, `${path}?${query}`, { method: how === 'DELETE' ? how : 'GET', headers });
  }
  return answers;
}
