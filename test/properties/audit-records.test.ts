/** The records of a request name exactly the persons whom it named or returned. Both are read from the wire. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { recordsOf } from '../support/audit.js';
import { form, useSandbox, valueAt } from '../support/fhir.js';
import { numbersOf } from './policy-table.js';
import { NUMBERS, population, STRANGER } from './populations.js';
import { questionsAbout, USER } from './questions.js';
import { PATIENCE, runs } from './runs.js';

const [READ, LEGAL, PROTECTED] = ['person.read', 'person.legal-basis', 'person.protected-address'];
const CALLERS = Object.entries({
  'every right': [READ, LEGAL, PROTECTED, 'audit.read'],
  'open rights, so that much is refused': [READ],
});
const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g;
const numbersIn = (text: string) => [...NUMBERS, STRANGER].filter((number) => text.includes(number));
const isPerson = (type: string) => type === 'Person' || type === 'Patient';
/** The records of watch lists are checked by their own tests. */
const isLookUp = ({ type, parameters }) => type !== 'List' && !parameters.some(([name]) => name === '_list');
const asJson = (resource: object) => ({
  method: 'POST',
  headers: { 'content-type': 'application/fhir+json' },
  body: JSON.stringify(resource),
});
const resourcesIn = (body) =>
  (body.resourceType === 'Bundle' ? (body.entry ?? []).map(({ resource }) => resource) : [body]).filter(
    ({ resourceType }) => resourceType !== 'OperationOutcome',
  );

describe.each(['freg', 'persontjenesten'] as const)('through %s', (registry) => {
  const env = { NUMBER_IN_URL: 'allow', PERSONTJENESTEN_ACCESS: 'full' };
  const sandbox = useSandbox({ registry, persons: [], bearer: true, env });

  test.for(CALLERS)('for a caller with %s', PATIENCE, async ([, scopes]) => {
    const seen = new Set<string>();
    const scenario = population.chain((members) =>
      fc.tuple(fc.constant(members), questionsAbout(members, members)),
    );

    const property = fc.asyncProperty(scenario, async ([members, questions]) => {
      await sandbox.reset();
      sandbox.register.add(...members);
      const signedIn = sandbox.as({ user: { pid: USER }, scopes });
      const personOf = (number: string) =>
        members.map(numbersOf).find((own) => own.includes(number))?.[0] ?? number;
      const persons = (numbers: string[]) => [...new Set(numbers.map(personOf))].sort();
      /** What the caller has been told: the ids of each type, and the person behind each. */
      const ids = { Person: [], RelatedPerson: [], AuditEvent: [] };
      const behind = new Map<string, string>();
      /** The ids of the records that are readings of the log. A trimmed AuditEvent does not say that it is one. */
      const readings = new Set<string>();
      const withIds = (text: string) =>
        text.replace(/<(\w+) (\d+)>/g, (_, type, nth) => ids[type][nth % ids[type].length] ?? 'unknown-id');

      function returnedIn(resource): string[] {
        const { resourceType: type, id } = resource;
        // A Patient has the Person's id.
        ids[isPerson(type) ? 'Person' : type].push(id);
        if (isPerson(type)) behind.set(id, resource.identifier[0].value);
        if (type === 'RelatedPerson') behind.set(id, behind.get(resource.patient.reference.split('/')[1]));
        if (type !== 'AuditEvent') return [behind.get(id), ...numbersIn(JSON.stringify(resource))];
        // An event is about its subject, and not about the employee who acted.
        return numbersIn(JSON.stringify(resource.entity?.map(({ what }) => what) ?? []));
      }

      async function check(url: string, init: RequestInit, question, isFirstPage: boolean) {
        const response = await signedIn(url, init);
        const body = await response.json();
        // What the register matched by a withheld address is recorded too, for the operator alone.
        const records = (await recordsOf(sandbox, response)).filter(
          ({ reason }) => reason !== 'withheld-place-matched',
        );
        const sent = `${url} ${init.body ?? ''}`;
        const named = [...numbersIn(sent), ...(sent.match(UUID) ?? []).flatMap((id) => behind.get(id) ?? [])];
        const resources = resourcesIn(body);
        const returned = resources.map(returnedIn);

        // A search of the log does not record earlier readings of it again.
        const isEarlierReading = (at: number) => body.entry && readings.has(resources[at].id);
        for (const { id, reason } of records) if (reason === 'audit-read') readings.add(id);
        const told = returned.flatMap((numbers, at) => (isEarlierReading(at) ? [] : numbers));
        // A search by name also records matches that only its total tells of. There can be no more of those than it counted.
        const isByName = isFirstPage && isPerson(question.type) && !/\b(identifier|_id)=/.test(sent);
        const counted = isByName ? records.filter(({ reason }) => reason === 'not-returned') : [];
        const offPage =
          (body.total ?? Infinity) - resources.filter(({ resourceType }) => isPerson(resourceType)).length;
        if (counted.length > 0) expect(counted.length, sent).toBeLessThanOrEqual(offPage);

        const subjects = records
          .filter((record) => !counted.includes(record))
          .flatMap(({ subject }) => subject ?? []);
        expect(records.length, sent).toBeGreaterThan(0);
        expect(persons(subjects), `${response.status} ${sent}`).toEqual(persons([...named, ...told]));
        for (const { subject, reference, released } of records.filter(
          ({ reason }) => reason === 'disclosed',
        )) {
          const resource = resources.find(
            ({ resourceType, id }) => isPerson(resourceType) && `${resourceType}/${id}` === reference,
          );
          // A Patient's contact has a record of their own, which says what was given of them.
          const asContact = resources
            .flatMap(({ contact }) => contact ?? [])
            .find((contact) => valueAt(contact, 'contact-identifier')?.value === subject);
          const own =
            resource && personOf(behind.get(resource.id)) === personOf(subject) ? resource : asContact;
          expect(released.includes('adresse'), `${subject} ${sent}`).toBe(own?.address !== undefined);
          expect(released.includes('navn'), `${subject} ${sent}`).toBe(
            own === asContact ? own?.name.text !== undefined : own.name !== undefined,
          );
        }

        seen.add(String(response.status));
        if (question.how === '$match' && told.length > 0) seen.add('matched');
        if (persons(named).some((each) => !persons(told).includes(each))) seen.add('named, not returned');
        if (persons(told).some((each) => !persons(named).includes(each))) seen.add('returned, not named');
        const next = body.link?.find(({ relation }) => relation === 'next')?.url;
        if (next && isFirstPage) await check(next, {}, question, false);
      }

      for (const question of questions.filter(isLookUp)) {
        const { type, how, id } = question;
        const parameters = question.parameters.filter(([name]) => name !== '_format');
        const query = String(new URLSearchParams(parameters.map(([name, value]) => [name, withIds(value)])));
        if (how === 'POST') await check(`/fhir/${type}/_search`, form(query), question, true);
        else if (how === '$match')
          await check(`/fhir/${type}/$match`, asJson(question.resource), question, false);
        else await check(`/fhir/${type}${id ? `/${withIds(id)}` : ''}?${query}`, {}, question, true);
      }
    });
    await fc.assert(property, { ...runs(2), unbiased: true, endOnFailure: true });
    const refusal = scopes.length === 1 ? ['403'] : [];
    expect([...seen]).toEqual(
      expect.arrayContaining(['200', 'named, not returned', 'returned, not named', 'matched', ...refusal]),
    );
  });
});
