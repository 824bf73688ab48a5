/** Any check can meet a certificate that Node refuses, and all that it then knows is OpenSSL's code. */
import type { Environment } from '../settings/environment.js';
import type { Diagnosis } from './check.js';

const EXPLANATIONS: readonly (readonly [code: RegExp, meaning: string, remedy: string])[] = [
  [
    /SELF_SIGNED_CERT|UNABLE_TO_VERIFY_LEAF_SIGNATURE|UNABLE_TO_GET_ISSUER_CERT|CERT_UNTRUSTED/,
    'its certificate is not trusted',
    "If you trust the authority that issued it, set NODE_EXTRA_CA_CERTS to a PEM file with that authority's certificate. Node reads it from the environment, and not from --env-file.",
  ],
  [
    /CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/,
    'its certificate has expired, or is not valid yet',
    "Check this host's clock. If it is right, tell whoever runs that server.",
  ],
  [
    /ERR_TLS_CERT_ALTNAME_INVALID/,
    'its certificate is for another host',
    'Use the host name that the certificate was issued for.',
  ],
];

export function withCertificateExplained(diagnosis: Diagnosis): Diagnosis {
  const [, meaning, remedy] = EXPLANATIONS.find(([code]) => code.test(diagnosis.text)) ?? [];
  return meaning ? { ...diagnosis, text: `${diagnosis.text}: ${meaning}`, remedy } : diagnosis;
}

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
