import type { Caller, Identity, Requirement, User } from './caller.js';
import { Problem } from '../platform/problem.js';
import { challenge, type Scheme } from './helseid/refusals.js';
import type { Entitlement } from './organisations.js';

/** What a refusal needs in order to say which scopes to ask HelseID for. */
export interface TokenRules {
  readonly audience: string;
  readonly scheme: Scheme;
}

function userOf({ user }: Identity): User | undefined {
  if (user === undefined) return undefined;
  if (user.number === undefined) {
    throw new Problem(
      'pid-invalid',
      "The token's pid is not a fødselsnummer or D-nummer that this service accepts.",
    );
  }
  if (user.securityLevel !== '4') {
    throw new Problem(
      'security-level',
      'The user must log in at security level 4, and the token must say so.',
    );
  }
  return { ...user, number: user.number, securityLevel: user.securityLevel };
}

/** Checks a verified identity against a route's requirement. What the caller may then see is decided in disclosure/. */
export function authorise(
  identity: Identity,
  requirement: Requirement,
  { rights }: Entitlement,
  rules: TokenRules,
): Caller {
  if (!requirement.scopes.every((scope) => identity.scopes.has(scope))) {
    const scope = requirement.scopes.map((name) => `${rules.audience}/${name}`).join(' ');
    throw new Problem('scope-missing', `The token lacks a scope. Ask HelseID for: ${scope}`, {
      headers: challenge(rules.scheme, { error: 'insufficient_scope', scope }),
    });
  }
  const { organisation } = identity;
  if (organisation === undefined) {
    throw new Problem(
      'organisation-missing',
      "The token has no orgnr_parent. Set the client's organisation in HelseID.",
    );
  }
  const lacking = requirement.scopes.filter((scope) => !rights.has(scope));
  if (lacking.length > 0) {
    throw new Problem(
      'organisation-not-allowed',
      `The token's organisation has not been given ${lacking.join(' or ')} in this service. Ask its operator.`,
    );
  }
  const user = userOf(identity);
  if (requirement.user && user === undefined) {
    throw new Problem(
      'user-required',
      'This route needs the token of a logged-in user, and got a machine token.',
    );
  }
  const scopes = new Set([...identity.scopes].filter((scope) => rights.has(scope)));
  return { ...identity, kind: 'caller', scopes, organisation, user };
}
