/** What an endpoint can declare, tried with a made-up one that knows nothing of the audit log. */
import { afterAll, beforeAll, expect, it } from 'vitest';
import { cast, startMocks } from '../../mocks/testing/index.js';
import { assemble } from '../../src/app/assemble.js';
import { openGateway } from '../../src/app/gateways.js';
import { createMonitor } from '../../src/app/monitor.js';
import { readSettings } from '../../src/app/settings/settings.js';
import { R4 } from '../../src/fhir/editions/edition.js';
import { listen } from '../../src/platform/http/server.js';
import { recordsOf } from '../support/audit.js';
import { answerOf, FNR } from '../support/fhir.js';

const PUBLIC_URL = 'http://127.0.0.1';
const { number } = cast.child;
const item = {
  resource: {
    resourceType: 'Patient',
    id: 'one',
    identifier: [{ system: FNR, value: number }],
    gender: 'male',
  },
  describe: () => ({ reason: 'disclosed' }),
};
const future = {
  ...R4,
  name: 'R9',
  prefix: '/r9',
  fhirVersion: '9.0.0',
  fromR4: (resource) => ({ ...resource, language: 'r9' }),
};
const operation = {
  definition: 'https://vendor.example/operation',
  documentation: 'Made up.',
  method: 'POST',
};
const store = (trx, key: string) =>
  trx.insertInto('sfm_holdings').values({ system: 'test', value: key, instance_id: 'x' }).execute();

const endpoint = {
  syntax: { type: 'Patient', parameters: [], subset: { summary: [], always: [] } },
  documentation: 'Made up.',
  requirement: { scopes: ['person.read'] },
  editions: [future],
  search: async () => ({ matches: [item], total: 1 }),
  read: async () => item,
  delete: async (_, id) => async (trx) => (await store(trx, id), { changed: [item] }),
  operations: [
    { ...operation, name: 'find', level: 'type', invoke: async () => ({ matches: [item] }) },
    { ...operation, name: 'show', level: 'instance', method: 'GET', invoke: async () => ({ item }) },
    {
      ...operation,
      name: 'guarded',
      level: 'type',
      requirement: { scopes: ['audit.read'] },
      invoke: async () => ({ item }),
    },
  ],
};

let mocks, service, server, env;
beforeAll(async () => {
  mocks = await startMocks();
  env = { ...mocks.env, PUBLIC_URL, DATABASE_URL: `sqlite:${mocks.folder}/test.db` };
  const settings = readSettings(env);
  const apis = () => [{ path: '/fhir', name: 'Test', description: 'Made up.', endpoints: [endpoint] }];
  service = await assemble(settings, createMonitor('silent'), await openGateway(settings.registry), apis);
  server = await listen(service.handler, '127.0.0.1', 0);
});
afterAll(async () => void (await server.close(0), await service.close(), await mocks.stop()));

const send = (method: string, path: string, headers = {}) =>
  answerOf(mocks.as('clinic', server.url, PUBLIC_URL)(path, { method, headers }));
const logged = async (answer) =>
  (await recordsOf({ env }, answer)).map(({ interaction, subject }) => [interaction, subject]);

it('records whoever is in an answer, though the endpoint names nobody, unless they are trimmed away', async () => {
  expect(await logged(await send('GET', '/fhir/Patient/one'))).toEqual([['read', number]]);
  expect(await logged(await send('GET', '/fhir/Patient/one?_elements=gender'))).toEqual([
    ['read', undefined],
  ]);
});

it('serves operations on the type and on one resource, each with its own requirement', async () => {
  const found = await send('POST', '/fhir/Patient/$find');
  expect([found.numbers, await logged(found)]).toEqual([[number], [['operation', number]]]);
  expect((await send('GET', '/fhir/Patient/one/$show')).body).toEqual(item.resource);
  expect((await send('POST', '/fhir/Patient/$guarded')).refusal).toBe('403 forbidden scope-missing');
  expect((await send('GET', '/fhir/Patient/$find')).headers.get('allow')).toBe('POST');
});

it('deletes in one transaction with the record, and records a failed delete as failed', async () => {
  const deleted = await send('DELETE', '/fhir/Patient/one');
  expect([deleted.status, deleted.text, await logged(deleted)]).toEqual([204, '', [['delete', number]]]);
  const again = await send('DELETE', '/fhir/Patient/one');
  expect(await recordsOf({ env }, again)).toMatchObject([{ interaction: 'delete', outcome: '8' }]);
});

it('converts to another edition at the edge, for read and search alone', async () => {
  expect((await send('GET', '/r9/fhir/Patient/one')).body).toEqual({ ...item.resource, language: 'r9' });
  expect((await send('GET', '/r9/fhir/Patient')).body.entry[0].fullUrl).toBe(
    `${PUBLIC_URL}/r9/fhir/Patient/one`,
  );
  expect((await send('DELETE', '/r9/fhir/Patient/one')).status).toBe(405);
  const { refusal, text } = await send('POST', '/r9/fhir/Patient/$find');
  expect(refusal).toBe('404 not-found no-such-route');
  expect(text).toContain(`Use the base ${PUBLIC_URL}/fhir`);
  const accepting = async (version: string) =>
    (await send('GET', '/r9/fhir/Patient/one', { accept: `application/fhir+json; fhirVersion=${version}` }))
      .status;
  expect([await accepting('9.0'), await accepting('4.0')]).toEqual([200, 406]);
});

it('describes all of it in the CapabilityStatements and in OpenAPI', async () => {
  const [resource] = (await send('GET', '/fhir/metadata')).body.rest[0].resource;
  expect(resource.interaction.map(({ code }) => code)).toEqual(['read', 'delete', 'search-type']);
  expect(resource.operation.map(({ name }) => name)).toEqual(['find', 'show', 'guarded']);
  const other = (await send('GET', '/r9/fhir/metadata')).body;
  expect([other.fhirVersion, other.rest[0].resource[0].operation]).toEqual(['9.0.0', undefined]);
  const { paths } = (await send('GET', '/openapi.json')).body;
  expect(Object.keys(paths)).toEqual(
    expect.arrayContaining(['/fhir/Patient/$find', '/r9/fhir/Patient/{id}']),
  );
  expect(Object.keys(paths['/fhir/Patient/{id}'].delete.responses)).toContain('204');
});
