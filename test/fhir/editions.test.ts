/** Person and Patient in R5, STU3 and DSTU2. */
import { SaxesParser } from 'saxes';
import { beforeAll, describe, expect, it } from 'vitest';
import { buildPerson, cast } from '../../mocks/testing/index.js';
import { DSTU2 } from '../../src/fhir/editions/dstu2.js';
import { recordsOf } from '../support/audit.js';
import { answerOf, client, form, labelsOf, useSandbox, valueAt } from '../support/fhir.js';
import { hasReference } from '../support/needs.js';
import { withTwinsMerged } from '../support/turtle.js';
import { hasXmllint, schemaFaults } from '../support/xml-schema.js';

const sandbox = useSandbox();
const XML = { accept: 'application/fhir+xml' };
const EDITIONS = [
  { edition: 'r5', version: '5.0', json: 'application/fhir+json', xml: 'application/fhir+xml' },
  { edition: 'stu3', version: '3.0', json: 'application/fhir+json', xml: 'application/fhir+xml' },
  { edition: 'dstu2', version: '1.0', json: 'application/json+fhir', xml: 'application/xml+fhir' },
];

const baseOf = (edition: string) => (edition === 'r4' ? '/fhir' : `/${edition}/fhir`);
const get = (path: string, headers = {}) => client(sandbox.as('clinician-full')).get(path, headers);
const search = (edition: string, type: string, parameters, headers = {}, caller = 'clinician-full') =>
  answerOf(sandbox.as(caller)(`${baseOf(edition)}/${type}/_search`, form(parameters, headers)));
const one = async (edition: string, type: string, identifier: string, more = {}) =>
  (await search(edition, type, { identifier, ...more })).matches[0];

const everyone = {
  identifier: String(Object.values(cast).map(({ number }) => number)),
  active: 'true,false',
  'include-history': 'true',
};
const WHOLE_CAST = [
  ['Person', everyone],
  ['Patient', { ...everyone, 'include-contacts': 'true' }],
] as const;

const numberOf = (document) => document.identifikasjonsnummer[0].foedselsEllerDNummer;
let mergedAway: string;

beforeAll(async () => {
  const [duplicate, survivor] = ['1971-01-01', '1971-01-02'].map((birthDate) => buildPerson({ birthDate }));
  sandbox.register.add(duplicate, survivor);
  mergedAway = (await one('r4', 'Patient', numberOf(duplicate))).id;
  await one('r4', 'Patient', numberOf(survivor));
  sandbox.register.apply(numberOf(duplicate), { type: 'merge', into: numberOf(survivor) });
});

/** Each value with the names that lead to it, such as `name.given=KARI`. */
function valuesOfJson(node, path: string[] = []): string[] {
  if (typeof node !== 'object') return node === undefined ? [] : [[...path.filter(isNamed), node].join('.')];
  return Object.entries(node).flatMap(([key, value]) =>
    key === 'resourceType' ? [] : valuesOfJson(value, Array.isArray(node) ? path : [...path, key]),
  );
}

function valuesOfXml(text: string) {
  const [path, values]: string[][] = [[], []];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    path.push(name);
    for (const [key, value] of Object.entries(attributes))
      if (key !== 'xmlns') values.push([...[...path, key].filter(isNamed), value].join('.'));
  });
  parser.on('closetag', () => path.pop());
  parser.write(text).close();
  return values;
}

/** XML has steps that JSON lacks: the type of a resource, and the attribute `value`. */
const isNamed = (step: string) => step !== 'value' && !/^[A-Z]/.test(step);

