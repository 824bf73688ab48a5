/** The promise holds on the officer's page too: it tells an organisation nothing that was withheld from its callers. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberOf } from '../../mocks/testing/index.js';
import { Visitor, type Shown } from '../officer/visitor.js';
import { advanceClock } from '../support/clock.js';
import { useSandbox } from '../support/fhir.js';
import { rightsOf, viewOf } from './policy-table.js';
import { population } from './populations.js';
import { questionsAbout, USER } from './questions.js';
import { PATIENCE, runs, SEED } from './runs.js';
import { renamer, transcript } from './transcript.js';
import { edited, unseenEdits } from './twins.js';

const ACCESS = { confidentialParts: true, protectedAddresses: true };
const LISTS = [
  'records',
  'records?show=misses',
  'records?show=place',
  'reviews',
  'reviews?show=protected',
  'activity',
];
const env = { NUMBER_IN_URL: 'allow', RATE_LIMIT_PER_MINUTE: '1000000' };
const sandbox = useSandbox({ officer: true, persons: [], bearer: true, env });

/** Every kind of page and file, and then the log of that reading. */
async function allThatAnOfficerSees(persons: object[]) {
  const officer = new Visitor(sandbox.url);
  await officer.logIn(sandbox.helseId);
  const seen: Shown[] = [];
  const see = async (page: Promise<Shown>) => seen[seen.push(await page) - 1];
  for (const list of LISTS) {
    const page = await see(officer.get(list));
    for (const link of [...page.links(/format=csv/), ...page.links(/records\//).slice(0, 3)])
      await see(officer.get(link));
  }
  for (const person of persons) await see(officer.post('patient', { number: numberOf(person) }));
  await see(officer.get('records?format=csv'));
  const rename = renamer();
  return seen.map(({ status, body }) => [
    status,
    ...rename(body.replaceAll(officer.token, '')).split(/\s*\n\s*/),
  ]);
}

test.for([[['person.read']], [['person.read', 'person.legal-basis']]])(
  'an officer learns nothing that was withheld from a user with %s',
  PATIENCE,
  async ([scopes]) => {
    // The clock stands still, so that both states have the same times, days and nights.
    advanceClock(0);
    const caller = { user: { pid: USER }, scopes };
    const twins = fc
      .tuple(population, population, fc.infiniteStream(fc.nat()))
      .chain(([first, donors, dice]) => {
        const other = edited(
          first,
          unseenEdits(first, donors, viewOf(first, rightsOf(caller), ACCESS), dice),
        );
        return questionsAbout(first, other).map((questions) => ({
          first,
          other,
          questions,
          [fc.toStringMethod]: () => 'two states',
        }));
      });
    const property = fc.asyncProperty(twins, async ({ first, other, questions }) => {
      async function pagesAfter(state: object[]) {
        await transcript(
          sandbox,
          state,
          caller,
          questions.filter(({ type, edition }) => type !== 'AuditEvent' && !edition),
        );
        return allThatAnOfficerSees(first);
      }
      const pages = await pagesAfter(first);
      expect(await pagesAfter(other), "LEAK through the officer's page").toEqual(pages);
      expect(new Set(pages.map(([status]) => status))).toEqual(new Set([200]));
      for (const sign of ['Gitt: grunnopplysninger', 'show=place']) expect(pages.join()).toContain(sign);
    });
    await fc.assert(property, {
      ...runs(1),
      seed: SEED * 100 + scopes.length,
      unbiased: true,
      endOnFailure: true,
    });
  },
);
