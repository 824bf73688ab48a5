/** deploy/nginx.conf under a real nginx, in front of two real replicas. Only addresses and paths are changed. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, it, onTestFinished, vi } from 'vitest';
import { cast, makeProof, proofKey } from '../../mocks/testing/index.js';
import { hasProgram, makeCertificate } from '../support/certificate.js';
import { openDatabase } from '../support/databases.js';
import { freePort, serve } from '../support/processes.js';
import { PUBLIC_URL, startMonitored } from './support.js';

const { number } = cast.ordinary;

async function startNginx(folder: string, replicas: string[]) {
  const { cert } = makeCertificate(folder);
  const port = await freePort();
  const site = readFileSync('deploy/nginx.conf', 'utf8')
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace(/127\.0\.0\.1:808([12])/g, (_, n) => new URL(replicas[n - 1]).host)
    .replace(/\/etc\/freg-fhir|\/var\/log\/nginx/g, folder);
  // The logs around the site are as talkative as any installation's.
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${name};`,
  );
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; error_log error.log info; events {}
     http { access_log access.log combined; gzip on; gzip_types *; ${temporary.join(' ')}\n${site} }`,
  );
  const nginx = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'error.log'], { stdio: 'inherit' });
  const exited = once(nginx, 'close');
  const stop = async () => void (nginx.kill('SIGTERM'), await exited);
  onTestFinished(stop);

  async function send(method: string, path: string, headers = {}, body?: string) {
    const sent = request({ host: '127.0.0.1', port, ca: cert, agent: false, method, path, headers });
    const [response] = await once(sent.end(body), 'response');
    return { status: response.statusCode, headers: response.headers, text: await text(response) };
  }
  await vi.waitFor(async () => expect((await send('GET', '/health/ready')).status).toBe(200), 30_000);
  return { send, stop };
}

it.runIf(hasProgram('nginx') && hasProgram('openssl'))(
  'serves look-ups while replicas stop, and logs nothing personal',
  async () => {
    const { mocks, env, ...first } = await startMonitored({ TRUSTED_PROXIES: '127.0.0.1' });
    const second = await serve(env);
    const { send, stop } = await startNginx(mocks.folder, [first.url, second.url]);
    const key = await proofKey();
    const accessToken = await mocks.helseId.signToken({
      ...mocks.helseId.claimsFor('clinic'),
      cnf: { jkt: key.jkt },
    });
    const ask = (method: string, path: string, body?: string) =>
      send(
        method,
        path,
        {
          authorization: `DPoP ${accessToken}`,
          dpop: makeProof(key, { method, url: PUBLIC_URL + path.split('?')[0], accessToken }),
          'content-type': 'application/x-www-form-urlencoded',
          'accept-encoding': 'gzip',
          'x-forwarded-for': '192.0.2.7',
          'x-request-id': number,
          'user-agent': number,
          referer: `https://journal.example.test/${number}`,
        },
        body,
      );
    const lookUp = () => ask('POST', '/fhir/Person/_search', `identifier=${number}`);
    const found = { status: 200, text: expect.stringContaining(number) };

    const answer = await lookUp();
    expect([answer, await lookUp()]).toMatchObject([found, found]);
    expect((await ask('GET', `/fhir/Person/${number}`)).text).toContain('number-in-url');
    expect((await ask('GET', '/fhir/Person?family=Eksempelrud&birthdate=2018')).status).toBe(200);
    expect((await send('GET', '/metrics')).status).toBe(404);
    // nginx refuses these itself.
    expect((await send('GET', `/${number}%zz`)).status).toBe(400);
    expect((await send('GET', `/${number}`, { 'x-long': 'x'.repeat(20_000) })).status).toBe(400);
    expect((await send('POST', `/${number}`, { 'content-length': 3_000_000 })).status).toBe(413);

    mocks.register.setFault('down');
    expect((await lookUp()).text).toContain('register-unavailable');
    mocks.reset();

    first.child.kill('SIGTERM');
    await first.exited;
    expect([await lookUp(), await lookUp(), await lookUp()]).toMatchObject([found, found, found]);
    second.child.kill('SIGTERM');
    await second.exited;
    for (const outage of [await lookUp(), await ask('GET', `/fhir/Person?identifier=${number}`)]) {
      expect(outage).toMatchObject({ status: 503, headers: { 'content-type': 'application/fhir+json' } });
      expect(JSON.parse(outage.text).issue[0].code).toBe('transient');
    }
    await stop();

    const logs = ['freg-fhir.log', 'access.log', 'error.log'].map((name) =>
      readFileSync(join(mocks.folder, name), 'utf8'),
    );
    expect(logs.join()).not.toMatch(new RegExp(`${number}|Eksempelrud|eyJ`));
    const lines = logs[0]
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines).toContainEqual(
      expect.objectContaining({ status: 200, requestId: answer.headers['x-request-id'] }),
    );
    expect(lines.at(-1)).toMatchObject({ status: 503, upstreamStatus: expect.stringContaining('502') });

    const store = await openDatabase(env.DATABASE_URL);
    const records = JSON.stringify(await store.db.selectFrom('audit_log').selectAll().execute());
    await store.close();
    expect([records.includes('127.0.0.1'), records.includes('192.0.2.7')]).toEqual([true, false]);
  },
);
