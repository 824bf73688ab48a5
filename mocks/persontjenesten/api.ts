import { z } from 'zod';
import { hasBodyType, json, type Handler, type MockRequest, type Reply } from '../common/http.js';
import type { HelseId } from '../helseid/helseid.js';
import type { PersonDocument } from '../persons/document.js';
import type { Register } from '../register/register.js';
import { accessCheck, type Access } from './access.js';
import { eventPage, latestEvent } from './feed.js';
import { idOfPerson, presenter } from './person.js';
import { problem, Refusal, validated } from './problems.js';
import { countMatches, listMatches, searchPersons } from './search.js';

const BASE_PATH = /^\/api\/v3\/(restricted|full)-access(?=\/)/;

const nin = z.string().min(1).max(12);
const lookUpForm = z.object({ nin });
const bulkForm = z.object({ nins: z.array(nin).min(1).max(100) });
const bulkByIdForm = z.object({ personIds: z.array(z.guid()).min(1).max(100) });

interface Call {
  register: Register;
  /** The body of a POST, or the query of a GET. */
  form: URLSearchParams;
  /** Presents a person as the query asks. Throws if the query is wrong. */
  view(): (document: PersonDocument) => unknown;
}

const ENDPOINTS = new Map<string, (call: Call) => Reply>([
  ['/person/get-by-nin', lookUp],
  ['/person/bulk-by-nin', bulkLookUp],
  ['/person/bulk-by-id', bulkLookUpById],
  ['/search/person', search],
  ['/search/paged-match-list', listSearch],
  ['/search/match-count', ({ register, form }) => json(200, { matchCount: countMatches(register, form) })],
  ['/event', ({ register, form }) => eventPage(register, form)],
  ['/event/latest', ({ register }) => latestEvent(register)],
]);

/**
 * Persontjenesten's version 3 API at both access levels, on top of a register. It has the searches, the event feed
 * and the look-ups, but for the single one by NHN's own id.
 */
export function persontjenestenApi(register: Register, helseId: HelseId): Handler {
  const checkAccess = accessCheck(helseId);

  return (request) => {
    const { pathname, searchParams } = request.url;
    const base = BASE_PATH.exec(pathname);
    const access = base?.[1] as Access | undefined;
    const path = pathname.slice(base?.[0].length);
    register.callLog.record(request, path);

    return register.faults.answer({
      error: (status) => problem(status),
      throttled: (ms) => problem(429, undefined, { 'retry-after': String(Math.ceil(ms / 1000)) }),
      async answer(alter) {
        const endpoint = ENDPOINTS.get(path);
        // A wrong URL gets the same answer as an unknown person, to catch a client that confuses the two.
        if (!access || !endpoint) return problem(404);
        const view: Call['view'] = () => {
          const present = presenter(searchParams, access);
          return (document) => present(alter(document));
        };
        try {
          await checkAccess(request, access);
          return endpoint({
            register,
            form: readForm(request, path.startsWith('/event') ? 'GET' : 'POST'),
            view,
          });
        } catch (error) {
          if (error instanceof Refusal) return error.reply;
          throw error;
        }
      },
    });
  };
}

function readForm(request: MockRequest, method: 'GET' | 'POST'): URLSearchParams {
  if (request.method !== method) throw new Refusal(405, `Use ${method}.`, { allow: method });
  if (request.headers['api-version'] !== '3') throw new Refusal(400, 'Send Api-Version: 3.');
  if (method === 'GET') return request.url.searchParams;
  if (!hasBodyType(request, 'application/x-www-form-urlencoded')) {
    throw new Refusal(415, 'Send Content-Type: application/x-www-form-urlencoded.');
  }
  return new URLSearchParams(request.body);
}

function lookUp(call: Call): Reply {
  const { nin } = validated(lookUpForm, Object.fromEntries(call.form));
  const view = call.view();
  const person = call.register.lookUps.find(nin);
  // The number is repeated to catch a client that passes the text on, or logs it.
  return person ? json(200, view(person)) : problem(404, `No person has the number ${nin}.`);
}

function bulkLookUp(call: Call): Reply {
  const { lookUps, quirks } = call.register;
  const { nins } = validated(bulkForm, { nins: call.form.getAll('nins').flatMap((some) => some.split(',')) });
  const view = call.view();
  const found = nins
    .map((number) =>
      quirks.bulkResolvesRetiredNumbers ? lookUps.find(number) : lookUps.findByCurrentNumber(number),
    )
    .filter((person) => person !== undefined);
  // No order is promised. Reversing it catches a client that matches by position, on every run.
  return json(200, [...new Set(found)].reverse().map(view));
}

function bulkLookUpById(call: Call): Reply {
  const asked = call.form.getAll('personIds').flatMap((some) => some.split(','));
  const ids = new Set(validated(bulkByIdForm, { personIds: asked }).personIds);
  const found = [...call.register.population.all()].filter((person) => ids.has(idOfPerson(person)));
  return json(200, found.reverse().map(call.view()));
}

function listSearch({ register, form }: Call): Reply {
  const { persons, startIndex } = listMatches(register, form);
  const endIndex = startIndex + Math.max(persons.length - 1, 0);
  return json(200, { results: persons.map(idOfPerson), startIndex, endIndex });
}

function search(call: Call): Reply {
  const view = call.view();
  const results = searchPersons(call.register, call.form).map(view);
  return json(200, { results, startIndex: 0, endIndex: Math.max(results.length - 1, 0) });
}
