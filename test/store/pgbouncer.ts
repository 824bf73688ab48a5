/** A real PgBouncer on loopback, in front of one test database. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { hasProgram } from '../support/certificate.js';
import { hasPostgres } from '../support/databases.js';
import { freePort } from '../support/processes.js';
import { tempFolder, until } from './support.js';

export const hasPgBouncer = hasPostgres && hasProgram('pgbouncer') && hasProgram('openssl');

export const PASSWORD = 'pooler-password';

/** With `tlsFor`, it asks for TLS and shows a self-signed certificate for that host name. */
export async function startPgBouncer(direct: string, { mode = 'transaction', size = 2, tlsFor = '' } = {}) {
  const [folder, port, server] = [tempFolder(), await freePort(), new URL(direct)];
  const [settings, users, key, certificate] = ['ini', 'users', 'key', 'crt'].map((name) =>
    join(folder, name),
  );
  // It refuses to run as root, and then reads these files as another user.
  chmodSync(folder, 0o755);
  const asUser = process.getuid() === 0 ? ['--user', 'nobody'] : [];
  if (tlsFor) {
    const request = `req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=${tlsFor}`.split(
      ' ',
    );
    const files = ['-keyout', key, '-out', certificate];
    execFileSync('openssl', [...request, '-addext', `subjectAltName=DNS:${tlsFor}`, ...files], {
      stdio: 'ignore',
    });
    chmodSync(key, 0o644);
  }
  const password = server.password && `password=${server.password}`;
  const lines = [
    '[databases]',
    `pooled = host=${server.hostname} port=${server.port || 5432} dbname=${server.pathname.slice(1)} user=${server.username} ${password}`,
    '[pgbouncer]',
    ...['listen_addr = 127.0.0.1', `listen_port = ${port}`, 'unix_socket_dir ='],
    ...['auth_type = scram-sha-256', `auth_file = ${users}`],
    ...[`pool_mode = ${mode}`, `default_pool_size = ${size}`],
    ...(tlsFor
      ? [
          'client_tls_sslmode = require',
          `client_tls_key_file = ${key}`,
          `client_tls_cert_file = ${certificate}`,
        ]
      : []),
  ];
  writeFileSync(settings, `${lines.join('\n')}\n`);
  writeFileSync(users, `"service" "${PASSWORD}"\n`);

  const child = spawn('pgbouncer', [...asUser, settings], { stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'close');
  const stop = async () => void (child.kill('SIGKILL'), await exited);
  onTestFinished(stop);
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  await until(() => expect(log).toContain('process up'));
  return { url: `postgres://service:${PASSWORD}@127.0.0.1:${port}/pooled`, certificate, stop };
}
