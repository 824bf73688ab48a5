import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cast, organisations } from '../../mocks/testing/index.js';
import { spawnSandbox } from '../kit/processes.js';
import { engines } from '../support/databases.js';
import { answerOf, form } from '../support/fhir.js';
import { freePort, runCli, serve } from '../support/processes.js';
import {
  founder,
  HER,
  localPatient,
  NO_ACCESS,
  organization,
  resident,
  SFM_ID,
  user,
  useSfm,
  XML,
} from './support.js';

const MAIN = resolve('dist/src/cli/main.js');

it('runs the walk-through of docs/sfm.md, with the answers that it shows', async () => {
  const script = [...readFileSync('docs/sfm.md', 'utf8').matchAll(/^```sh\n(.*?)^```/gms)]
    .map(([, block]) => block)
    .join('');
  const shown = [...script.matchAll(/^# (.*)$/gm)].map(([, line]) => line);
  const { url } = await spawnSandbox(process.execPath, [MAIN, 'sandbox', '--bearer']);
  const cwd = mkdtempSync(join(tmpdir(), 'freg-fhir-walk-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));

  const { stdout } = await promisify(execFile)(
    'bash',
    ['-euc', `npx() { "$NODE" "$MAIN" "\${@:2}"; }\n${script}`],
    {
      cwd,
      env: { PATH: process.env.PATH, URL: url, NODE: process.execPath, MAIN },
    },
  );
  expect(stdout.trim().split('\n')).toEqual(shown);
  expect(shown).toContain('"status":"200 OK"');
});

describe.each(engines)('the operator, on %s', (engine) => {
  const sandbox = useSfm(engine);
  const sfm = (command: string, sfmId: string, ...flags: string[]) =>
    runCli(
      ['sfm', command, '--sfm-id', sfmId, '--operator', 'Drift Driftsen', '--reference', 'case-1', ...flags],
      sandbox.env,
    );

  it('restores a former superuser or adds a new one, where the organisation can see it', async () => {
    const admin = await founder(sandbox);
    const { journalId } = admin.spec;
    const former = await admin.colleague({ active: false });
    const restored = await sfm('restore-superuser', journalId.toUpperCase(), '--number', former.number);
    expect(restored).toMatchObject({ code: 0, stdout: `Person/${former.self.id} is an active superuser.\n` });
    expect((await former.get('Person')).status).toBe(200);

    const newcomer = admin.but({
      user: { pid: resident(sandbox, { givenName: 'Ny', familyName: 'Kommer' }) },
    });
    const names = ['--given-name', 'Ny', '--family-name', 'Kommer'];
    expect((await sfm('restore-superuser', journalId, '--number', newcomer.number, ...names)).code).toBe(0);
    expect((await newcomer.get('Person?family=Kommer')).numbers).toEqual([newcomer.number]);

    const log = await answerOf(
      sandbox.as('privacy-officer')('/fhir/AuditEvent/_search', form({ 'entity:identifier': former.number })),
    );
    const event = log.matches.find(({ outcomeDesc }) => outcomeDesc === 'sfm-superuser-restored');
    expect(event.agent[0].who.display).toBe('Drift Driftsen');
    expect((await runCli(['audit', 'verify'], sandbox.env)).code).toBe(0);
  });

  it('is told why someone cannot be restored', async () => {
    const { spec, number, get } = await founder(sandbox);
    for (const [sfmId, asked, text] of [
      [randomUUID(), number, 'No instance has this SFM-id'],
      [spec.journalId, number, 'already'],
      [spec.journalId, cast.dead.number, 'living adult'],
      [spec.journalId, resident(sandbox), '--given-name'],
    ])
      expect(await sfm('restore-superuser', sfmId, '--number', asked)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(text),
      });
    expect((await get('Person')).body.total).toBe(1);
  });

  it('lists the instances, with the SFM-ids that the other commands need', async () => {
    const number = organisations.otherClinic;
    const first = organization({ name: 'Legene\n\u009b2Ji Bø' }, number, { system: HER, value: '8001' });
    const admin = await founder(sandbox, { organisation: number }, first);
    const second = randomUUID();
    await admin.add(organization({}, organisations.clinicUnit, { system: SFM_ID, value: second }));
    await admin.add(localPatient('1'));
    await founder(sandbox);
    const list = async (...flags) => (await runCli(['sfm', 'list', ...flags], sandbox.env)).stdout;

    const sfmIds = [admin.spec.journalId, second].sort();
    const [heading, ...rows] = (await list()).trim().split('\n');
    expect([heading.split(/ +/)[0], rows.length > 1]).toEqual(['SFM-id', true]);
    expect(rows.at(-2)).toMatch(
      new RegExp(`^${sfmIds} +${number} +${organisations.supplier} +8001 +1 +1 .* Legene  2Ji Bø$`),
    );
    const overview = {
      sfmIds,
      name: first.name,
      herIds: ['8001'],
      activeSuperusers: 1,
      patients: 1,
      retired: null,
    };
    expect(JSON.parse(await list('--json', '--organisation', organisations.clinicUnit))).toMatchObject([
      overview,
    ]);
    expect(await list('--her-id', '8002')).toBe('No SFM instance was found.\n');
  });

  it('retires a mistyped instance, which frees its HER-id and loses nothing', async () => {
    const own = organization({}, organisations.clinic, { system: HER, value: '8003' });
    const mistyped = await founder(sandbox, {}, own);
    const { journalId } = mistyped.spec;
    const right = mistyped.but({ journalId: randomUUID() });
    expect((await right.post(own)).status).toBe(409);

    expect(await sfm('retire', journalId)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('8003'),
    });
    expect((await mistyped.get('Person')).refusal).toBe(NO_ACCESS);
    expect((await mistyped.post(own)).refusal).toBe(NO_ACCESS);
    const taken = await right.add(own);
    expect(await sfm('retire', journalId)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('is retired'),
    });
    expect(await sfm('reopen', journalId)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('HER-id 8003'),
    });

    await right.put({ ...taken, identifier: organization().identifier });
    expect((await sfm('reopen', journalId)).code).toBe(0);
    expect((await mistyped.get('Organization')).matches).toEqual([mistyped.organization]);
    expect((await right.put(taken)).refusal).toBe('409 duplicate identifier-taken');
    const log = await answerOf(
      sandbox.as('privacy-officer')(
        '/fhir/AuditEvent/_search',
        form({ 'agent:identifier': 'operator', outcome: '0' }),
      ),
    );
    expect(log.matches.slice(0, 2).map(({ outcomeDesc }) => outcomeDesc)).toEqual([
      'sfm-reopened',
      'sfm-retired',
    ]);
  });

  it('moves an instance to another supplier', async () => {
    const admin = await founder(sandbox);
    const supplier = organisations.otherClinic;
    expect((await sfm('change-supplier', admin.spec.journalId, '--supplier', supplier)).code).toBe(0);
    expect((await admin.get('Person')).refusal).toBe(NO_ACCESS);
    expect((await admin.but({ supplier }).get('Person')).status).toBe(200);
  });
});

