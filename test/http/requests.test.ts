import { describe, expect, it } from 'vitest';
import { cast } from '../../mocks/testing/index.js';
import { answerOf, client, form, useSandbox } from '../support/fhir.js';

const sandbox = useSandbox();
const { number } = cast.ordinary;
const SEARCH = '/fhir/Person/_search';
const ask = (path: string, init?) => answerOf(sandbox.as('clinic')(path, init));
const megabyteAndMore = `identifier=${number}&x=${'x'.repeat(1024 * 1024)}`;

it.each([
  ['another method', SEARCH, { method: 'PUT' }, '405 not-supported method-not-allowed'],
  [
    'another format',
    SEARCH,
    form(`identifier=${number}`, { accept: 'text/html' }),
    '406 not-supported format-unsupported',
  ],
  [
    'another FHIR version',
    '/fhir/metadata',
    { headers: { accept: 'application/fhir+json; fhirVersion=3.0' } },
    '406 not-supported format-unsupported',
  ],
  [
    'a FHIR content type on a form',
    SEARCH,
    form(`identifier=${number}`, { 'content-type': 'application/fhir+json' }),
    '415 not-supported body-type',
  ],
  ['a compressed body', SEARCH, form('x', { 'content-encoding': 'gzip' }), '415 not-supported body-type'],
  ['too large a body', SEARCH, form(megabyteAndMore), '413 too-long body-too-large'],
  [
    'the same in chunks',
    SEARCH,
    { ...form(''), body: new Blob([megabyteAndMore]).stream(), duplex: 'half' },
    '413 too-long body-too-large',
  ],
  ['too many parameters', SEARCH, form('active=true&'.repeat(51)), '400 too-costly too-many-values'],
  ['no criteria', SEARCH, { method: 'POST' }, '400 required too-few-criteria'],
  [
    'a number in the query of a POST',
    `${SEARCH}?identifier=${number}`,
    { method: 'POST' },
    '400 security number-in-url',
  ],
  ['a number as an id', `/fhir/Person/${number}`, undefined, '400 security number-in-url'],
  ['a number as _id', SEARCH, form({ _id: number }), '400 value number-as-id'],
  ['a number as a parameter name', SEARCH, form(number), '400 not-supported parameter-unsupported'],
  [
    'a search parameter on a read',
    '/fhir/Person/x?gender=male',
    undefined,
    '400 not-supported parameter-unsupported',
  ],
  ['a broken path', '/fhir/Person/%zz', undefined, '400 structure path-unreadable'],
  ['an unknown path', '/fhir/Observation', undefined, '404 not-found no-such-route'],
])('refuses %s', async (_, path, init, refusal) => {
  const answer = await ask(path, init);
  expect(answer.refusal).toBe(refusal);
  expect(answer.text).not.toContain(number);
});

it('says which methods a path takes, with or without a token', async () => {
  for (const answer of [
    await ask('/fhir/Person/x', { method: 'DELETE' }),
    await fetch(`${sandbox.url}/fhir/Person/x`, { method: 'DELETE' }),
  ]) {
    expect([answer.status, answer.headers.get('allow')]).toEqual([405, 'GET']);
  }
});

it('reads a form that says it is Latin-1', async () => {
  const type = { 'content-type': 'application/x-www-form-urlencoded; charset=ISO-8859-1' };
  expect((await ask(SEARCH, form('given=Bj%F8rn&birthdate=1970', type))).numbers).toEqual([
    cast.norwegianLetters.number,
  ]);
});

it.each([
  ['abc-123_x.y', true],
  ['00000000-0000-4000-8000-a12345678901', true],
  ['two words', false],
  ['<script>', false],
  [`patient-${number}`, false],
  [`${number.slice(0, 6)}_${number.slice(6)}`, false],
  [`00000000-0000-0000-0000-0${number}`, false],
])('echoes the request id %s: %s', async (id, echoed) => {
  const answered = (
    await fetch(`${sandbox.url}/health/live`, { headers: { 'x-request-id': id } })
  ).headers.get('x-request-id');
  expect(answered === id).toBe(echoed);
  if (!echoed) expect(answered).toMatch(/^[\da-f-]{36}$/);
});

it('is ready while the register is down', async () => {
  sandbox.register.setFault('down');
  expect((await answerOf(fetch(`${sandbox.url}/health/ready`))).body).toEqual({ status: 'ready' });
  sandbox.register.setFault(undefined);
});

describe('with NUMBER_IN_URL=allow', () => {
  const lenient = useSandbox({ env: { NUMBER_IN_URL: 'allow' } });

  it('searches by GET, and still puts no number in a link or takes one for an id', async () => {
    const { numbers, body } = await client(lenient.as('clinic')).get(`/fhir/Person?identifier=${number}`);
    expect([numbers, body.link]).toEqual([
      [number],
      [{ relation: 'self', url: `${lenient.url}/fhir/Person` }],
    ]);
    expect((await client(lenient.as('clinic')).get(`/fhir/Person/${number}`)).refusal).toBe(
      '400 value number-as-id',
    );
  });
});
