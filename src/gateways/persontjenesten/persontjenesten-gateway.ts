/** Norsk helsenett's Persontjenesten, version 3: the health sector's copy of Folkeregisteret. */
import { z } from 'zod';
import type { SealedPerson } from '../../disclosure/seal.js';
import { chunks, mapConcurrently } from '../../platform/concurrency.js';
import { hasPlace } from '../../person/place.js';
import { LIMITS } from '../../platform/limits.js';
import type { Part } from '../../person/person-record.js';
import { mapInTurns } from '../../platform/turns.js';
import { healthCheck } from '../answers.js';
import { registerTimeout, tooManyMatches, type Gateway } from '../gateway.js';
import { callRegister, type RegisterConnection } from '../call-register.js';
import { createRegisterClient, type HttpAnswer } from '../register-client.js';
import { isProblem } from './errors.js';
import { helseIdCredentials, type HelseIdClientSettings } from './helseid-client.js';
import { partsQuery } from './parts.js';
import { bodyOf, PAGE_SIZE, PEER, personsOfBulk, resultsOfSearch, seal } from './person-answers.js';
import { persontjenestenFeed } from './persontjenesten-feed.js';
import { persontjenestenMatch } from './persontjenesten-match.js';
import { nameTooShort, SEARCH_LIMITS, searchForms, type SearchForm } from './search-forms.js';

export interface PersontjenestenSettings extends HelseIdClientSettings {
  /** The service's root, without `/api/v3`. */
  readonly url: string;
  readonly access: 'restricted' | 'full';
  /** `all` when the operator has seen that their restricted access delivers the confidential parts. */
  readonly restrictedParts?: 'open' | 'all';
  readonly timeoutMs: number;
}

const CALLS_AT_ONCE = 8;

const personAnswer = z.looseObject({});
const countAnswer = z.object({ matchCount: z.number() });

export function createPersontjenestenGateway(settings: PersontjenestenSettings): Gateway {
  const { access, timeoutMs } = settings;
  const base = `${settings.url.replace(/\/+$/, '')}/api/v3/${access}-access`;
  const client = createRegisterClient(PEER, settings.proxy);
  const credentials = helseIdCredentials(settings, `nhn:hgd-persontjenesten-api/${access}-access`, timeoutMs);
  const connection: RegisterConnection = { client, credentials, retryAfterUnitMs: 1000 };

  const get = (path: string): Promise<HttpAnswer> =>
    callRegister(connection, { method: 'GET', url: base + path, headers: { 'Api-Version': '3' } }, timeoutMs);

  function post(path: string, form: URLSearchParams, withinMs = timeoutMs): Promise<HttpAnswer> {
    const headers = { 'Api-Version': '3', 'Content-Type': 'application/x-www-form-urlencoded' };
    return callRegister(
      connection,
      { method: 'POST', url: base + path, headers, body: form.toString() },
      withinMs,
    );
  }

  // The base URL is checked by counting the residents of an unused postcode, which concerns no person.
  // `/ping` would not do, since it lies outside the base URL, and the latest event would name a person.
  const checkHealth = healthCheck(async () => {
    const answer = await post('/search/match-count', new URLSearchParams({ PostalCode: '0000' }));
    return bodyOf(answer, countAnswer, 'the check of PERSONTJENESTEN_URL');
  });

  async function read(nin: string, parts: readonly Part[]): Promise<SealedPerson | undefined> {
    const answer = await post(`/person/get-by-nin?${partsQuery(parts)}`, new URLSearchParams({ nin }));
    if (isProblem(answer, 404)) return checkHealth().then(() => undefined);
    return seal(bodyOf(answer, personAnswer, 'a look-up'));
  }

  async function readMany(numbers: readonly string[], parts: readonly Part[]): Promise<SealedPerson[]> {
    // All the chunks share one deadline.
    const endsAt = performance.now() + 3 * timeoutMs;
    const answers = await mapConcurrently(chunks(numbers, PAGE_SIZE), CALLS_AT_ONCE, async (chunk) => {
      const leftMs = Math.floor(endsAt - performance.now());
      if (leftMs <= 0) throw registerTimeout(`${PEER} did not finish a bulk look-up before the deadline`);
      const form = new URLSearchParams(chunk.map((nin): [string, string] => ['nins', nin]));
      const answer = await post(`/person/bulk-by-nin?${partsQuery(parts)}`, form, leftMs);
      // Sealed at once, so that the raw answers are not all in memory together.
      return personsOfBulk(answer);
    });
    return answers.flat();
  }

  async function find(form: SearchForm, parts: readonly Part[]): Promise<SealedPerson[]> {
    const answer = await post(`/search/person?${partsQuery(parts)}`, form.fields);
    if (form.mayBeTooShort && isProblem(answer, 400)) {
      if (form.asTyped) throw nameTooShort();
      // "Aas" must not fail because our own guess "Ås" was refused. SEARCH_LIMITS tells the caller.
      return [];
    }
    const results = resultsOfSearch(answer);
    return form.isWider && results.length >= PAGE_SIZE ? [] : mapInTurns(results, seal);
  }

  return {
    source: 'urn:freg-fhir:register:persontjenesten',
    // Restricted access claims the confidential parts only on the operator's word. NHN's pages disagree on
    // whether it delivers relations, and a withheld part looks like an empty one, so we could wrongly
    // answer "has no relatives".
    access: {
      confidentialParts: access === 'full' || settings.restrictedParts === 'all',
      protectedAddresses: access === 'full',
    },
    searchedAddresses: ['bostedsadresse', 'deltBosted', 'oppholdsadresse'],
    searchLimits: SEARCH_LIMITS,
    callsToSearch: (criteria) => searchForms(criteria).length,
    mostHitsByPlace: PAGE_SIZE,
    feed: persontjenestenFeed(base, get),
    match: persontjenestenMatch(post),
    read,
    readMany,

    async search(criteria, parts) {
      const pages = await mapConcurrently(searchForms(criteria), CALLS_AT_ONCE, (form) => find(form, parts));
      const found = new Map(pages.flat().map((person) => [person.number, person]));
      // There is no total and no next page, so a full one may have been cut off.
      const isCutOff = found.size > LIMITS.candidates || pages.some((page) => page.length >= PAGE_SIZE);
      if (isCutOff && !hasPlace(criteria)) throw tooManyMatches();
      return [...found.values()];
    },

    async checkCredentials() {
      await credentials.headersFor({ method: 'POST', url: base });
    },
    checkConnection: checkHealth,
    close: () => client.close(),
  };
}
