/** `$match` through gateways whose registers have other limits than the two that are included. */
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { buildPerson, numberOf, startMocks } from '../../mocks/testing/index.js';
import { SealedPerson, startService, tooManyMatches } from '../../src/index.js';
import { answerOf } from '../support/fhir.js';

const PUBLIC_URL = 'https://persons.example';
const [HIDDEN, OTHER] = ['5003', '9008'];

const vik = (postalCode: string, spec = {}) =>
  buildPerson({ givenName: 'Skjult', familyName: 'Vik', address: { postalCode }, ...spec });
const inBothPlaces = (count: number, spec = {}) =>
  [HIDDEN, OTHER].flatMap((place) => Array.from({ length: count }, () => vik(place, spec)));
const guessAt = (postalCode: string) => ({ name: [{ text: 'Skjult Vik' }], address: [{ postalCode }] });

async function start(more) {
  const mocks = await startMocks();
  onTestFinished(() => mocks.stop());
  const service = await startService({
    env: {
      ...mocks.env,
      PUBLIC_URL,
      PORT: '0',
      LOG_LEVEL: 'silent',
      DATABASE_URL: `sqlite:${join(mocks.folder, 'own.db')}`,
    },
    gateway: {
      source: 'urn:example:register',
      access: { confidentialParts: true, protectedAddresses: true },
      searchedAddresses: ['bostedsadresse'],
      searchLimits: 'None.',
      read: async () => undefined,
      readMany: async () => [],
      search: async () => [],
      checkConnection: async () => undefined,
      ...more,
    },
  });
  onTestFinished(() => service.stop());
  const signedIn = mocks.as('clinic', service.url, PUBLIC_URL);
  return (clues) =>
    answerOf(
      signedIn('/fhir/Patient/$match', {
        method: 'POST',
        headers: { 'content-type': 'application/fhir+json' },
        body: JSON.stringify({ resourceType: 'Patient', ...clues }),
      }),
    );
}

/** A register that gives whoever lives at the postcode, whatever their name. */
function byPlace(documents, mostHitsByPlace?: number) {
  const search = async ({ postalCode }) =>
    documents
      .filter(({ bostedsadresse }) => bostedsadresse[0].vegadresse.poststed.postnummer === postalCode)
      .slice(0, mostHitsByPlace)
      .map((document) => new SealedPerson(document));
  return { search, mostHitsByPlace };
}

it.each([
  ['gives fewer hits than a hundred', 10, () => inBothPlaces(9)],
  ['also gives other names', 100, () => [...inBothPlaces(1), ...inBothPlaces(98, { givenName: 'Annen' })]],
])('a shielded person does not tip a list over when the register %s', async (_, most, crowd) => {
  const match = await start(byPlace([vik(HIDDEN, { protection: 'fortrolig' }), ...crowd()], most));
  const observe = async (place: string) => {
    const { refusal, body } = await match(guessAt(place));
    return refusal ?? body.total;
  };
  const tooMany = '400 too-costly too-many-matches';
  expect([await observe(HIDDEN), await observe(OTHER)]).toEqual([tooMany, tooMany]);
});

it('reads a long list by place whole when the register has no limit', async () => {
  const her = vik(OTHER);
  const match = await start(byPlace([her, ...inBothPlaces(100, { givenName: 'Annen' })]));
  const { numbers, notices } = await match(guessAt(OTHER));
  expect([numbers, notices]).toEqual([[numberOf(her)], []]);
});

it('does not answer with nobody when no list could be read', async () => {
  const match = await start({ search: () => Promise.reject(tooManyMatches()) });
  const { refusal } = await match({ name: [{ text: 'Skjult Vik' }], birthDate: '1979-04-41' });
  expect(refusal).toBe('400 too-costly too-many-matches');
});

it('takes a MatchSearch that is written as a class', async () => {
  const her = vik(OTHER);
  class Search {
    readonly #persons = [new SealedPerson(her)];
    readonly finds = 'words';
    readonly takesNameAlone = true;
    callsFor(questions) {
      return questions.length;
    }
    async ask(questions) {
      return questions.map(() => ({ persons: this.#persons, isCutShort: false }));
    }
  }
  const match = await start({ match: new Search() });
  expect((await match(guessAt(OTHER))).numbers).toEqual([numberOf(her)]);
});
