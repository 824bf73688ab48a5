import { inspect } from 'node:util';
import { expect, it } from 'vitest';
import { cast } from '../../mocks/testing/index.js';
import { SealedPerson } from '../../src/disclosure/sealed-person.js';

const { document, number } = cast.fortrolig;

it('shows nothing but its numbers to code that prints, copies or serialises it', () => {
  const sealed = new SealedPerson(document);
  expect({ ...sealed }).toEqual({ number, numbers: [number], unknownCodes: [] });
  expect(inspect(sealed, { depth: null, showHidden: true })).not.toContain('Skjulesvingen');
  expect(() => JSON.stringify({ sealed })).toThrow('cannot be serialised');
});

it.each(
  [null, 'fortrolig', {}, [null], ['ugradert'], [{ graderingsnivaa: 'UGRADERT' }]].map((part) => [part]),
)('takes the unreadable protection %j for the strictest', (adressebeskyttelse) => {
  const everyRight = {
    legalBasis: true,
    protectedAddress: true,
    access: { confidentialParts: true, protectedAddresses: true },
  };
  const { person } = new SealedPerson({ ...document, adressebeskyttelse }).discloseTo(
    everyRight,
    'all',
    new Map(),
  );
  expect([person.level, person.addresses]).toEqual(['strengtFortrolig', []]);
});
