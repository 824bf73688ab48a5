/**
 * Skatteetaten's Folkeregisteret (FREG). Its documents have the shape of our person record and need no
 * translation.
 */
import { z } from 'zod';
import { SealedPerson } from '../../disclosure/seal.js';
import { partsFor } from '../../disclosure/viewer.js';
import { hasPlace } from '../../person/place.js';
import { mapConcurrently } from '../../platform/concurrency.js';
import type { OutgoingProxy } from '../../platform/http/proxy.js';
import { LIMITS } from '../../platform/limits.js';
import type { Part } from '../../person/person-record.js';
import { mapInTurns } from '../../platform/turns.js';
import { bodyReader, healthCheck } from '../answers.js';
import { tooManyMatches, type Gateway } from '../gateway.js';
import { callRegister, type RegisterConnection } from '../call-register.js';
import { createRegisterClient, type HttpAnswer } from '../register-client.js';
import { readAll } from '../read-all.js';
import { errorCodeIn, isNotFound, isOwnError } from './errors.js';
import { fregFeed, latestAnswer } from './freg-feed.js';
import { fregMatch } from './freg-match.js';
import { maskinportenCredentials, type MaskinportenSettings } from './maskinporten.js';
import { SEARCH_LIMITS, searchQueries } from './search-queries.js';

export interface FregSettings {
  /** The package's base URL, up to and including `v1`. */
  readonly url: string;
  readonly package: 'med-hjemmel' | 'uten-hjemmel';
  readonly maskinporten: MaskinportenSettings;
  readonly timeoutMs: number;
  readonly proxy?: OutgoingProxy;
}

const SCOPES = {
  'med-hjemmel': 'folkeregister:deling/offentligmedhjemmel',
  'uten-hjemmel': 'folkeregister:deling/offentligutenhjemmel',
} as const;

// Always asked for: former numbers come only with history, and the protection level only when it is named.
const ALWAYS = ['identifikasjonsnummer', 'adressebeskyttelse', 'historikk'];
// FREG no longer fills this part, and refuses a whole request for one part that it does not know.
const RETIRED: Part = 'preferertKontaktadresse';
const CALLS_AT_ONCE = 8;
/** A well-formed help number. FREG holds no such numbers, so asking for it concerns nobody. */
const NOBODY = '99999999928';

const personAnswer = z.custom((json) => json !== undefined);
const bulkAnswer = z.object({ oppslag: z.array(z.object({ folkeregisterperson: z.unknown().optional() })) });
// An empty result may come as `{}`. Any other object without the list is refused, since it may be an error.
const searchAnswer = z.union([
  z.object({ foedselsEllerDNummer: z.array(z.string().regex(/^[0-9]{11}$/)) }),
  z.strictObject({}).transform(() => ({ foedselsEllerDNummer: [] })),
]);

function partsQuery(parts: readonly Part[]): string {
  return `part=${[...new Set([...ALWAYS, ...parts.filter((part) => part !== RETIRED)])].join('&part=')}`;
}

const bodyOf = bodyReader('FREG');

