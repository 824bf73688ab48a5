import type { Environment } from '../settings/environment.js';
import type { Diagnosis } from './check.js';

export function* checkCertificatesAreVerified(
  _: unknown,
  env: Environment,
): Generator<Diagnosis, void, void> {
  if (env.NODE_TLS_REJECT_UNAUTHORIZED !== '0') return;
  yield {
    name: 'Certificates',
    state: 'FAILED',
    text: 'NODE_TLS_REJECT_UNAUTHORIZED is 0, so anyone on the network can pass for HelseID or the register',
    remedy: 'Unset it. NODE_EXTRA_CA_CERTS adds an authority of your own.',
  };
}
