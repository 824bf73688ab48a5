/** Searches as forms and generic clients send them. */
import { describe, expect, it } from 'vitest';
import { buildPerson, cast } from '../../mocks/testing/index.js';
import { client, useSandbox } from '../support/fhir.js';

const spelled = ['Åsen', 'Aasen', 'Aasen-Berg'].map((familyName, i) =>
  buildPerson({ givenName: 'ABC'[i], familyName, birthDate: '1971-02-03' }),
);
const sandbox = useSandbox({ persons: [...Object.values(cast).map(({ document }) => document), ...spelled] });
const clinic = () => client(sandbox.as('clinic'));
const INGRID = 'family=Testdal&birthdate=1985-03-14';

describe('a blank field', () => {
  it.each(['given=', 'given=+', 'gender=', 'birthdate=', 'municipality=', 'given:exact='])(
    '%s is ignored, with a notice',
    async (blank) => {
      const { numbers, notices } = await clinic().persons(`${INGRID}&${blank}`);
      expect(numbers).toEqual([cast.ordinary.number]);
      expect(notices).toContain('parameter-ignored');
    },
  );

  it.each([
    ['privacy-officer', 'AuditEvent', 'entity:identifier='],
    ['privacy-officer', 'AuditEvent', 'agent:identifier=+'],
    ['clinician-full', 'RelatedPerson', `identifier=${cast.child.number}&patient=`],
  ])('is refused where it says whom: %s, %s?%s', async (caller, type, query) => {
    expect((await client(sandbox.as(caller)).search(type, query)).refusal).toBe('400 value parameter-value');
  });

  it('is ignored in a control', async () => {
    const { numbers } = await clinic().persons(
      `${INGRID}&_count=&_sort=&_elements=&_summary=&_format=&_pretty=`,
    );
    expect(numbers).toEqual([cast.ordinary.number]);
  });

  it("is ignored in _format, so the next page is in the first one's format", async () => {
    const accept = { accept: 'application/fhir+xml' };
    const first = await clinic().persons('family=Aasen&birthdate=1971-02-03&_count=1&_format=', accept);
    const next = /<relation value="next"\/><url value="([^"]+)"/.exec(first.text)[1].replaceAll('&amp;', '&');
    expect((await clinic().get(next, accept)).headers.get('content-type')).toContain(accept.accept);
  });

  it('is ignored in a search for conformance resources', async () => {
    const { matches } = await clinic().get('/fhir/CodeSystem?url=');
    expect(matches).toEqual((await clinic().get('/fhir/CodeSystem')).matches);
  });

  it.each([
    ['family=&birthdate=1985-03-14', '400 required too-few-criteria'],
    ['family=Testdal&birthdate=', '400 required too-few-criteria'],
    [`${INGRID}&given=Ingrid,`, '400 value parameter-value'],
    [`${INGRID}&given=,`, '400 value parameter-value'],
    [`${INGRID}&identifier=`, '400 value parameter-value'],
    [`${INGRID}&_id=`, '400 value parameter-value'],
    [`${INGRID}&identifer=`, '400 not-supported parameter-unsupported'],
  ])('leaves %s refused', async (query, refusal) => {
    expect((await clinic().persons(query)).refusal).toBe(refusal);
  });
});

it('_format replaces Accept from a form, as it does from the URL', async () => {
  const { numbers } = await clinic().persons(`${INGRID}&_format=json`, { accept: 'text/plain' });
  expect(numbers).toEqual([cast.ordinary.number]);
});

describe('the typed spelling', () => {
  it.each([
    ['family=Aasen', ['AASEN', 'AASEN-BERG', 'ÅSEN']],
    ['family=Åsen', ['ÅSEN', 'AASEN', 'AASEN-BERG']],
    ['family=Aasen&_sort=given', ['ÅSEN', 'AASEN', 'AASEN-BERG']],
  ])('comes first unless _sort says otherwise: %s', async (query, order) => {
    const { matches } = await clinic().persons(`${query}&birthdate=1971-02-03`);
    expect(matches.map(({ name }) => name[0].family)).toEqual(order);
  });
});
