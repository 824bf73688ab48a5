import { z } from 'zod';
import {
  hasBodyType,
  htmlPage,
  json,
  parseJson,
  type Handler,
  type MockRequest,
  type Reply,
} from '../common/http.js';
import type { PersonDocument } from '../persons/document.js';
import type { Register } from '../register/register.js';
import { errorReply, Refusal } from './errors.js';
import { feedPage } from './feed.js';
import { FREG_PACKAGES, type FregPackage } from './packages.js';
import { selectParts } from './parts.js';
import { search } from './search.js';

const MAX_BULK_NUMBERS = 1000;
const bulkRequestSchema = z.object({
  foedselsEllerDNummer: z.array(z.string()).min(1).max(MAX_BULK_NUMBERS),
});

interface Call {
  request: MockRequest;
  register: Register;
  rights: FregPackage;
  /** Cuts a document down to what was asked for. Throws if a part is not on offer. */
  view(): (document: PersonDocument) => unknown;
}

/** Tells the scopes of a live access token, or undefined for any other. */
export type ScopesOf = (token: string) => readonly string[] | undefined;

/** Folkeregisteret's consumer API for both public-sector packages, on top of a register. */
export function fregApi(register: Register, scopesOf: ScopesOf): Handler {
  return (request) => {
    const { pathname, searchParams } = request.url;
    const rights = Object.values(FREG_PACKAGES).find(({ path }) => pathname.startsWith(`${path}/`));
    const path = pathname.slice(rights?.path.length);
    register.callLog.record(request, path);

    return register.faults.answer({
      error: errorReply,
      // Retry-After is in milliseconds, as the register documents it, although HTTP says seconds.
      throttled: (ms) =>
        json(429, { kode: 'FREG-429', melding: 'Too many requests' }, { 'retry-after': String(ms) }),
      answer(alter) {
        const endpoint = route(path);
        if (!rights || !endpoint) return htmlPage(404, 'Not Found');
        const view: Call['view'] = () => {
          const select = selectParts(searchParams.getAll('part'), rights);
          return (document) => select(alter(document));
        };
        try {
          checkAccess(request, rights, scopesOf);
          if (request.method !== endpoint.method) throw new Refusal(405, `Use ${endpoint.method}.`);
          return endpoint.answer({ request, register, rights, view });
        } catch (error) {
          if (error instanceof Refusal) return error.reply;
          throw error;
        }
      },
    });
  };
}

function route(path: string): { method: string; answer(call: Call): Reply } | undefined {
  if (path === '/personer/bulkoppslag') return { method: 'POST', answer: bulkLookUp };
  if (path === '/personer/soek') return { method: 'GET', answer: listSearch };
  if (path === '/hendelser/siste/sekvensnummer') return { method: 'GET', answer: latestSequenceNumber };
  if (path === '/hendelser/feed') return { method: 'GET', answer: events };
  const number = /^\/personer\/(\d+)$/.exec(path)?.[1];
  return number === undefined ? undefined : { method: 'GET', answer: (call) => lookUp(call, number) };
}

function checkAccess({ headers }: MockRequest, rights: FregPackage, scopesOf: ScopesOf): void {
  const token = /^Bearer (\S+)$/i.exec(headers.authorization ?? '')?.[1];
  const scopes = token === undefined ? undefined : scopesOf(token);
  if (!scopes) throw new Refusal(401, 'A live Maskinporten token is required.');
  if (!scopes.includes(rights.scope)) throw new Refusal(403, `The token lacks the scope ${rights.scope}.`);
  // The real register falls back on XML, which this mock does not speak.
  if (!headers.accept?.includes('application/json')) throw new Refusal(406, 'Send Accept: application/json.');
}

function lookUp(call: Call, number: string): Reply {
  if (number.length !== 11) throw new Refusal(400, 'A number has 11 digits.');
  const view = call.view();
  const person = call.register.lookUps.find(number);
  return person ? json(200, view(person)) : errorReply(404, 'No person has that number.');
}

function bulkLookUp(call: Call): Reply {
  const { request } = call;
  const { lookUps, quirks } = call.register;
  if (!hasBodyType(request, 'application/json'))
    throw new Refusal(415, 'Send Content-Type: application/json.');
  const numbers = bulkRequestSchema.safeParse(parseJson(request.body)).data?.foedselsEllerDNummer;
  if (!numbers) throw new Refusal(400, `foedselsEllerDNummer must list 1 to ${MAX_BULK_NUMBERS} numbers.`);

  const view = call.view();
  const asOrdered = request.url.searchParams.get('somBestilt') === 'true';
  const resolvesRetired = quirks.bulkResolvesRetiredNumbers && !asOrdered;
  // The real order is arbitrary. Reversing it catches a client that matches by position, on every run.
  const oppslag = (asOrdered ? numbers : [...new Set(numbers)].reverse()).flatMap((number): object[] => {
    const person = resolvesRetired ? lookUps.find(number) : lookUps.findByCurrentNumber(number);
    if (person) return [{ foedselsEllerDNummer: number, folkeregisterperson: view(person) }];
    const miss = { foedselsEllerDNummer: number, feilmelding: { feilmelding: 'No person has that number.' } };
    return asOrdered || quirks.bulkReportsMisses ? [miss] : [];
  });
  return json(200, { oppslag });
}

function listSearch({ register, request }: Call): Reply {
  return json(200, { foedselsEllerDNummer: search(register, request.url.searchParams) });
}

function events({ register, request, rights }: Call): Reply {
  return feedPage(register.feed, request, rights);
}

function latestSequenceNumber({ register }: Call): Reply {
  return json(200, register.feed.latest);
}
