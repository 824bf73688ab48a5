import { Fhir } from 'fhir';
import { expect, it } from 'vitest';
import { buildPerson, cast, numberOf } from '../../mocks/testing/index.js';
import { client, useSandbox } from '../support/fhir.js';

const sandbox = useSandbox();
const XML = { accept: 'application/fhir+xml' };
/** An independent converter, with which our writer shares only the table of elements. */
const converter = new Fhir();

async function expectSame(ask: (headers?) => Promise<{ body; text: string; headers: Headers }>) {
  const [json, xml] = [await ask(), await ask(XML)];
  expect(xml.headers.get('content-type')).toContain('application/fhir+xml');
  expect(JSON.parse(converter.xmlToJson(xml.text))).toEqual(json.body);
}

it.each(Object.entries(cast))('converts the XML of %s back to the JSON', (_, { number }) => {
  const parameters = {
    identifier: number,
    active: 'true,false',
    'include-history': 'true',
    _revinclude: 'RelatedPerson:patient',
  };
  return expectSame((headers) => client(sandbox.as('clinician-full')).persons(parameters, headers));
});

it.each([
  '/fhir/metadata',
  '/fhir/StructureDefinition/register-person',
  '/fhir/SearchParameter',
  '/fhir/Person?_count=x',
  '/nowhere',
])('converts the XML of %s back to the JSON', (path) =>
  expectSame((headers) => client(sandbox.as('clinic')).get(path, headers)),
);

it('converts the XML of AuditEvents back to the JSON', async () => {
  await client(sandbox.as('clinician-full')).person(cast.fortrolig.number);
  await expectSame((headers) =>
    client(sandbox.as('privacy-officer')).search('AuditEvent', '_tag=review', headers),
  );
});

it('keeps register text as text, and drops what XML cannot carry', async () => {
  const document = buildPerson({
    fields: { navn: [{ erGjeldende: true, fornavn: '"/><x y="&amp;', etternavn: 'A\u0000B\ud800' }] },
  });
  sandbox.register.add(document);
  const { text } = await client(sandbox.as('clinic')).persons({
    identifier: numberOf(document),
    _format: 'xml',
  });
  expect(text).toContain('<family value="A B"/><given value="&quot;/&gt;&lt;x y=&quot;&amp;amp;"/>');
});

it('writes elements in the order of the schema, and keeps the format in next links', async () => {
  const clinic = client(sandbox.as('clinic'));
  const { text } = await clinic.get(
    '/fhir/Person?family=Parsen&municipality=3907&_count=1&_format=xml&_pretty=true',
  );
  const inPerson = [...text.slice(0, text.indexOf('</Person>')).matchAll(/^ {8}<(\w+)/gm)].map(
    ([, name]) => name,
  );
  expect([...new Set(inPerson)]).toEqual([
    'id',
    'meta',
    'extension',
    'identifier',
    'name',
    'gender',
    'birthDate',
    'address',
    'active',
  ]);
  const next = JSON.parse(converter.xmlToJson(text)).link.at(-1).url;
  expect((await clinic.get(next)).text).toContain('<given value="LIV"/>');
});

it('refuses an unauthenticated caller in XML too', async () => {
  expect(await (await fetch(`${sandbox.url}/fhir/Person`, { headers: XML })).text()).toContain(
    '<OperationOutcome xmlns="http://hl7.org/fhir">',
  );
});
