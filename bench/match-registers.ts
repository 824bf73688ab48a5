/**
 * The service's own `$match` and each gateway's own questions, put straight to the mocks' searches. HTTP, tokens and
 * the audit log are left out, since they change no count and would take most of the time.
 */
import { search } from '../mocks/freg/search.js';
import { numberOf } from '../mocks/persons/document.js';
import { presenter } from '../mocks/persontjenesten/person.js';
import { listMatches, searchPersons } from '../mocks/persontjenesten/search.js';
import { UNLIMITED } from '../src/access/rate-limit.js';
import { readMatchRequest } from '../src/api/match/request.js';
import { RequestFacts } from '../src/audit/request-facts.js';
import { SealedPerson } from '../src/disclosure/seal.js';
import { fregMatch } from '../src/gateways/freg/freg-match.js';
import { tooManyMatches } from '../src/gateways/gateway.js';
import { persontjenestenMatch } from '../src/gateways/persontjenesten/persontjenesten-match.js';
import { matchPersons } from '../src/lookup/match.js';
import { Problem } from '../src/platform/problem.js';

const RULES = { synthetic: true };
const LOOKUPS = {
  ids: {
    personsByNumber: async () => new Map(),
    personsById: async () => new Map(),
    claim: async () => true,
  },
  bulkTimeoutMs: 60_000,
  placeSearchMs: 0,
  onUnknownCode() {},
};

const sealed = new WeakMap();
const seal = (document) =>
  sealed.get(document) ?? sealed.set(document, new SealedPerson(document)).get(document);

/** `isTooCommon(name, most)` says whether a whole country would have more than `most` people of that name. */
export function matcherFor(registry, population, isTooCommon) {
  const register = { population, quirks: { hyphenSplitsWords: true } };
  const known = (numbers) => numbers.flatMap((number) => population.find(number) ?? []);
  let calls = 0;

  const searches = {
    freg: fregMatch({
      async findNumbers(query) {
        calls++;
        const asked = new URLSearchParams(query);
        const isWordAlone = !/foedsels|postnummer/.test(query) && !asked.get('navn').includes(' ');
        if (isWordAlone && isTooCommon(asked.get('navn'), Number(asked.get('maksTreff'))))
          throw tooManyMatches();
        return search(register, asked);
      },
      async fetch(numbers) {
        calls++;
        return new Map(known(numbers).map((person) => [numberOf(person), seal(person)]));
      },
    }),
    persontjenesten: persontjenestenMatch(async (path, form) => {
      calls++;
      if (path.includes('paged'))
        return { status: 200, json: { results: listMatches(register, form).persons.map(numberOf) } };
      const present = presenter(new URLSearchParams(path.split('?')[1]), 'full');
      const json = path.includes('bulk-by-id')
        ? known(form.getAll('personIds')).map(present)
        : { results: searchPersons(register, form).map(present) };
      return { status: 200, json };
    }),
  };
  const gateway = {
    access: { confidentialParts: true, protectedAddresses: true },
    searchedAddresses: ['bostedsadresse', 'oppholdsadresse'],
    match: searches[registry],
    async read(number) {
      const [person] = known([number]);
      // A miss is followed by a check of the register's health.
      calls += person ? 1 : 2;
      return person && seal(person);
    },
    async readMany(numbers) {
      calls++;
      return known(numbers).map(seal);
    },
  };

  return async (resource) => {
    calls = 0;
    const context = {
      principal: { kind: 'caller', scopes: new Set(['person.read']) },
      gateway,
      allowance: UNLIMITED,
      facts: new RequestFacts({}),
      stopIfAbandoned() {},
    };
    const { matches } = await matchPersons(LOOKUPS, context, readMatchRequest(resource, RULES), RULES).catch(
      (error) => {
        if (error instanceof Problem && error.status === 400) return { matches: [] };
        throw error;
      },
    );
    return {
      calls,
      matches: matches.map(({ found, verdict }) => ({ number: found.person.number, ...verdict })),
    };
  };
}