describe.each(EDITIONS)('in $edition', ({ edition, version, json, xml }) => {
  const base = baseOf(edition);

  // The schema is for XML. This shows that the JSON has no element that was left out of the XML.
  it.runIf(hasReference() && hasXmllint())(
    "every kind of answer fits HL7's schema, and JSON holds the same",
    async () => {
      const { id } = await one(edition, 'Person', cast.fortrolig.number);
      const questions: [status: number, ask: (headers) => ReturnType<typeof answerOf>][] = [
        [200, (headers) => get(`${base}/metadata`, headers)],
        [400, (headers) => search(edition, 'Patient', { identifier: '1,2' }, headers)],
        [401, (headers) => answerOf(fetch(`${sandbox.url}${base}/Person`, { headers }))],
        [404, (headers) => get(`${base}/RelatedPerson`, headers)],
      ];
      for (const [type, parameters] of WHOLE_CAST) {
        for (const more of [{}, { _summary: 'true' }, { _summary: 'count' }])
          questions.push([200, (headers) => search(edition, type, { ...parameters, ...more }, headers)]);
        for (const each of [id, mergedAway])
          questions.push([200, (headers) => get(`${base}/${type}/${each}?_pretty=true`, headers)]);
      }
      const documents = [];
      for (const [status, ask] of questions) {
        const answers = [await ask({}), await ask(XML)];
        expect(answers.map((answer) => [answer.status, answer.headers.get('content-type')])).toEqual(
          [json, xml].map((type) => [status, `${type}; charset=utf-8`]),
        );
        expect(valuesOfXml(answers[1].text).sort()).toEqual(
          valuesOfJson(withTwinsMerged(answers[0].body)).sort(),
        );
        documents.push(answers[1].text);
      }
      expect(schemaFaults(documents, edition)).toEqual([]);
    },
  );

  it.for(['clinician-legal', 'clinician-full'])(
    '%s gets every label and modifier of R4, and no profile',
    async (caller) => {
      const marksOf = (resource) => ({
        labels: [...resource.meta.security, ...(resource.meta.tag ?? [])].map(({ code }) => code),
        modifiers: valuesOfJson(resource.modifierExtension).sort(),
      });
      const seen = [];
      for (const [type, parameters] of WHOLE_CAST) {
        for (const more of [{}, { _elements: 'name' }]) {
          const ask = async (each: string) =>
            (await search(each, type, { ...parameters, ...more }, {}, caller)).matches;
          const [inR4, converted] = [await ask('r4'), await ask(edition)];
          expect(converted.map(marksOf), 'a label was lost').toEqual(inR4.map(marksOf));
          expect(converted.flatMap(({ meta }) => meta.profile ?? [])).toEqual([]);
          seen.push(...converted.map(marksOf));
        }
      }
      expect(seen.flatMap(({ labels }) => labels)).toEqual(
        expect.arrayContaining(['fortrolig', 'strengtFortrolig', 'REDACTED', 'SUBSETTED']),
      );
      expect(seen.flatMap(({ modifiers }) => modifiers)).not.toEqual([]);
    },
  );

  it('links stay in the edition, and ids are those of R4', async () => {
    const first = await search(edition, 'Patient', 'family=Parsen&municipality=3907&_count=1');
    const second = await get(first.next);
    const { fullUrl, resource } = second.body.entry[0];
    expect(fullUrl).toBe(`${sandbox.url}${base}/Patient/${resource.id}`);
    expect([...first.numbers, ...second.numbers].sort()).toEqual(
      [cast.husband.number, cast.wife.number].sort(),
    );
    expect((await get(fullUrl)).body).toEqual(resource);
    expect((await get(`/fhir/Patient/${resource.id}`)).body.identifier[0].value).toBe(second.numbers[0]);
  });

  it('a look-up is recorded as in R4, under its own route', async () => {
    const recorded = async (each: string) =>
      recordsOf(
        sandbox,
        await search(each, 'Patient', { identifier: cast.child.number, 'include-contacts': 'true' }),
      );
    const [inR4, records] = [await recorded('r4'), await recorded(edition)];
    const route = `POST ${base}/Patient/_search`;
    expect(records).toHaveLength(3);
    expect(records).toMatchObject(
      inR4.map(({ subject, reason, released }) => ({ subject, reason, released, route })),
    );
  });

  it('the metadata lists what is served', async () => {
    const { body } = await answerOf(fetch(`${sandbox.url}${base}/metadata`));
    expect(body).toMatchObject({
      resourceType: edition === 'dstu2' ? 'Conformance' : 'CapabilityStatement',
      fhirVersion: expect.stringMatching(`^${version}`),
      format: [json, xml],
      implementation: { url: sandbox.url + base },
      rest: [{ resource: [{ type: 'Person' }, { type: 'Patient' }] }],
    });
  });

  it('a client of another edition is told the right base', async () => {
    const wanting = (each: string) => ({ accept: `application/fhir+json; fhirVersion=${each}` });
    expect((await get(`${base}/metadata`, wanting(version))).status).toBe(200);
    for (const [path, headers, right] of [
      ['/fhir/Patient/x', wanting(version), base],
      ['/fhir/metadata?_format=json', wanting(version), base],
      [`${base}/metadata`, wanting('4.0.1'), '/fhir'],
      [`${base}/Person/x?_format=ttl`, {}, '/fhir'],
    ] as const) {
      const { refusal, text } = await get(path, headers);
      expect([refusal, text]).toEqual([
        '406 not-supported format-unsupported',
        expect.stringContaining(`the base ${sandbox.url}${right},`),
      ]);
    }
    expect((await get('/fhir/RelatedPerson/x', wanting(version))).text).not.toContain('the base');
  });

  it('what only R4 has is refused, with where to find it', async () => {
    const relatives = { identifier: cast.child.number, _revinclude: 'RelatedPerson:patient' };
    for (const [answer, refusal] of [
      [await search(edition, 'Person', relatives), '400 not-supported parameter-unsupported'],
      [await get(`${base}/AuditEvent`), '404 not-found no-such-route'],
    ] as const)
      expect([answer.refusal, answer.text]).toEqual([refusal, expect.stringMatching(/R4.*\/fhir/)]);
  });
});

