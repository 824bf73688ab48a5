import { Fhir } from 'fhir';
import { beforeAll, describe, expect, it } from 'vitest';
import { organisations } from '../../mocks/testing/index.js';
import { r4Faults } from '../support/conformance.js';
import { DNR, FNR } from '../support/fhir.js';
import {
  contentOf,
  ENH,
  founder,
  HER,
  HPR,
  LOCAL_ID,
  newNumber,
  organization,
  pathOf,
  pathsOf,
  patient,
  person,
  practitioner,
  referenceTo,
  richPatient,
  useSfm,
  XML,
} from './support.js';

const sandbox = useSfm();
let admin;
beforeAll(async () => void (admin = await founder(sandbox)));

const number = newNumber();
const extended = (...values) => ({ extension: values.map((value) => ({ url: 'urn:x:y', ...value })) });
const narrative = (inner, open = '<div xmlns="http://www.w3.org/1999/xhtml">') => ({
  text: { status: 'generated', div: `${open}${inner}</div>` },
});
const xmlPatient = (inner: string) =>
  `<Patient xmlns="http://hl7.org/fhir"><identifier><system value="${LOCAL_ID}"/><value value="${newNumber()}"/></identifier><active value="true"/><name><family value="Prøvesen"/></name>${inner}</Patient>`;
const postXml = (text: string) => admin.send('POST', 'Patient', text, XML);
const withRaw = (json: string) => JSON.stringify(patient(newNumber())).replace(/}$/, `,${json}}`);