describe('a service with a heap of 256 MB', () => {
  const sandbox = useSfm('sqlite', { HELSEID_SCHEME: 'bearer' });

  it('refuses many of the costliest bodies at once, and goes on', async () => {
    const port = await freePort();
    const env = { ...sandbox.env, PORT: String(port), PUBLIC_URL: `http://127.0.0.1:${port}` };
    const { url } = await serve(env, ['--max-old-space-size=256']);
    const admin = user(sandbox);
    await admin.add(organization());
    const authorization = `Bearer ${await sandbox.helseId.signToken(sandbox.helseId.claimsFor(admin.spec))}`;
    const post = (body: string) =>
      answerOf(
        fetch(`${url}/sfm/fhir/Patient`, {
          method: 'POST',
          body,
          headers: {
            authorization,
            ...(body.startsWith('<') ? XML : { 'content-type': 'application/json' }),
          },
        }),
      );

    const fill = (piece: string) => piece.repeat(1_000_000 / piece.length);
    const bodies = [
      `{"resourceType":"Patient","name":[${fill('{},')}{}]}`,
      `{"resourceType":"Patient","name":[{"given":[${fill('1.0,')}1]}]}`,
      `<Patient xmlns="http://hl7.org/fhir">${fill('<a/>')}</Patient>`,
      `<Patient xmlns="http://hl7.org/fhir">${fill('<name/>')}</Patient>`,
    ];
    const answers = await Promise.all([...bodies, ...bodies, ...bodies].map(post));
    expect(answers.map(({ status, body }) => [status, body?.issue.length])).toEqual(
      Array(12).fill([422, 50]),
    );
    expect((await fetch(`${url}/health/ready`)).status).toBe(200);
  });
});
