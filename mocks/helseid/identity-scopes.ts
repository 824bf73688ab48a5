import type { Claims } from '../common/jwt.js';
import { CLAIM, withoutAbsent } from './claims.js';

const IDENTITY_CLAIMS = {
  'helseid://scopes/identity/pid': [CLAIM.pid],
  'helseid://scopes/identity/pid_pseudonym': [CLAIM.pidPseudonym],
  'helseid://scopes/identity/security_level': [CLAIM.securityLevel],
  'helseid://scopes/identity/assurance_level': [CLAIM.assuranceLevel],
  'helseid://scopes/identity/network': [CLAIM.network],
};

const CLAIMS_BY_SCOPE = new Map<string, string[]>([
  ['openid', ['sub']],
  ['profile', ['name', 'given_name', 'middle_name', 'family_name']],
  ['offline_access', []],
  ...Object.entries(IDENTITY_CLAIMS),
  ['helseid://scopes/identity/all', Object.values(IDENTITY_CLAIMS).flat()],
  ['helseid://scopes/hpr/hpr_number', [CLAIM.hprNumber]],
]);

/** The scopes that belong to a login, and not to an API. */
export const IDENTITY_SCOPES = [...CLAIMS_BY_SCOPE.keys()];

export const isIdentityScope = (scope: string): boolean => CLAIMS_BY_SCOPE.has(scope);

/** What a client with these scopes is told about its user, in the ID token and at the userinfo endpoint. */
export function claimsForScopes(claims: Claims, scopes: readonly string[]): Claims {
  const names = scopes.flatMap((scope) => CLAIMS_BY_SCOPE.get(scope) ?? []);
  return withoutAbsent(Object.fromEntries(names.map((name) => [name, claims[name]])));
}
