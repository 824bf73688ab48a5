import { expect, it, onTestFinished } from 'vitest';
import { startSandbox } from '../../mocks/testing/index.js';
import { chunks } from '../../src/platform/concurrency.js';
import { profileFaults } from '../support/conformance.js';
import { client } from '../support/fhir.js';
import { hasReference } from '../support/needs.js';
import { levelOf, recordedNumber, recordedPersons, relationsOf, standInsFor } from './recordings.js';

it.runIf(hasReference())(
  'gives every relation of the recorded persons, and each conforms',
  { timeout: 1_500_000 },
  async () => {
    const documents = recordedPersons();
    const standIns = standInsFor(documents);
    const sandbox = await startSandbox({ persons: [...documents, ...standIns] });
    onTestFinished(() => sandbox.stop());

    const owners = documents.filter((document) => levelOf(document) !== 'strengtFortrolig');
    let relations = 0;
    for (const some of chunks(owners, 500)) {
      const { matches, included, notices } = await client(sandbox.as('clinician-full')).persons({
        identifier: some.map(recordedNumber).join(),
        active: 'true,false',
        'include-history': 'true',
        _revinclude: 'RelatedPerson:patient',
      });
      const given = matches.map(({ id }) =>
        included.filter(({ patient }) => patient.reference === `Person/${id}`),
      );
      const counts = given.map((relatives) => relatives.flatMap(({ relationship }) => relationship).length);
      expect([counts, notices]).toEqual([some.map((document) => relationsOf(document).length), []]);
      expect(included.flatMap((relative) => profileFaults(relative))).toEqual([]);
      relations += counts.reduce((sum, count) => sum + count);
    }
    expect({ relations, standIns: standIns.length }).toEqual({ relations: 9013, standIns: 48 });

    const strict = documents.find((document) => !owners.includes(document));
    const hidden = await client(sandbox.as('clinician-full')).relatives(recordedNumber(strict));
    expect([hidden.numbers.filter(Boolean), hidden.notices]).toEqual([[], ['relations-incomplete']]);
    expect(profileFaults(hidden.body)).toEqual([]);
  },
);
