/** Holds the XML that the service answers with to HL7's R4 schema. */
import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cast } from '../../mocks/testing/index.js';
import { childrenOf, elementsOfType, requiredCodes } from '../../src/fhir/editions/definitions.js';
import {
  founder,
  newNumber,
  organization,
  pathOf,
  patient,
  practitioner,
  referenceTo,
  richPatient,
  useSfm,
} from '../sfm/support.js';
import { answerOf, client } from '../support/fhir.js';
import { hasReference } from '../support/needs.js';
import { hasXmllint, schemaFaults } from '../support/xml-schema.js';

const XML = { accept: 'application/fhir+xml' };

/** The body of an answer, which must be the one that was meant: an error is valid XML too. */
async function xmlOf(pending, content: string, status = 200): Promise<string> {
  const answer = await pending;
  expect(answer.status, answer.text).toBe(status);
  expect(answer.text).toContain(content);
  return answer.text;
}

describe.runIf(hasReference() && hasXmllint())("HL7's schema", () => {
  const sandbox = useSfm();
  const as = (caller) => client(sandbox.as(caller));
  const anonymous = (path: string) => answerOf(fetch(sandbox.url + path, { headers: XML }));
  const everything = {
    active: 'true,false',
    'include-history': 'true',
    _revinclude: 'RelatedPerson:patient',
  };
  const numbers = Object.values(cast).map(({ number }) => number);

  it('refuses a misordered element', async () => {
    const right = await xmlOf(as('clinic').persons({ identifier: cast.ordinary.number }, XML), '<Person>');
    const wrong = right.replace(/(<family [^>]*\/>)(<given [^>]*\/>)/, '$2$1');
    expect(schemaFaults([right, wrong])).toEqual([
      expect.stringMatching(/^1\.xml.*family': This element is not expected/),
      '1.xml fails to validate',
    ]);
  });

  it.each(['clinician-legal', 'clinician-full'])(
    "accepts the cast's persons and relatives with history, as %s sees them",
    async (caller) => {
      const documents = [];
      for (const identifier of numbers) {
        const relatives = { 'patient:identifier': identifier, 'include-history': 'true' };
        documents.push(
          await xmlOf(as(caller).persons({ identifier, ...everything }, XML), '<Person>'),
          await xmlOf(as(caller).search('RelatedPerson', relatives, XML), '<Bundle '),
        );
      }
      expect(documents.join()).toContain('<RelatedPerson>');
      expect(schemaFaults(documents)).toEqual([]);
    },
  );

  it('accepts trimmed answers, pages and single resources', async () => {
    const full = as('clinician-full');
    const { matches, included } = await full.persons({ identifier: numbers.join(), ...everything });
    const trims = [{ _summary: 'true' }, { _summary: 'text' }, { _elements: 'name,address' }];
    const documents = [
      await xmlOf(full.persons({ identifier: numbers.join(), _summary: 'count' }, XML), '<total '),
      await xmlOf(full.persons('family=Parsen&municipality=3907&_count=1&_pretty=true', XML), '"next"'),
      await xmlOf(full.get(`/fhir/${pathOf(matches[0])}`, XML), '<Person '),
      await xmlOf(full.get(`/fhir/${pathOf(included[0])}`, XML), '<RelatedPerson '),
    ];
    for (const trim of trims) {
      documents.push(
        await xmlOf(full.persons({ identifier: numbers.join(), ...everything, ...trim }, XML), 'SUBSETTED'),
        await xmlOf(full.get(`/fhir/${pathOf(included[0])}?${new URLSearchParams(trim)}`, XML), 'SUBSETTED'),
      );
    }
    expect(schemaFaults(documents)).toEqual([]);
  });

  it('accepts AuditEvents of searches, reads, refusals and writes', async () => {
    const full = as('clinician-full');
    const officer = as('privacy-officer');
    await founder(sandbox);
    const person = await full.person(cast.fortrolig.number);
    await full.get(`/fhir/${pathOf(person)}`);
    await full.persons('family=Parsen&municipality=3907');
    await full.persons({ identifier: newNumber() });
    await full.search('AuditEvent', '');
    const documents = [];
    for (const query of ['_count=100', '_count=100&_summary=true', '_elements=action', '_tag=review'])
      documents.push(await xmlOf(officer.search('AuditEvent', query, XML), '<AuditEvent>'));
    for (const kind of ['action value="C"', 'action value="R"', 'action value="E"', 'outcome value="4"'])
      expect(documents[0]).toContain(`<${kind}/>`);
    expect(schemaFaults(documents)).toEqual([]);
  });

  it('accepts OperationOutcomes, alone and in a Bundle', async () => {
    const admin = await founder(sandbox);
    const invalid = patient(newNumber(), { gender: 'kvinne', nickname: 'Kari' });
    const documents = [
      await xmlOf(as('clinic').get('/fhir/Person?_count=x', XML), '<OperationOutcome ', 400),
      await xmlOf(anonymous('/fhir/Person'), '<OperationOutcome ', 401),
      await xmlOf(as('clinic').search('AuditEvent', '', XML), '<OperationOutcome ', 403),
      await xmlOf(anonymous('/nowhere'), '<OperationOutcome ', 404),
      await xmlOf(admin.send('POST', 'Patient', invalid, XML), '<expression ', 422),
      await xmlOf(as('clinic').persons({ identifier: numbers.join() }, XML), '<OperationOutcome>'),
    ];
    expect(schemaFaults(documents)).toEqual([]);
  });

  it('accepts the CapabilityStatements and every conformance resource', async () => {
    const documents = [
      await xmlOf(anonymous('/fhir/metadata'), '<CapabilityStatement '),
      await xmlOf(anonymous('/sfm/fhir/metadata'), '<CapabilityStatement '),
      await xmlOf(anonymous('/fhir/SearchParameter'), '<SearchParameter>'),
    ];
    for (const file of readdirSync('profiles').filter((name) => name.endsWith('.json'))) {
      const [, type, id] = /^(\w+)-(.+)\.json$/.exec(file);
      documents.push(await xmlOf(anonymous(`/fhir/${type}/${id}`), `<${type} `));
    }
    expect(schemaFaults(documents)).toEqual([]);
  });

  it('accepts stored SFM resources, with their searches and histories', async () => {
    const first = organization({ alias: ['PL'], contact: [{ name: { text: 'Resepsjonen' } }] });
    const admin = await founder(sandbox, {}, first);
    const qualification = [{ code: { text: 'Lege' }, issuer: referenceTo(admin.organization) }];
    const stored = [
      admin.organization,
      admin.self,
      await admin.add(practitioner(newNumber(), { qualification })),
      await admin.add(richPatient(newNumber(), admin.organization)),
    ];
    const documents = [];
    for (const resource of stored) {
      const type = resource.resourceType;
      documents.push(
        await xmlOf(admin.get(`${pathOf(resource)}?_pretty=true`, XML), `<${type} `),
        await xmlOf(admin.get(`${pathOf(resource)}/_history`, XML), `<${type}>`),
        await xmlOf(admin.get(type, XML), `<${type}>`),
        await xmlOf(admin.get(`${type}?_summary=true`, XML), 'SUBSETTED'),
      );
    }
    expect(schemaFaults(documents)).toEqual([]);
  });

  it('accepts a stored extension of each type', async () => {
    const admin = await founder(sandbox);
    // The schema is that of 4.0.0, where an extension cannot yet hold a Meta.
    const values = elementsOfType('Extension').filter(({ choice, type }) => choice && type !== 'Meta');
    const extension = values.map((value) => ({ url: 'urn:x:y', [value.name]: sampleOf(value) }));
    const created = admin.send('POST', 'Patient', patient(newNumber(), { extension }), XML);
    expect(schemaFaults([await xmlOf(created, '<valueDosage ', 201)])).toEqual([]);
  });
});

const UCUM = { value: 1, system: 'http://unitsofmeasure.org', code: 'a' };
/** Primitives that are not plain text, and the types whose invariants forbid having every element. */
const SAMPLES = {
  base64Binary: 'AAEC',
  boolean: true,
  date: '2020-02-29',
  dateTime: '2020-02-29T08:00:00+01:00',
  decimal: 1.5,
  instant: '2020-02-29T08:00:00.120Z',
  integer: -1,
  oid: 'urn:oid:1.2',
  positiveInt: 1,
  time: '08:00:00',
  unsignedInt: 0,
  uuid: 'urn:uuid:53fefa32-fcbb-4ff8-8a92-55ee120877b7',
  Age: UCUM,
  Count: UCUM,
  Distance: UCUM,
  Duration: UCUM,
  Expression: { expression: 'a', language: 'text/fhirpath' },
  Range: { high: UCUM, low: UCUM },
  Reference: { display: 'a' },
  SampledData: { data: '1 2', dimensions: 1, period: 1, origin: UCUM },
  Timing: { repeat: { periodUnit: 'd', period: 1, boundsDuration: UCUM }, event: ['2020'] },
};

/** A value with all its elements, and the first type of each choice. The keys are in reverse order. */
function sampleOf(element) {
  if (element.type in SAMPLES) return SAMPLES[element.type];
  if (/^[a-z]/.test(element.type)) return requiredCodes(element)?.[0] ?? 'a';
  const children = childrenOf(element).filter(
    ({ type, choice }, index, all) => type !== 'Extension' && !(choice && all[index - 1].choice === choice),
  );
  return Object.fromEntries(
    children.reverse().map((child) => [child.name, child.repeats ? [sampleOf(child)] : sampleOf(child)]),
  );
}
