import { createLocalJWKSet, jwtVerify, type JWTPayload } from 'jose';
import type { MockRequest } from '../common/http.js';
import { textAt } from '../common/input.js';
import { singleUse } from '../common/jwt.js';
import { CLAIM } from '../helseid/claims.js';
import { verifyProof } from '../helseid/dpop.js';
import type { HelseId } from '../helseid/helseid.js';
import { Refusal } from './problems.js';

export type Access = 'restricted' | 'full';

export const AUDIENCE = 'nhn:hgd-persontjenesten-api';
export const scopeFor = (access: Access): string => `${AUDIENCE}/${access}-access`;

function unauthorised(error: string): (cause: unknown) => never {
  return (cause) => {
    const detail = cause instanceof Error ? cause.message : String(cause);
    throw new Refusal(401, detail, { 'www-authenticate': `DPoP error="${error}"` });
  };
}

const refuseToken = unauthorised('invalid_token');
const refuseProof = unauthorised('invalid_dpop_proof');

/** Returns the check that every call must pass: a HelseID token, an unused proof of its key, and the scope. */
export function accessCheck(helseId: HelseId): (request: MockRequest, access: Access) => Promise<void> {
  const isFirstUse = singleUse();

  async function authenticate({ method, url, headers }: MockRequest): Promise<JWTPayload> {
    const accessToken =
      /^DPoP (\S+)$/i.exec(headers.authorization ?? '')?.[1] ??
      refuseToken('Send Authorization: DPoP <token>.');
    const { payload } = await jwtVerify(accessToken, createLocalJWKSet(helseId.jwks), {
      issuer: helseId.issuer,
      audience: AUDIENCE,
      requiredClaims: ['exp'],
    }).catch(refuseToken);

    const header = typeof headers.dpop === 'string' ? headers.dpop : refuseProof('Send a DPoP proof.');
    const proof = await verifyProof(header, { method, url: url.origin + url.pathname, accessToken }).catch(
      refuseProof,
    );
    if (proof.jkt !== textAt(payload, 'cnf', 'jkt'))
      refuseProof('The token is not bound to the key of the proof.');
    if (!isFirstUse(proof.jti)) refuseProof('The proof has been used before.');
    return payload;
  }

  return async (request, access) => {
    const claims = await authenticate(request);
    const scopes: unknown[] =
      typeof claims.scope === 'string' ? claims.scope.split(' ') : [claims.scope].flat();
    if (!scopes.includes(scopeFor(access)))
      throw new Refusal(403, `The token lacks the scope ${scopeFor(access)}.`);
    if (!claims[CLAIM.organisation]) {
      throw new Refusal(403, 'Both access levels need a token with orgnr_parent.');
    }
  };
}
