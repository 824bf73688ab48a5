/** Skatteetaten's Folkeregisteret. Its documents are our person record, so they are only sealed. */
import { z } from 'zod';
import { SealedPerson } from '../../disclosure/sealed-person.js';
import { mapConcurrently, singleFlight } from '../../domain/concurrency.js';
import { LIMITS } from '../../domain/limits.js';
import type { Part } from '../../domain/person-record.js';
import { registerNonsense, registerRefusal, tooManyMatches, type Gateway } from '../gateway.js';
import { callRegister, createHttpClient, type HttpAnswer, type RegisterLine } from '../http-client.js';
import { maskinportenCredentials, type MaskinportenSettings } from './maskinporten.js';
import { SEARCH_LIMITS, searchQueries } from './search-queries.js';

export interface FregSettings {
  /** The package's base URL, up to and including `v1`. */
  readonly url: string;
  readonly package: 'med-hjemmel' | 'uten-hjemmel';
  readonly maskinporten: MaskinportenSettings;
  readonly timeoutMs: number;
}

const SCOPES = {
  'med-hjemmel': 'folkeregister:deling/offentligmedhjemmel',
  'uten-hjemmel': 'folkeregister:deling/offentligutenhjemmel',
} as const;

// Former numbers come only with history, and the protection level only when it is named.
const ALWAYS = ['identifikasjonsnummer', 'adressebeskyttelse', 'historikk'];
const BASE_URL_TRUSTED_MS = 60_000;
const CALLS_AT_ONCE = 6;

const sequenceAnswer = z.union([z.number(), z.object({ sekvensnummer: z.number() })]);
const bulkAnswer = z.object({ oppslag: z.array(z.object({ folkeregisterperson: z.unknown().optional() })) });
// An empty result may come as `{}`. Any other object without the list is an error in disguise.
const searchAnswer = z.union([
  z.object({ foedselsEllerDNummer: z.array(z.string().regex(/^[0-9]{11}$/)) }),
  z.strictObject({}).transform(() => ({ foedselsEllerDNummer: [] })),
]);

/** FREG has several error shapes, and all have one of these. A proxy's JSON has none. */
function isOwnError(json: unknown): boolean {
  const fields = ['kode', 'feilkode', 'feilmelding', 'feilreferanse'];
  return typeof json === 'object' && json !== null && fields.some((field) => field in json);
}

function partsQuery(parts: readonly Part[]): string {
  return `part=${[...new Set([...ALWAYS, ...parts])].join('&part=')}`;
}

function bodyOf<T>({ status, json }: HttpAnswer, schema: z.ZodType<T>, call: string): T {
  if (status !== 200 && json !== undefined) throw registerRefusal(`FREG answered ${status} to ${call}`);
  const body = schema.safeParse(json);
  if (status !== 200 || !body.success)
    throw registerNonsense(`FREG's ${status} answer to ${call} is unreadable`);
  return body.data;
}

export function createFregGateway(settings: FregSettings): Gateway {
  const { timeoutMs } = settings;
  const base = settings.url.replace(/\/+$/, '');
  const client = createHttpClient('FREG');
  const tokenClient = createHttpClient('Maskinporten');
  const credentials = maskinportenCredentials(
    settings.maskinporten,
    SCOPES[settings.package],
    tokenClient,
    timeoutMs,
  );
  const line: RegisterLine = { peer: 'FREG', client, credentials, retryAfterUnitMs: 1 };
  const get = (path: string): Promise<HttpAnswer> =>
    callRegister(line, { method: 'GET', url: base + path }, timeoutMs);

  // A wrong base URL answers 404 for everyone. So a 404 is believed only soon after a real answer,
  // and one that does not look like FREG's own only after a new check.
  let trustedUntil = 0;
  const trustBaseUrl = (): void => void (trustedUntil = Date.now() + BASE_URL_TRUSTED_MS);
  const checkConnection = singleFlight(async () => {
    bodyOf(await get('/hendelser/siste/sekvensnummer'), sequenceAnswer, 'the check of FREG_URL');
    trustBaseUrl();
  });

  async function read(number: string, parts: readonly Part[]): Promise<SealedPerson | undefined> {
    const answer = await get(`/personer/${encodeURIComponent(number)}?${partsQuery(parts)}`);
    if (answer.status === 404 && answer.json !== undefined) {
      if (Date.now() >= trustedUntil || !isOwnError(answer.json)) await checkConnection();
      return undefined;
    }
    const person = new SealedPerson(
      bodyOf(
        answer,
        z.custom((json) => json !== undefined),
        'a look-up',
      ),
    );
    trustBaseUrl();
    return person;
  }

  async function readMany(numbers: readonly string[], parts: readonly Part[]): Promise<SealedPerson[]> {
    const request = {
      method: 'POST',
      url: `${base}/personer/bulkoppslag?${partsQuery(parts)}&somBestilt=false`,
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({ foedselsEllerDNummer: numbers }),
    } as const;
    const { oppslag } = bodyOf(
      await callRegister(line, request, 3 * timeoutMs),
      bulkAnswer,
      'a bulk look-up',
    );
    return oppslag.flatMap(({ folkeregisterperson }) =>
      folkeregisterperson ? new SealedPerson(folkeregisterperson) : [],
    );
  }

  async function findNumbers(query: string): Promise<string[]> {
    const answer = await get(`/personer/soek?${query}`);
    // Our criteria are always enough, so a 400 is the register's own "more than 10,000 matches".
    if (answer.status === 400 && isOwnError(answer.json)) throw tooManyMatches();
    return bodyOf(answer, searchAnswer, 'a search').foedselsEllerDNummer;
  }

  return {
    source: 'urn:freg-fhir:register:freg',
    access: { confidentialParts: settings.package === 'med-hjemmel', protectedAddresses: true },
    searchedAddresses: ['bostedsadresse', 'oppholdsadresse'],
    searchLimits: SEARCH_LIMITS,
    read,
    readMany,

    async search(criteria, parts) {
      const numbers = [
        ...new Set((await mapConcurrently(searchQueries(criteria), CALLS_AT_ONCE, findNumbers)).flat()),
      ];
      if (numbers.length > LIMITS.candidates) throw tooManyMatches();
      if (numbers.length === 0) return [];
      const found = await readMany(numbers, parts);
      const answered = new Set(found.flatMap((person) => person.numbers));
      const missed = numbers.filter((number) => !answered.has(number));
      const rest = await mapConcurrently(missed, CALLS_AT_ONCE, (number) => read(number, parts));
      return [...found, ...rest.filter((person) => person !== undefined)];
    },

    async checkCredentials() {
      await credentials.headersFor({ method: 'GET', url: base });
    },
    checkConnection,
    close() {
      client.close();
      tokenClient.close();
    },
  };
}
