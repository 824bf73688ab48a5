/** Any check can be stopped by a certificate or by the proxy. All that it then knows is a code, and its own remedy would mislead. */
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
  [
    /\bPROXY_[A-Z\d]/,
    'the proxy opened no tunnel',
    'Check the address and password in OUTGOING_PROXY, and that the proxy allows this host. Or list the host in OUTGOING_PROXY_EXEMPT.',
  ],
];

export function withConnectionExplained(diagnosis: Diagnosis): Diagnosis {
  const [, meaning, remedy] = EXPLANATIONS.find(([code]) => code.test(diagnosis.text)) ?? [];
  return meaning ? { ...diagnosis, text: `${diagnosis.text}: ${meaning}`, remedy } : diagnosis;
}
