/** Whatever a signed-in client sends, the answer is valid FHIR and not a failure of ours. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cast } from '../../mocks/testing/index.js';
import { answerOf, client, FNR, form, useSandbox } from '../support/fhir.js';
import { USER } from './questions.js';
import { mostly, oneOf, PATIENCE, runs } from './runs.js';
import { expectValidFhir } from './valid-answer.js';

const caller = { user: { pid: USER }, scopes: ['person.read', 'person.legal-basis', 'audit.read'] };
const numbers = Object.values(cast).map(({ number }) => number);

/** Text made of pieces that mean something to the parser, with a little that means nothing. */
const textOf = (...pieces: string[]) =>
  fc.string({
    unit: mostly(oneOf(...pieces), fc.string({ unit: 'binary', maxLength: 2 })),
    minLength: 1,
    maxLength: 4,
  });

const AWKWARD = [...',|\\$:/-*(["<&%+ \0\n\uFFFF\u0301ßİÅ', '__proto__', 'constructor', 'x'.repeat(199)];
const moment = fc
  .tuple(
    oneOf('', '', 'eq', 'ne', 'gt', 'lt', 'ge', 'le', 'sa', 'eb', 'ap'),
    oneOf('1985', '2024', '0000', '0001', '0099', '9999', '99999'),
    oneOf('', '-01', '-02-29', '-12-31', '-01-01', '-13', '-03-31'),
    mostly(oneOf(''), oneOf('T02:30', 'T23:59:60Z', 'T24:00:00+14:00', 'T00:00:00.1234567890-99:99')),
  )
  .map((parts) => parts.join(''));
const VALUES = {
  date: moment,
  string: textOf('Kari', 'Aas', 'Č', '0560', ' ', ...AWKWARD),
  token: fc.oneof(
    oneOf('true', 'male', '0301', 'home', '0', 'review', numbers[0]),
    textOf(FNR, numbers[0], ...AWKWARD),
  ),
  reference: fc.oneof(oneOf(numbers[0]), textOf('Person/', 'a', numbers[0], ...AWKWARD)),
  control: fc.oneof(
    oneOf(
      '0',
      '1',
      '1001',
      '-1',
      '1e3',
      'true',
      'count',
      'none',
      'xml',
      '-date',
      'family',
      'name',
      'RelatedPerson:patient',
    ),
    textOf('name', 'id', 'Person.', 'xml', ...AWKWARD),
  ),
};
const CONTROLS =
  '_count _total _summary _elements _sort _revinclude _format _pretty _cursor include-history'.split(' ');

/** Enough to get past "too few criteria", so that the rest is put to use. */
const LEADS = {
  Person: [
    [['identifier', numbers[0]]],
    [['birthdate', '1985']],
    [
      ['name', 'Kari'],
      ['municipality', '0301'],
    ],
  ],
  RelatedPerson: [[['patient:identifier', numbers[0]]], []],
  AuditEvent: [[['_count', '1']]],
};

describe.each(['freg', 'persontjenesten'] as const)('search syntax, through %s', (registry) => {
  const sandbox = useSandbox({ registry, bearer: true });

  test.for(Object.keys(LEADS))('of %s', PATIENCE, async (type) => {
    const { body } = await answerOf(fetch(`${sandbox.url}/fhir/metadata`));
    const declared = body.rest[0].resource.find((resource) => resource.type === type).searchParam;
    const parameter = oneOf(
      ...declared,
      ...declared,
      ...CONTROLS.map((name) => ({ name, type: 'control' })),
    ).chain((each) => {
      const usual = each.type === 'reference' ? ':identifier' : '';
      const modifier = mostly(oneOf(usual), oneOf('', ':exact', ':missing', '.name', ':', '[]'));
      return fc.tuple(
        mostly(
          modifier.map((text) => each.name + text),
          VALUES.string,
        ),
        VALUES[each.type],
      );
    });
    const { search } = client(sandbox.as(caller));
    const statuses = new Set();

    const parameters = fc.array(parameter, { minLength: 1, maxLength: 2 });
    const isAnswered = fc.asyncProperty(
      oneOf(...LEADS[type]),
      parameters,
      fc.boolean(),
      async (lead, rest, lenient) => {
        const query = String(new URLSearchParams([...lead, ...rest]));
        const answer = await search(type, query, lenient ? { prefer: 'handling=lenient' } : {});
        expectValidFhir(answer);
        expect(answer.status, answer.text).toBeLessThan(500);
        statuses.add(answer.status);
      },
    );
    await fc.assert(isAnswered, runs(type === 'Person' ? 250 : 80));
    expect([...statuses]).toEqual(expect.arrayContaining([200, 400]));
  });
});