describe('what is stored', () => {
  it.each(['false', 'true'])('comes back whole as JSON, and through XML with _pretty=%s', async (pretty) => {
    const sent = richPatient(newNumber(), admin.organization);
    const stored = await admin.add(sent);
    const { body } = await admin.get(pathOf(stored));
    expect(contentOf(body)).toEqual(contentOf(sent));
    expect(body.meta).toMatchObject({
      ...sent.meta,
      security: [...sent.meta.security, ...admin.self.meta.security],
    });
    expect(r4Faults(body)).toEqual([]);

    const xml = await admin.get(`${pathOf(stored)}?_format=xml&_pretty=${pretty}`);
    const again = await admin.send('PUT', pathOf(stored), xml.text, XML);
    expect(again.body).toEqual({
      ...body,
      meta: { ...body.meta, versionId: '2', lastUpdated: expect.any(String) },
    });
  });

  it('can be written in XML by another library', async () => {
    const sent = patient(newNumber(), {
      birthDate: '1985-03',
      multipleBirthInteger: 2,
      ...extended({ valueBoolean: true }),
    });
    expect(contentOf((await postXml(new Fhir().objToXml(sent))).body)).toEqual(sent);
  });

  it('may use prefixes, comments, a schema location and a value-less repeat in XML', async () => {
    const { body } = await postXml(
      xmlPatient(
        '<!-- c --><f:address xmlns:f="http://hl7.org/fhir"><f:line><extension url="urn:x:y"><valueCode value="a"/></extension></f:line><f:line value="B"/></f:address>',
      ).replace('>', ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="a b">'),
    );
    expect(body.address).toEqual([{ line: [null, 'B'], _line: [extended({ valueCode: 'a' }), null] }]);
  });

  it('is not overwritten by a subset of itself', async () => {
    const { body } = await admin.get(`${pathOf(admin.organization)}?_summary=true`);
    expect(pathsOf(await admin.put(body))).toEqual(['Organization.meta.tag']);
  });
});

describe('base R4', () => {
  it.each([
    ['Patient.nickname', { nickname: 'Kari' }],
    ['Patient', { [number]: true }],
    ['Patient._name', { _name: [{ id: 'a' }] }],
    ['Patient.name[0].middle', { name: [{ family: 'A', middle: 'B' }] }],
    ['Patient.name', { name: { family: 'A' } }],
    ['Patient.name[0].given', { name: [{ given: ['A', 'B'], _given: [null] }] }],
    ['Patient.name[0].given[0]', { name: [{ given: [null] }] }],
    ['Patient.name[0].family', { name: [{ family: ' ' }] }],
    ['Patient.name[0].family', { name: [{ family: 'A\u0000' }] }],
    ['Patient.name[0].family', { name: [{ family: 'A\ud800' }] }],
    ['Patient.name[0].period', { name: [{ family: 'A', period: { start: '2021', end: '2020-12' } }] }],
    ['Patient.active', { active: 'true' }],
    ['Patient.gender', { gender: 'kvinne' }],
    ['Patient.gender', { gender: ['male'] }],
    ['Patient.gender', { gender: null }],
    ['Patient.gender', { _gender: { id: 'a' } }],
    ['Patient.birthDate', { birthDate: '1985-02-29' }],
    ['Patient.deceasedDateTime', { deceasedDateTime: '2020-01-01T10:00:00' }],
    ['Patient.deceased', { deceasedBoolean: true, deceasedDateTime: '2020' }],
    ['Patient.multipleBirthInteger', { multipleBirthInteger: 2 ** 31 }],
    ['Patient.address', { address: [] }],
    ['Patient.address[0]', { address: [{}] }],
    ['Patient.telecom[0]', { telecom: [{ value: '1' }] }],
    ['Patient.photo[0].data', { photo: [{ contentType: 'image/png', data: 'A' }] }],
    ['Patient.contact[0].gender', { contact: [{ name: { text: 'Nabo' }, gender: 'mann' }] }],
    ['Patient.contact[0]', { contact: [{ gender: 'male' }] }],
    ['Patient.communication[0].language', { communication: [{ preferred: true }] }],
    ['Patient.extension[0]', extended({})],
    ['Patient.extension[0].value', extended({ valueCode: 'a', valueString: 'b' })],
    ['Patient.extension[0].url', { extension: [{ valueCode: 'a' }] }],
    ['Patient.extension[0]._url', extended({ valueCode: 'a', _url: { id: 'a' } })],
    ['Patient.managingOrganization', { managingOrganization: { reference: '#none' } }],
    [
      'Patient.link[0].other',
      { link: [{ type: 'seealso', other: { reference: 'https://elsewhere.example/Patient/1' } }] },
    ],
    ['Patient.contained[0]', { contained: [{ resourceType: 'Organization', id: 'a', name: 'Unused' }] }],
    ['Patient.contained[0]', { contained: [{ resourceType: 'Bundle', type: 'batch' }] }],
    ...[
      '<script>a</script>',
      '<p onclick="a()">a</p>',
      '<a href="java&#9;script:a()">a</a>',
      '<img src="data:image/svg+xml;base64,AAAA"/>',
      '<p style="background: url(a)">a</p>',
      '<svg xmlns="http://www.w3.org/2000/svg"/>a',
      '<![CDATA[><img onerror="a()">]]>',
      '<!--><script>a</script>-->a',
      'a</div><active value="false"/><div>',
      '<p>a',
      '&nbsp;',
      ' ',
    ].map((inner) => ['Patient.text.div', narrative(inner)]),
    ['Patient.text.div', narrative('a', '<div>')],
  ])('refuses %s in %j', async (path, more) => {
    const answer = await admin.post(patient(number, more));
    expect([answer.status, pathsOf(answer), r4Faults(answer.body)]).toEqual([422, [path], []]);
    expect(answer.text).not.toContain(number);
  });

  it('names every fault, and a reference of the wrong type or version', async () => {
    expect(pathsOf(await admin.post(patient(number, { gender: 'x', birthDate: 'y' })))).toEqual([
      'Patient.gender',
      'Patient.birthDate',
    ]);
    for (const { reference } of [
      referenceTo(admin.self),
      { reference: `${pathOf(admin.organization)}/_history/9` },
      { reference: `Organization/${admin.self.id}` },
    ])
      expect(pathsOf(await admin.post(patient(number, { managingOrganization: { reference } })))).toEqual([
        'Patient.managingOrganization',
      ]);
  });

  it('lets a Person link only to people', async () => {
    const answer = await admin.put({ ...admin.self, link: [{ target: referenceTo(admin.organization) }] });
    expect(pathsOf(answer)).toEqual(['Person.link[0].target']);
  });

  it.each(['60.0', '1.50', '59.913900', '1e3', '0.12345678901234567890', '-0'])(
    'gives the decimal %s back digit for digit, from and to either format',
    async (decimal) => {
      const json = `"valueDecimal":${decimal}}`;
      const xml = `<valueDecimal value="${decimal}"/>`;
      for (const made of [
        await admin.send('POST', 'Patient', withRaw(`"extension":[{"url":"urn:x:y",${json}]`)),
        await postXml(xmlPatient(`<extension url="urn:x:y">${xml}</extension>`)),
      ]) {
        const path = pathOf(made.body);
        expect([made.status, made.text]).toEqual([201, expect.stringContaining(json)]);
        expect((await admin.get(`${path}?_format=xml`)).text).toContain(xml);
        expect((await admin.get(`Patient?_id=${made.body.id}&_elements=extension`)).text).toContain(json);
        expect((await admin.send('PUT', path, (await admin.get(path)).text)).text).toContain(json);
      }
    },
  );

  it.each([
    ['"valueString":1.50', 422],
    ['"valueInteger":1.0', 422],
    ['"valueDecimal":"1.50"', 422],
    ['"valueDecimal":1e999', 422],
    ['"valueRange":{"low":{"value":10.0},"high":{"value":9.50}}', 422],
    ['"valueRange":{"low":{"value":9.50},"high":{"value":10.0}}', 201],
    ['"valueAge":{"value":2.0,"system":"http://unitsofmeasure.org","code":"a"}', 201],
  ])('answers %s with %i', async (value, status) => {
    const answer = await admin.send('POST', 'Patient', withRaw(`"extension":[{"url":"urn:x:y",${value}}]`));
    expect(answer.status).toBe(status);
  });

  it.each(['__proto__', 'constructor'])('takes %s as an unknown element', async (key) => {
    const answers = [
      await admin.send('POST', 'Patient', withRaw(`"${key}":{"gender":"male"}`)),
      await postXml(xmlPatient(`<${key}/>`)),
    ];
    expect(answers.flatMap(pathsOf)).toEqual(Array(2).fill(`Patient.${key}`));
  });

  it.each([
    ['Patient.nickname', '<nickname value="Kari"/>'],
    ['Patient.active', '<active value="false"/>'],
    ['Patient.gender', '<gender value="male">male</gender>'],
    ['Patient.gender', '<gender value="male" lang="nb"/>'],
    ['Patient.gender', '<gender xmlns="urn:x:y" value="male"/>'],
    ['Patient.gender', '<gender/>'],
    ['Patient.deceasedBoolean', '<deceasedBoolean value="1"/>'],
    ['Patient.address[0].id', '<address><id value="a"/><city value="Bø"/></address>'],
    ['Patient.contained[0]', '<contained/>'],
    ['Patient.text.div', '<text><status value="generated"/><div>a</div></text>'],
    [
      'Patient.text.div',
      `<text><status value="generated"/>${narrative('<script>a</script>').text.div}</text>`,
    ],
  ])('refuses %s in the XML %s', async (path, inner) => {
    const answer = await postXml(xmlPatient(inner));
    expect([answer.status, [...new Set(pathsOf(answer))]]).toEqual([422, [path]]);
  });
});

describe('the profiles', () => {
  const id = (system, value, use?) => ({ system, value, use });
  const [fnr, dnr] = [id(FNR, number, 'official'), id(DNR, newNumber('dNummer'), 'official')];
  const text = (url) => ({ url, valueString: 'a' });
  const systeminfo = {
    url: 'systeminfo',
    extension: [
      ...['systemcode', 'systemname', 'version'].map(text),
      { url: 'updatetime', valueDateTime: '2026' },
    ],
  };
  const epjInfo = (...extension) => ({
    extension: [{ url: 'http://ehelse.no/fhir/StructureDefinition/sfm-epjinfo', extension }],
  });
  const typed = (code) => ({
    type: [{ coding: [{ system: 'http://ehelse.no/fhir/CodeSystem/sfm-type-of-organization', code }] }],
  });

  it.each([
    ['Organization.name', organization({ name: undefined })],
    ['Organization.identifier', organization({ identifier: [id(HER, '1')] })],
    ['Organization.identifier[0].value', organization({}, '311000013')],
    ['Organization.identifier[1]', organization({}, organisations.clinic, id(ENH, organisations.clinicUnit))],
    ['Organization.identifier[1].value', organization({}, organisations.clinic, id(HER, '07'))],
    ['Organization.type', organization(typed('9'))],
    [
      'Organization.extension[0].extension[0].extension',
      organization(epjInfo({ ...systeminfo, extension: systeminfo.extension.slice(1) })),
    ],
    [
      'Organization.extension',
      organization({ ...epjInfo(systeminfo), partOf: { reference: 'Organization/a' } }),
    ],
    ['Person.identifier', person('', { identifier: [fnr, dnr] })],
    ['Person.identifier', person('', { identifier: [id(HPR, '1')] })],
    ['Person.identifier[0].value', person('', { identifier: [id(FNR, dnr.value)] })],
    ['Person.identifier[0].value', person(`${number.slice(0, 6)} ${number.slice(6)}`)],
    ['Person.name', person(number, { name: undefined })],
    ['Person.name[0].given', person(number, { name: [{ given: ['A', 'B'], family: 'C' }] })],
    ['Practitioner.identifier', practitioner('', { identifier: [id(LOCAL_ID, '1')] })],
    ['Practitioner.name[0].family', practitioner(number, { name: [{ given: ['A'] }] })],
    ['Practitioner.active', practitioner(number, { active: undefined })],
    ['Patient.identifier', patient('', { identifier: undefined })],
    ['Patient.identifier', patient('', { identifier: [fnr, dnr] })],
    ['Patient.identifier', patient('', { identifier: [id(FNR, number)] })],
    ['Patient.identifier', patient('', { identifier: [fnr, ...Array(100).fill({ value: 'a' })] })],
    ['Patient.identifier[1]', patient('', { identifier: [fnr, id('urn:oid:2.16.578.1.12.4.1.4.3', '1')] })],
    ['Patient.name', patient(number, { name: undefined })],
    ['Patient.name', patient(number, { name: [{ family: 'A'.repeat(50_000) }] })],
  ])('refuse %s (case %#)', async (path, resource) => {
    const answer = await admin.post(resource);
    expect([answer.refusal, pathsOf(answer)]).toEqual(['422 invalid profile-broken', [path]]);
    expect(answer.text).not.toContain(number.slice(6));
  });

  it('take a typed Organization with system information', async () => {
    const sent = organization({ ...typed('3'), ...epjInfo(systeminfo) }, organisations.clinicUnit);
    expect(contentOf(await admin.add(sent))).toEqual(sent);
  });
});

describe('an unreadable body', () => {
  const nested = (levels: number) =>
    '<extension url="urn:x:y">'.repeat(levels) + '<valueCode value="a"/>' + '</extension>'.repeat(levels);

  it.each([
    ['nothing', '', 'body-not-json'],
    ['cut-off JSON', `{"a": "${number}`, 'body-not-json'],
    ['a comment', withRaw('/**/"gender":"male"'), 'body-not-json'],
    ['a key twice', withRaw('"\\u0061ctive":false'), 'body-not-json'],
    ['a list', '[]', 'body-not-resource'],
    ['another type', JSON.stringify(person(number)), 'body-not-resource'],
    ['33 levels', withRaw(`"a":${'['.repeat(32)}${']'.repeat(32)}`), 'body-too-deep'],
    ['a million levels', '['.repeat(1_000_000), 'body-too-deep'],
    ['cut-off XML', `<Patient><${number}`, 'body-not-xml'],
    ['an undeclared entity', xmlPatient('<gender value="&x;"/>'), 'body-not-xml'],
    [
      'a control character under XML 1.1',
      `<?xml version="1.1"?>${xmlPatient('<language value="&#1;"/>')}`,
      'body-not-xml',
    ],
    [
      'a DOCTYPE',
      `<!DOCTYPE Patient [<!ENTITY x "male">]>${xmlPatient('<gender value="&x;"/>')}`,
      'body-doctype',
    ],
    ['another encoding', `<?xml version="1.0" encoding="ISO-8859-1"?>${xmlPatient('')}`, 'body-encoding'],
    ['no namespace', '<Patient/>', 'body-not-resource'],
    ['XML that is too deep as JSON', xmlPatient(nested(16)), 'body-too-deep'],
    ['300,000 levels of XML', '<a>'.repeat(300_000), 'body-too-deep'],
  ])('is a 400: %s', async (_name, text, reason) => {
    const answer = await admin.send('POST', 'Patient', text, text.startsWith('<') ? XML : {});
    expect(answer.refusal).toBe(`400 structure ${reason}`);
    expect(answer.text).not.toContain(number);
  });

  it('is told from one that is just within the limits, or of the wrong size or type', async () => {
    const { body } = await postXml(xmlPatient(nested(15)));
    expect((await admin.put(body)).status).toBe(200);
    expect((await admin.send('POST', 'Patient', ' '.repeat(2 ** 20 + 1))).status).toBe(413);
    expect((await admin.send('POST', 'Patient', '{}', { 'content-type': 'text/plain' })).status).toBe(415);
  });
});
