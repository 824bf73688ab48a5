/** The example runs as a user's program would: in a process of its own, on the built package. */
import { execFile, spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { cast, startMocks, type Caller } from '../../mocks/testing/index.js';

const EXAMPLE = 'examples/own-gateway.ts';
const PUBLIC_URL = 'https://persons.example';

const mocks = await startMocks();
const personsFile = join(mocks.folder, 'persons.json');
let program: ChildProcessWithoutNullStreams;
let url: string;

beforeAll(async () => {
  const settings = Object.entries(mocks.env).filter(
    ([name]) => !/^(REGISTRY$|FREG_|MASKINPORTEN_)/.test(name),
  );
  program = spawn(process.execPath, ['--import', 'tsx', EXAMPLE], {
    env: {
      ...Object.fromEntries(settings),
      PUBLIC_URL,
      PORT: '0',
      DATABASE_URL: `sqlite:${join(mocks.folder, 'own.db')}`,
      PERSONS_FILE: personsFile,
    },
  });
  program.stderr.pipe(process.stderr);
  url = await new Promise((resolve, reject) => {
    createInterface(program.stdout).on('line', (line) => {
      if (line.includes('"listening"')) resolve(JSON.parse(line).url);
    });
    program.once('exit', () => reject(new Error('The example ended before it listened')));
  });
});
beforeEach(() => writeFile(personsFile, JSON.stringify(Object.values(cast).map(({ document }) => document))));
afterAll(async () => {
  if (program.kill('SIGTERM')) await once(program, 'exit');
  await mocks.stop();
});

async function search(criteria: Record<string, string>, caller: Caller = 'clinic', type = 'Person') {
  const reply = await mocks.as(
    caller,
    url,
    PUBLIC_URL,
  )(`/fhir/${type}/_search`, {
    method: 'POST',
    body: new URLSearchParams(criteria),
  });
  return { status: reply.status, body: await reply.json() };
}

it('serves $match through its ordinary search', async () => {
  const reply = await mocks.as(
    'clinic',
    url,
    PUBLIC_URL,
  )('/fhir/Patient/$match', {
    method: 'POST',
    headers: { 'content-type': 'application/fhir+json' },
    body: JSON.stringify({
      resourceType: 'Patient',
      name: [{ text: 'Ingrid Tesdal' }],
      birthDate: '1985-14-03',
    }),
  });
  const { entry } = await reply.json();
  expect(entry.map(({ resource }) => resource.identifier[0].value)).toEqual([cast.ordinary.number]);
});

it('is the example that the docs show', async () => {
  expect(await readFile('docs/own-gateway.md', 'utf8')).toContain(
    `\`\`\`ts\n${await readFile(EXAMPLE, 'utf8')}\`\`\``,
  );
});

it("compiles strictly against the package's types", async () => {
  const options = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node'.split(' ');
  const compiling = promisify(execFile)(process.execPath, [
    'node_modules/typescript/bin/tsc',
    ...options,
    EXAMPLE,
  ]);
  const { code = 0, stdout } = await compiling.catch((failure) => failure);
  expect([code, stdout]).toEqual([0, '']);
});

it('serves look-ups, searches and relatives', async () => {
  expect((await search({ identifier: cast.ordinary.number })).body.entry).toMatchObject([
    { resource: { birthDate: '1985-03-14', meta: { source: 'urn:example:persons-file' } } },
  ]);
  expect((await search({ family: 'eksempel', 'address-postalcode': '7043' })).body.total).toBe(2);
  const relatives = await search(
    { 'patient:identifier': cast.ward.number },
    'clinician-legal',
    'RelatedPerson',
  );
  expect(JSON.stringify(relatives.body)).toContain(cast.guardian.number);
});

it('protects addresses that the gateway hands over', async () => {
  const { body } = await search({ identifier: cast.fortrolig.number });
  expect(body.total).toBe(1);
  expect(JSON.stringify(body)).not.toMatch(/Skjulesvingen|Lillehammer/i);
  expect((await search({ family: 'Skjulstad', 'address-postalcode': '2609' })).body.total).toBe(0);
});

it('answers 503 without the file, and 502 when the gateway throws an error of its own', async () => {
  await rm(personsFile);
  expect((await search({ identifier: cast.ordinary.number })).status).toBe(503);
  await writeFile(personsFile, 'Prøveveien');
  const { status, body } = await search({ identifier: cast.ordinary.number });
  expect(status).toBe(502);
  expect(JSON.stringify(body)).not.toContain('Prøveveien');
});