describe("R5's Person says of death what Patient says:", () => {
  const status = (value: string, erGjeldende: boolean) => ({ status: value, erGjeldende });
  const since = (value: string, year: number) => ({
    ...status(value, true),
    gyldighetstidspunkt: `${year}-01-01T00:00:00Z`,
  });
  it.for([
    ['a date', { diedOn: '2020-02-02' }, { deceasedDateTime: '2020-02-02' }],
    ['no date', { fields: { doedsfall: { erGjeldende: true } } }, { deceasedBoolean: true }],
    ['the status alone', { status: 'doed' }, { deceasedBoolean: true }],
    [
      'a death that was corrected',
      { fields: { status: [status('doed', false), status('bosatt', true)] } },
      {},
    ],
    [
      'two current statuses, the newer alive',
      { fields: { status: [since('doed', 2019), since('bosatt', 2020)] } },
      {},
    ],
    [
      'two current statuses, the newer dead',
      { fields: { status: [since('bosatt', 2019), since('doed', 2020)] } },
      { deceasedBoolean: true },
    ],
    ['a past status and no other', { fields: { status: [status('doed', false)] } }, {}],
  ] as const)('%s', async ([, spec, expected]) => {
    const document = buildPerson({ birthDate: '1931-01-01', ...spec });
    sandbox.register.add(document);
    for (const type of ['Person', 'Patient']) {
      for (const more of [{ 'include-history': 'true' }, { _elements: 'name' }, { _elements: 'deceased' }]) {
        const { deceasedBoolean, deceasedDateTime } = await one('r5', type, numberOf(document), more);
        expect({ deceasedBoolean, deceasedDateTime }).toEqual(expected);
      }
    }
  });
});

describe.each(['stu3', 'dstu2'])('%s, which lacks some of R4,', (edition) => {
  it.for(['Person', 'Patient'])("does not let a %s's former number look current", async (type) => {
    const [current, former] = (await one(edition, type, cast.dNumberReplaced.number)).identifier;
    expect(current.use).toBe('official');
    expect(former).toMatchObject({ use: 'secondary', type: { text: 'No longer in use' } });
    expect(valueAt(former, 'extension-Identifier.use')).toBe('old');
  });

  it('gives REDACTED under the system that its clients know, and keeps the source', async () => {
    const person = await one(edition, 'Patient', cast.strengtFortrolig.number);
    const { meta } = await one('r4', 'Patient', cast.strengtFortrolig.number);
    expect(labelsOf(person)).toEqual(['strengtFortrolig', 'REDACTED']);
    expect(person.meta.security[1].system).toBe('http://hl7.org/fhir/v3/ObservationValue');
    expect(valueAt(person.meta, 'extension-Meta.source')).toBe(meta.source);
  });
});

it('DSTU2 has a list of family names, and its own word for a record that was merged away', async () => {
  expect((await one('dstu2', 'Patient', cast.doubleName.number)).name[0].family).toEqual(['PRØVE-ÅS']);
  expect((await get(`/dstu2/fhir/Patient/${mergedAway}`)).body.link).toMatchObject([{ type: 'replace' }]);
});

it('DSTU2 keeps the number of an organisation that is a contact, and the place of a fault', () => {
  const identifier = { value: '311000055' };
  const patient = DSTU2.fromR4({ resourceType: 'Patient', contact: [{ organization: { identifier } }] });
  const url = 'http://hl7.org/fhir/4.0/StructureDefinition/extension-Reference.identifier';
  expect(patient.contact).toEqual([{ organization: { extension: [{ url, valueIdentifier: identifier }] } }]);
  const outcome = DSTU2.fromR4({
    resourceType: 'OperationOutcome',
    issue: [{ expression: ['Patient.name'] }],
  });
  expect(outcome.issue).toEqual([{ location: ['Patient.name'] }]);
});

it.for([
  ['text/turtle', 'text/turtle'],
  ['application/fhir+turtle', 'text/turtle'],
  ['text/turtle, */*;q=0.1', 'text/turtle'],
  ['text/turtle, application/fhir+json', 'application/fhir+json'],
  ['text/turtle;q=0, */*', 'application/fhir+json'],
  [
    'application/fhir+json;fhirVersion=5.0, application/fhir+xml;fhirVersion=4.0;q=0.5',
    'application/fhir+xml',
  ],
])('R4 answers "Accept: %s" with %s', async ([accept, type]) => {
  const { status, headers } = await get('/fhir/metadata', { accept });
  expect([status, headers.get('content-type')]).toEqual([200, `${type}; charset=utf-8`]);
});