describe('the rest of a request', () => {
  const sandbox = useSandbox({ bearer: true });
  const unknownPerson = `identifier=${USER}`;

  async function expectAnswered(pending: Promise<Response>) {
    const answer = await answerOf(pending);
    expectValidFhir(answer);
    expect(answer.status, answer.text).toBeLessThan(500);
    return answer;
  }

  test('headers', PATIENCE, async () => {
    const latin1 = fc
      .integer({ min: 0x20, max: 0xff })
      .filter((code) => code !== 0x7f)
      .map(String.fromCharCode);
    const header = (...pieces: string[]) =>
      fc.string({ unit: mostly(oneOf(...pieces), latin1), maxLength: 5 });
    const headers = fc.record(
      {
        accept: header(
          'application/fhir+xml',
          'application/json',
          '*/*',
          ',',
          ';q=0',
          ';q=.',
          '.5',
          ';fhirVersion=3.0',
        ),
        'content-type': header(
          'application/x-www-form-urlencoded',
          'text/xml',
          ';charset=',
          'iso-8859-1',
          'utf-16',
          '"',
        ),
        'content-encoding': mostly(oneOf('identity'), header('gzip', ',')),
        prefer: header('handling', '=', 'lenient', 'strict', ';', '"'),
        'x-request-id': header('a', '-', numbers[0], '<', 'x'.repeat(127)),
        'x-forwarded-for': header('127.0.0.1', '::1', ','),
        'if-none-match': header('*', 'W/', '"1"'),
      },
      { requiredKeys: [] },
    );
    const signedIn = sandbox.as(caller);
    const statuses = new Set();
    const isAnswered = fc.asyncProperty(headers, async (sent) => {
      const answer = await expectAnswered(signedIn('/fhir/Person/_search', form(unknownPerson, sent)));
      expect(answer.headers.get('x-request-id')).toMatch(/^[\w.:-]{1,128}$/);
      expect(answer.headers.get('x-request-id')).not.toBe(numbers[0]);
      statuses.add(answer.status);
    });
    await fc.assert(isAnswered, runs(200));
    expect([...statuses].sort()).toEqual([200, 406, 415]);
  });

  test('paths, methods and bodies that are not properly encoded', PATIENCE, async () => {
    const raw = textOf(
      '%',
      '%00',
      '%ff',
      '%E0%A4%A',
      '%2F',
      '%ED%A0%80',
      '/',
      '?',
      '&',
      '=',
      '_history',
      '_search',
      'name',
      'a',
    );
    const bytes = fc.oneof(raw, fc.uint8Array());
    const type = oneOf('Person', 'RelatedPerson', 'AuditEvent', 'StructureDefinition', 'metadata');
    const method = oneOf('GET', 'GET', 'POST', 'PUT', 'PATCH', 'DELETE');
    const signedIn = sandbox.as(caller);
    const isAnswered = fc.asyncProperty(type, raw, method, bytes, async (resource, rest, verb, body) => {
      await expectAnswered(signedIn(`/fhir/${resource}/x${rest}`, { method: verb }));
      await expectAnswered(signedIn('/fhir/Person/_search', { ...form(''), body }));
    });
    await fc.assert(isAnswered, runs(100));
  });

  test('a cursor works only as it was given, and only for its owner', PATIENCE, async () => {
    const owner = client(sandbox.as(caller));
    const { next } = await owner.persons({ identifier: numbers.slice(0, 3).join(), _count: '1' });
    const cursor = new URL(next).searchParams.get('_cursor');
    const altered = fc
      .tuple(fc.nat(cursor.length), fc.nat(2), fc.oneof(oneOf('', '0', 'A', "'", '%', '_'), VALUES.string))
      .map(([at, drop, text]) => cursor.slice(0, at) + text + cursor.slice(at + drop))
      .filter((text) => text !== cursor);
    const isRefused = fc.asyncProperty(altered, async (_cursor) => {
      const answer = await owner.get(`/fhir/Person?${new URLSearchParams({ _cursor })}`);
      expectValidFhir(answer);
      expect(answer.refusal).toMatch(/^4\d\d .* cursor-expired$/);
    });
    await fc.assert(isRefused, runs(100));

    const strangers = [
      { user: { pid: numbers[0] } },
      { user: undefined },
      { clientId: 'another' },
      { organisation: '311000039' },
    ];
    for (const change of strangers) {
      expect((await client(sandbox.as({ ...caller, ...change })).get(next)).refusal).toMatch(
        /cursor-expired$/,
      );
    }
    expect((await owner.get(next.replace('/Person', '/RelatedPerson'))).refusal).toMatch(/cursor-expired$/);
    expect((await owner.get(next)).numbers).toEqual([numbers[1]]);
  });
});
