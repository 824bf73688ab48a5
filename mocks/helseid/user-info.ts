import { createLocalJWKSet, jwtVerify } from 'jose';
import { json, type MockRequest, type Reply } from '../common/http.js';
import { textAt } from '../common/input.js';
import { reasonOf } from './clients.js';
import { claimsForScopes } from './identity-scopes.js';
import type { Provider } from './provider.js';

/** The userinfo endpoint. HelseID opens it to clients that have asked for `profile`. */
export async function userInfo(provider: Provider, request: MockRequest): Promise<Reply> {
  const [scheme = '', token = ''] = request.headers.authorization?.split(' ') ?? [];
  const refuse = (status: number, error: string, description: string): Reply =>
    json(status, { error, error_description: description }, { 'www-authenticate': `DPoP error="${error}"` });
  try {
    const { payload } = await jwtVerify(token, createLocalJWKSet(provider.keys()), {
      issuer: provider.issuer,
      typ: 'at+jwt',
    });
    const jkt = textAt(payload, 'cnf', 'jkt');
    const expected = jkt ? 'DPoP' : 'Bearer';
    if (scheme.toLowerCase() !== expected.toLowerCase()) throw new Error(`its scheme must be ${expected}`);
    if (jkt) {
      const proof = await provider.clients.proofOf(request, token).catch(reasonOf);
      if (typeof proof === 'string') return refuse(401, 'invalid_dpop_proof', proof);
      if (proof.jkt !== jkt) throw new Error('it is bound to another key');
    }
    const scopes = [payload.scope].flat().map(String);
    return scopes.includes('openid') && scopes.includes('profile')
      ? json(200, claimsForScopes(payload, scopes))
      : refuse(403, 'insufficient_scope', 'The token must have the scopes openid and profile.');
  } catch (error) {
    return refuse(401, 'invalid_token', `The access token was refused: ${reasonOf(error)}.`);
  }
}
