/** Persontjenesten's feed. It is read without a filter on types, which would lose new ones and hold the cursor back. */
import { z } from 'zod';
import { bodyReader } from '../answers.js';
import type { Feed } from '../feed.js';
import { fieldsOf, hintsOf, pagedFeed, sequenceNumber, type FeedItem } from '../paged-feed.js';
import type { HttpAnswer } from '../register-client.js';
import { isProblem } from './errors.js';

const PEER = 'Persontjenesten';

// `PersonIsUpdated`, `ChangeInPerson`, `PersonCorrected` and `PersonPopulated` can stand for any type, so they are left unknown.
const hintOf = hintsOf({
  protection: ['ChangeInAddressProtection'],
  identity: [
    'ChangeInNorwegianIdentificationNumber',
    'ChangeInFalseIdentity',
    'PersonIsDiscontinued',
    'PersonIsDiscontinuedAsDuplicate',
    'PersonIsContinuedAsValidUponMerger',
    'PersonIsChangedBySplitting',
    'PersonIsRestoredBySplitting',
  ],
  death: ['PersonIsDeceased', 'PersonIsReactivated', 'ChangeInDeath'],
  routine: [
    'PersonIsCreated',
    'PersonIsEmigrated',
    'PersonIsResident',
    'ChangeInBirth',
    'ChangeInBirthInNorway',
    'ChangeInCitizenship',
    'ChangeInCommonContactRegisterInformation',
    'ChangeInContactinformation',
    'ChangeInDeprivedLegalAuthority',
    'ChangeInEmigrationFromNorway',
    'ChangeInFamilyRelation',
    'ChangeInForeignPersonIdentificationNumber',
    'ChangeInForeignPostalAddress',
    'ChangeInGender',
    'ChangeInGuardianship',
    'ChangeInIdentificationDocument',
    'ChangeInIdentityVerification',
    'ChangeInImmigrationAuthoritiesIdentificationNumber',
    'ChangeInImmigrationToNorway',
    'ChangeInLegalAuthority',
    'ChangeInMaritalStatus',
    'ChangeInName',
    'ChangeInParentalResponsibility',
    'ChangeInPostalAddress',
    'ChangeInPresentAddress',
    'ChangeInResidencePermit',
    'ChangeInResidency',
    'ChangeInResidencyOnSvalbard',
    'ChangeInResidentialAddress',
    'ChangeInResidentialAddressWithoutRelocation',
    'ChangeInResiduaryEstateContactInformation',
    'ChangeInSamiParliamentElectoralRegistryStatus',
    'ChangeInSharedResidence',
    'ChangeInStatus',
    'ChangeInUseOfSamiLanguage',
  ],
  // These are about help numbers, which cannot be watched.
  irrelevant: ['CreatedAlternateIdentificationNumber', 'UpdatedAlternateIdentificationNumber'],
});

const latestAnswer = z.object({ sequenceNumber });
const pageAnswer = z.object({ results: z.array(z.unknown()) });

const bodyOf = bodyReader(PEER);

function itemOf(item: unknown): FeedItem {
  const fields = fieldsOf(item);
  return { sequence: fields.sequenceNumber, number: fields.nin, hint: hintOf(fields.eventType) };
}

/** `get` calls a path below `base`. */
export function persontjenestenFeed(base: string, get: (path: string) => Promise<HttpAnswer>): Feed {
  return pagedFeed({
    name: base,
    peer: PEER,
    async latest() {
      const answer = await get('/event/latest');
      if (!isProblem(answer, 404)) return bodyOf(answer, latestAnswer, 'the feed').sequenceNumber;
      // A wrong URL gives 404 too, so the feed is taken to be empty only if its list says so.
      bodyOf(await get('/event?maxLimit=1'), z.object({ results: z.tuple([]) }), 'the feed');
      return 0;
    },
    async itemsFrom(first) {
      const answer = await get(`/event?sequenceNumber=${first}&maxLimit=1000`);
      if (isProblem(answer, 404)) return 'not-found';
      if (isProblem(answer, 400) || isProblem(answer, 410)) return 'refused';
      return bodyOf(answer, pageAnswer, 'the feed').results.map(itemOf);
    },
  });
}
