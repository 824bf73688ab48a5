/** Every person recorded from Skatteetaten's synthetic test register, through the real command, HTTP, tokens and proofs. */
import { spawn } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { mapConcurrently } from '../../src/platform/concurrency.js';
import { profileFaults } from '../support/conformance.js';
import { client, labelsOf, valueAt } from '../support/fhir.js';
import { hasReference } from '../support/needs.js';
import { freePort } from '../support/processes.js';
import { current, levelOf, RECORDINGS, recordedNumber, recordedPersons } from './recordings.js';

const ADDRESS_LISTS = [
  'bostedsadresse',
  'deltBosted',
  'oppholdsadresse',
  'postadresse',
  'postadresseIUtlandet',
];
const PLACE_FIELDS =
  /^(adressenavn|postnummer|poststedsnavn|kommunenummer|foedekommuneINorge|foedested|bostedskommune|adresselinje|adresseIdentifikatorFraMatrikkelen)$/;

function places(value, key = '') {
  if (value?.postbokseier === 'SOT 6') return [];
  if (typeof value === 'string') return PLACE_FIELDS.test(key) ? [value] : [];
  return Object.entries(value).flatMap(([name, each]) => places(each, Array.isArray(value) ? key : name));
}

/** Postcode and street of each current address, as the register sent them. */
function sentAddresses(document) {
  return ADDRESS_LISTS.flatMap((list) => document[list] ?? [])
    .filter(({ erGjeldende }) => erGjeldende)
    .map((entry) => {
      const norwegian =
        entry.vegadresse ?? entry.matrikkeladresse ?? entry.postboksadresse ?? entry.postadresseIFrittFormat;
      const foreign = entry.utenlandskAdresse ?? entry.utenlandskAdresseIFrittFormat;
      const {
        adressenavn,
        adressenummer: { husnummer = '', husbokstav = '' } = {},
        adresselinje = [],
      } = norwegian ?? foreign ?? {};
      const lines = adressenavn ? [`${adressenavn} ${husnummer}${husbokstav}`] : adresselinje;
      const place = {
        postalCode: norwegian?.poststed?.postnummer ?? foreign?.postkode,
        city: norwegian?.poststed?.poststedsnavn ?? foreign?.byEllerStedsnavn,
      };
      return { ...place, lines: lines.map((line) => line.trim()) };
    });
}

describe.runIf(hasReference())('the recorded persons', () => {
  let documents, url, child;

  beforeAll(async () => {
    documents = recordedPersons();
    url = `http://127.0.0.1:${await freePort()}`;
    child = spawn(
      process.execPath,
      ['dist/src/cli/main.js', 'sandbox', '--port', new URL(url).port, '--persons', ...RECORDINGS],
      { stdio: ['ignore', 'ignore', 'inherit'] },
    );
    await vi.waitFor(async () => expect((await fetch(`${url}/health/ready`)).ok).toBe(true), {
      timeout: 60_000,
      interval: 200,
    });
  });
  afterAll(() => void child.kill());

  const as = (caller) =>
    client(async (path, init) => {
      const order = { caller, method: init.method, path };
      const issued = await fetch(`${url}/sandbox/tokens`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(order),
      });
      const { accessToken, proof } = await issued.json();
      return fetch(url + path, {
        ...init,
        headers: { ...init.headers, authorization: `DPoP ${accessToken}`, dpop: proof },
      });
    });

  it(
    'all come back, conform, and have the name, birth date and addresses that the register sent',
    { timeout: 1_500_000 },
    async () => {
      expect(documents).toHaveLength(8937);
      await mapConcurrently(documents, 4, async (document) => {
        const number = recordedNumber(document);
        const person = await as('clinician-full').person(number, {
          'include-history': 'true',
          active: 'true,false',
        });
        const [name, birth] = [current(document.navn), current(document.foedsel)];
        const sent = sentAddresses(document);
        const given = (person.address ?? []).filter(({ use }) => use !== 'old');
        expect({
          number: person.identifier[0].value,
          faults: profileFaults(person),
          name: [person.name?.[0].given[0], person.name?.[0].family],
          born: person.birthDate,
          addresses: given.map(({ postalCode, city, line = [] }, i) => ({
            postalCode,
            city,
            lines: line.filter((text) => sent[i]?.lines.includes(text)),
          })),
        }).toEqual({
          number,
          faults: [],
          name: [name?.fornavn, name?.etternavn],
          born: birth?.foedselsdato ?? birth?.foedselsaar,
          addresses: sent,
        });
      });
    },
  );

  it('are all valid as no-basis-Patient, with the dead marked and one address at most to post to', async () => {
    const lists = Array.from({ length: Math.ceil(documents.length / 500) }, (_, i) =>
      documents.slice(i * 500, (i + 1) * 500),
    );
    for (const list of lists) {
      const { matches } = await as('clinician-full').search('Patient', {
        identifier: list.map(recordedNumber).join(),
        active: 'true,false',
        'include-history': 'true',
        'include-contacts': 'true',
      });
      expect(
        matches.map((patient) => ({
          number: patient.identifier[0].value,
          faults: profileFaults(patient),
          isDead: 'deceasedDateTime' in patient || 'deceasedBoolean' in patient,
          tooManyToPostTo:
            (patient.address ?? []).filter((address) => valueAt(address, 'post-to')).length >
            (patient.deceasedDateTime ? 0 : 1),
        })),
      ).toEqual(
        list.map((document) => ({
          number: recordedNumber(document),
          faults: [],
          isDead: document.doedsfall?.erGjeldende === true || current(document.status)?.status === 'doed',
          tooManyToPostTo: false,
        })),
      );
    }
  }, 600_000);

  it('give away no place of the 32 protected to a caller from whom they are shielded', async () => {
    const guarded = documents.filter((document) => levelOf(document) !== 'ugradert');
    expect(guarded).toHaveLength(32);
    for (const document of guarded) {
      const level = levelOf(document);
      expect(places(document).length).toBeGreaterThan(2);
      for (const caller of [
        'clinic',
        'clinician-legal',
        ...(level === 'strengtFortrolig' ? ['clinician-full'] : []),
      ]) {
        const more = caller === 'clinic' ? {} : { _revinclude: 'RelatedPerson:patient' };
        const { matches, included } = await as(caller).persons({
          identifier: recordedNumber(document),
          'include-history': 'true',
          ...more,
        });
        const { address = [], ...rest } = matches[0];
        const text = JSON.stringify([rest, included]);
        expect(
          places(document).filter((place) => text.includes(place.length > 4 ? place : `"${place}"`)),
        ).toEqual([]);
        expect(address.map(({ line, postalCode }) => [line, postalCode])).toEqual(
          level === 'strengtFortrolig' ? [[['Postboks 2094 Vika'], '0125']] : [],
        );
        expect([labelsOf(matches[0]), profileFaults(matches[0])]).toEqual([[level, 'REDACTED'], []]);
      }
    }
  });
});
