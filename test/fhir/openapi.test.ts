import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createConfig, lintFromString } from '@redocly/openapi-core';
import { Ajv2020 } from 'ajv/dist/2020.js';
import openapiTS, { astToString } from 'openapi-typescript';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { cast } from '../../mocks/testing/index.js';
import { entryOf, localPatient, organization, transaction } from '../sfm/support.js';
import { answerOf, form, useSandbox } from '../support/fhir.js';

const sandbox = useSandbox();
const textOf = async (path: string) => (await fetch(sandbox.url + path)).text();
const FHIR_JSON = 'application/fhir+json';
let document;
beforeAll(async () => void (document = JSON.parse(await textOf('/openapi.json'))));

it.each(['/openapi.json', '/sandbox/openapi.json'])("%s passes Redocly's recommended rules", async (path) => {
  const config = await createConfig({
    extends: ['recommended'],
    // A sandbox is on loopback, and the licence of a deployment is its operator's to state.
    rules: { 'no-server-example.com': 'off', 'info-license': 'off' },
  });
  const problems = await lintFromString({ source: await textOf(path), config });
  expect(problems.map(({ ruleId, message, location }) => [ruleId, message, location[0].pointer])).toEqual([]);
});

it('names the resource types of every body in R4', () => {
  const vague = Object.entries(document.paths)
    .filter(([path]) => /^(\/sfm)?\/fhir\b/.test(path))
    .filter(([, methods]) => JSON.stringify(methods).includes('/schemas/Resource"'));
  expect(vague.map(([path]) => path)).toEqual([]);
});

describe('real answers fit their schemas, with no element that is not described', () => {
  let ajv;
  beforeAll(() => {
    // The document leaves room for elements that a later release adds. This test leaves none.
    const closed = JSON.parse(JSON.stringify(document), (key, value) =>
      value?.type === 'object' ? { additionalProperties: false, ...value } : value,
    );
    ajv = new Ajv2020({ strict: false, inlineRefs: false, code: { optimize: false } }).addSchema(
      closed,
      'api',
    );
  });

  async function expectToFit(route: string, pending: Promise<Response>, expected = 200) {
    const [method, path] = route.split(' ');
    const { status, body } = await answerOf(pending);
    const { responses } = document.paths[path][method.toLowerCase()];
    const { $ref } = (responses[status] ?? responses[`${String(status)[0]}XX`]).content[FHIR_JSON].schema;
    ajv.validate(`api${$ref}`, body);
    expect([route, status, ajv.errors]).toEqual([route, expected, null]);
    return body;
  }

  const EVERYONE = Object.values(cast)
    .map(({ number }) => number)
    .join();
  const ALL = { identifier: EVERYONE, active: 'true,false', 'include-history': 'true' };

  it.each([
    ['Person', 'clinician-full', { ...ALL, _revinclude: 'RelatedPerson:patient' }],
    ['Person', 'clinic', { ...ALL, _elements: 'gender' }],
    ['Patient', 'clinician-full', { ...ALL, 'include-contacts': 'true' }],
    ['Patient', 'clinic', { ...ALL, _summary: 'text' }],
    ['RelatedPerson', 'clinician-legal', { 'patient:identifier': EVERYONE, _count: '1000' }],
    ['RelatedPerson', 'clinician-legal', { 'patient:identifier': EVERYONE, _elements: 'name' }],
    ['AuditEvent', 'privacy-officer', { _count: '1000' }],
  ])('a search and a read of %s, as %s', async (type, caller, parameters) => {
    const ask = sandbox.as(caller);
    const path = `/fhir/${type}/_search`;
    const { entry } = await expectToFit(`POST ${path}`, ask(path, form(parameters)));
    await expectToFit(`GET /fhir/${type}/{id}`, ask(entry[0].fullUrl));
  });

  it('what SFM stores, and its history', async () => {
    const ask = sandbox.as('administrator');
    const body = JSON.stringify(organization());
    const creating = ask('/sfm/fhir/Organization', {
      method: 'POST',
      headers: { 'content-type': FHIR_JSON },
      body,
    });
    const { id } = await expectToFit('POST /sfm/fhir/Organization', creating, 201);
    await expectToFit(
      'GET /sfm/fhir/Organization/{id}/_history',
      ask(`/sfm/fhir/Organization/${id}/_history`),
    );
    const bundle = JSON.stringify(transaction(entryOf(localPatient('1'))));
    const init = { method: 'POST', headers: { 'content-type': FHIR_JSON }, body: bundle };
    await expectToFit('POST /sfm/fhir', ask('/sfm/fhir', init));
  });

  it('a refusal', async () => {
    const path = '/fhir/Patient/_search';
    await expectToFit(`POST ${path}`, sandbox.as('clinic')(path, form({ identifier: '1' })), 400);
  });

  it('all that needs no token', async () => {
    const open = Object.keys(document.paths).filter(
      (path) => /^(\/sfm)?\/fhir\/[^{]*$/.test(path) && document.paths[path].get?.security.length === 0,
    );
    expect(open.length).toBeGreaterThan(4);
    for (const path of open) await expectToFit(`GET ${path}`, fetch(sandbox.url + path));
    await expectToFit('GET /fhir/examples/{name}', fetch(`${sandbox.url}/fhir/examples/child`));
  });
});

describe('a client that is generated from it', () => {
  // Inside the project, so that it finds openapi-fetch.
  const folder = mkdtempSync(join('dist', 'generated-'));
  const clientFile = join(folder, 'client.ts');
  afterAll(() => rmSync(folder, { recursive: true }));
  beforeAll(async () => {
    writeFileSync(join(folder, 'register.d.ts'), astToString(await openapiTS(document)));
    const [, code] = /```ts\n(import createClient.*?)```/s.exec(readFileSync('docs/clients.md', 'utf8'));
    writeFileSync(clientFile, code);
  });

  it('compiles as the docs show it, and refuses what the service never takes or gives', () => {
    const mistakes = join(folder, 'mistakes.ts');
    writeFileSync(
      mistakes,
      `import type { components, paths } from './register.js';
       declare const patient: components['schemas']['RegisterPatient'];
       patient.telecom;
       patient.gender === 'woman';
       const query: paths['/fhir/Patient']['get']['parameters']['query'] = { surname: 'Testdal' };`,
    );
    const program = ts.createProgram([clientFile, mistakes], {
      strict: true,
      skipLibCheck: true,
      types: [],
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.NodeNext,
    });
    const errors = ts
      .getPreEmitDiagnostics(program)
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
    expect(errors).toEqual(['telecom', 'woman', 'surname'].map((word) => expect.stringContaining(word)));
  });

  it('gets an answer, and a refusal', async () => {
    const { labelFor } = await import(/* @vite-ignore */ join(process.cwd(), clientFile));
    const label = (number) => labelFor(number, sandbox.url, sandbox.as('clinic'));
    expect(await label(cast.postBox.number)).toBe(
      'BERIT BOKSRUD\nBoksrud Prøvefirma\nPostboks 412\n9254 TROMSØ',
    );
    expect(await label(cast.fortrolig.number)).toBeUndefined();
    await expect(label('14838500074')).rejects.toThrow('wrong check digits');
  });
});
