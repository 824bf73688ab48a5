/** R4 as Turtle, read back with oxigraph. */
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cast } from '../../mocks/testing/index.js';
import { readNumberLiteral } from '../../src/fhir/formats/decimals.js';
import { toTurtle } from '../../src/fhir/formats/turtle-writer.js';
import { runs } from '../properties/runs.js';
import { founder, newNumber, pathOf, richPatient, useSfm } from '../sfm/support.js';
import { client } from '../support/fhir.js';
import { hasReference, REFERENCE } from '../support/needs.js';
import { fromTurtle, graphOf, withTwinsMerged } from '../support/turtle.js';

const TURTLE = { accept: 'text/turtle' };
const written = async (resource, base?: string, pretty = false) =>
  String(await toTurtle(resource, { base, pretty }));

/** Asks for JSON and for Turtle, and gives the Turtle. */
async function expectSameInTurtle(ask, status = 200) {
  const [json, turtle] = [await ask({}), await ask(TURTLE)];
  expect([json.status, turtle.status]).toEqual([status, status]);
  expect(turtle.headers.get('content-type')).toBe('text/turtle; charset=utf-8');
  expect(fromTurtle(turtle.text)).toEqual(withTwinsMerged(json.body));
  return turtle.text;
}

describe('an answer in Turtle holds what the JSON holds:', () => {
  const sandbox = useSfm();
  const full = () => client(sandbox.as('clinician-full'));
  const identifier = String(Object.values(cast).map(({ number }) => number));
  const everyone = { identifier, active: 'true,false', 'include-history': 'true' };

  it.for([
    ['Person', { _revinclude: 'RelatedPerson:patient' }],
    ['Patient', { 'include-contacts': 'true', _pretty: 'true' }],
  ] as const)('the whole cast as %s', async ([type, more]) => {
    const text = await expectSameInTurtle((headers) =>
      full().search(type, { ...everyone, ...more }, headers),
    );
    expect(text).toContain('"REDACTED"');
    expect(text).toContain('fhir:DomainResource.modifierExtension');
  });

  it('a resource, which is named by its URL both alone and in a Bundle', async () => {
    const path = `/fhir/${pathOf(await full().person(cast.markupInName.number))}`;
    const alone = await expectSameInTurtle((headers) => full().get(path, headers));
    const found = await full().persons({ identifier: cast.markupInName.number }, TURTLE);
    expect(graphOf(alone).root).toBe(sandbox.url + path);
    expect([...graphOf(found.text).graph.keys()]).toContain(sandbox.url + path);
  });

  it('an empty search, a refusal, the CapabilityStatement and an audit record', async () => {
    await expectSameInTurtle((headers) => full().persons({ identifier: newNumber() }, headers));
    await expectSameInTurtle((headers) => full().get('/fhir/Person?_count=x', headers), 400);
    await expectSameInTurtle((headers) => full().get('/nowhere', headers), 404);
    await expectSameInTurtle((headers) => full().get('/fhir/metadata', headers));
    const officer = client(sandbox.as('privacy-officer'));
    const [event] = (await officer.search('AuditEvent', '_count=1')).matches;
    await expectSameInTurtle((headers) => officer.get(`/fhir/${pathOf(event)}`, headers));
  });

  it('a stored resource, and its versions, which share a URL', async () => {
    const admin = await founder(sandbox);
    const stored = await admin.add(richPatient(newNumber(), admin.organization));
    expect((await admin.put({ ...stored, language: 'nn' })).status).toBe(200);
    await expectSameInTurtle((headers) => admin.get(pathOf(stored), headers));
    await expectSameInTurtle((headers) => admin.get(`${pathOf(stored)}/_history`, headers));
  });

  it('the next page, by a link that keeps the format', async () => {
    const first = await full().persons({ identifier, _count: '1', _format: 'text/turtle' });
    const { url } = fromTurtle(first.text).link.find(({ relation }) => relation === 'next');
    expect(url).toMatch(/&_format=ttl$/);
    expect(fromTurtle((await full().get(url)).text).entry[0].resource.resourceType).toBe('Person');
  });
});

it('keeps any text as text, and makes a name or a link only of a plain URL', async () => {
  const pieces = [
    ...'"\'\\\n\r\t[]<>;.,#@ \0\u001f\u007f\u2028ÅČ😀',
    '"""',
    '^^',
    '\\u0022',
    '> a <',
    '[\n',
    '\n]',
  ];
  const unit = fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: 'binary', maxLength: 2 }));
  const property = fc.asyncProperty(fc.string({ unit, minLength: 1 }), fc.boolean(), async (text, pretty) => {
    const references = [text, `Patient/${text}`, `https://a.example/${text}`, `https://${text}/a`];
    const resource = {
      resourceType: 'Patient',
      name: [{ family: text, given: [text, null], _given: [null, { id: text }] }],
      generalPractitioner: references.map((reference) => ({ reference })),
    };
    const entry = references.map((fullUrl) => ({ fullUrl, resource }));
    for (const each of [
      { resourceType: 'Bundle', type: 'searchset', entry },
      { ...resource, id: text },
    ])
      expect(fromTurtle(await written(each, 'https://a.example/fhir', pretty))).toEqual(
        withTwinsMerged(each),
      );
  });
  await fc.assert(property, runs(100));
});

it.for([
  ['valueDate', '1985', 'gYear'],
  ['valueDate', '1985-03', 'gYearMonth'],
  ['valueDateTime', '1985-03-14', 'date'],
  ['valueDateTime', '1985-03-14T08:00:00Z', 'dateTime'],
  ['valueDecimal', '1', 'decimal'],
  ['valueDecimal', '1.50', 'decimal'],
  ['valueDecimal', '1E-7', 'double'],
  ['valueString', '1985', 'string'],
] as const)('types the %s %s as xsd:%s', async ([key, value, type]) => {
  const extension = [{ [key]: key === 'valueDecimal' ? readNumberLiteral(value) : value }];
  const { graph } = graphOf(await written({ resourceType: 'Patient', extension }));
  const [[, literal]] = [...graph.values()].flat().filter(([predicate]) => predicate === 'value');
  expect(literal).toMatchObject({
    value,
    datatype: `http://www.w3.org/2001/XMLSchema#${type}`,
  });
});

it.runIf(hasReference())("gives the predicates, types and links of HL7's own example", async () => {
  const example = (ending: string) =>
    readFileSync(`${REFERENCE}/fhir/data/turtle/patient-example.${ending}`, 'utf8');
  function pathsIn(text: string) {
    const { graph, root } = graphOf(text);
    const below = (subject: string): string[] =>
      graph
        .get(subject)
        .flatMap(([predicate, { termType, value, datatype }]) =>
          termType === 'BlankNode'
            ? below(value).map((path) => `${predicate} ${path}`)
            : `${predicate} ${value} ${datatype}`,
        );
    return [root, ...below(root).sort()];
  }
  const ours = await written(JSON.parse(example('json')), 'http://hl7.org/fhir');
  // The example also names the concept of a Coding, which is optional, and gives years a day, which xsd:gYear forbids.
  const theirs = pathsIn(example('ttl'))
    .filter((path) => !path.includes('CodeableConcept.coding type '))
    .map((path) => path.replace(/-01-01(?= \S+gYear$)/, ''));
  expect(pathsIn(ours)).toEqual(theirs);
});