export function createFregGateway(settings: FregSettings): Gateway {
  const { timeoutMs } = settings;
  const base = settings.url.replace(/\/+$/, '');
  const client = createRegisterClient('FREG', settings.proxy);
  const tokenClient = createRegisterClient('Maskinporten', settings.proxy);
  const credentials = maskinportenCredentials(
    settings.maskinporten,
    SCOPES[settings.package],
    tokenClient,
    timeoutMs,
  );
  const connection: RegisterConnection = { client, credentials, retryAfterUnitMs: 1 };
  const get = (path: string): Promise<HttpAnswer> =>
    callRegister(connection, { method: 'GET', url: base + path }, timeoutMs);

  const checkHealth = healthCheck(async () =>
    bodyOf(await get('/hendelser/siste/sekvensnummer'), latestAnswer, 'the check of FREG_URL'),
  );

  const checkPersons = healthCheck(() => readNobody([]));

  async function read(number: string, parts: readonly Part[]): Promise<SealedPerson | undefined> {
    const answer = await get(`/personer/${encodeURIComponent(number)}?${partsQuery(parts)}`);
    // An empty 404 is also what a proxy gives when it has lost the route to the persons, and to nothing else.
    if (isNotFound(answer)) return (answer.isEmpty ? checkPersons() : checkHealth()).then(() => undefined);
    return new SealedPerson(bodyOf(answer, personAnswer, 'a look-up'));
  }

  function postBulk(numbers: readonly string[], parts: readonly Part[]): Promise<HttpAnswer> {
    const request = {
      method: 'POST',
      url: `${base}/personer/bulkoppslag?${partsQuery(parts)}&somBestilt=false`,
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({ foedselsEllerDNummer: numbers }),
    } as const;
    return callRegister(connection, request, 3 * timeoutMs);
  }

  async function readMany(numbers: readonly string[], parts: readonly Part[]): Promise<SealedPerson[]> {
    const { oppslag } = bodyOf(await postBulk(numbers, parts), bulkAnswer, 'a bulk look-up');
    const documents = oppslag.map((item) => item.folkeregisterperson).filter(Boolean);
    return mapInTurns(documents, (document) => new SealedPerson(document));
  }

  /** A bulk call that finds nobody. It proves that FREG is healthy, and takes these parts. */
  async function readNobody(parts: readonly Part[]): Promise<void> {
    const answer = await postBulk([NOBODY], parts);
    // FREG's documents do not say how it answers for such a number, and it must not fail a search by refusing it.
    if (isOwnError(answer, 400) || isOwnError(answer, 404)) await checkHealth();
    else bodyOf(answer, bulkAnswer, 'a bulk look-up');
  }

  async function findNumbers(query: string): Promise<string[]> {
    const answer = await get(`/personer/soek?${query}`);
    // The bulk call that ends every search shows whether the register was healthy.
    if (isNotFound(answer)) return [];
    // A 400 is FREG's "more than 10,000 matches", and also any parameter that it dislikes. Its code tells the operator which.
    if (isOwnError(answer, 400))
      throw tooManyMatches(`FREG answered 400 to a search (${errorCodeIn(answer)})`);
    return bodyOf(answer, searchAnswer, 'a search').foedselsEllerDNummer;
  }

  /** Makes one bulk call also for no hits. */
  async function fetchHits(
    numbers: readonly string[],
    parts: readonly Part[],
  ): Promise<Map<string, SealedPerson>> {
    if (numbers.length === 0) await readNobody(parts);
    return readAll({ read, readMany }, numbers, parts, 3 * timeoutMs, { bulkFrom: 1 });
  }

  const access = { confidentialParts: settings.package === 'med-hjemmel', protectedAddresses: true };

  return {
    source: 'urn:freg-fhir:register:freg',
    access,
    searchedAddresses: ['bostedsadresse', 'oppholdsadresse'],
    searchLimits: SEARCH_LIMITS,
    callsToSearch: (criteria) => searchQueries(criteria).length + 1,
    mostHitsByPlace: LIMITS.candidates,
    feed: fregFeed(base, get),
    match: fregMatch({ findNumbers, fetch: fetchHits }),
    read,
    readMany,

    // One bulk call follows whatever the hits are, or the number of calls would tell that a withheld address had matched.
    async search(criteria, parts) {
      const hits = new Set(
        (await mapConcurrently(searchQueries(criteria), CALLS_AT_ONCE, findNumbers)).flat(),
      );
      if (hits.size > LIMITS.candidates && !hasPlace(criteria)) throw tooManyMatches();
      return [...(await fetchHits([...hits].slice(0, LIMITS.candidates), parts)).values()];
    },

    async checkCredentials() {
      await credentials.headersFor({ method: 'GET', url: base });
    },
    async checkConnection() {
      await checkHealth();
      await readNobody(partsFor({ legalBasis: true, protectedAddress: true, access }, { relations: true }));
    },
    close() {
      client.close();
      tokenClient.close();
    },
  };
}
