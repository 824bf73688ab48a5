// The plain proxy that a team would write instead: no policy, mapping, replay check or audit.
import { createHash } from 'node:crypto';
import { Agent } from 'node:http';
import process from 'node:process';
import { URL } from 'node:url';
import axios from 'axios';
import express from 'express';
import { calculateJwkThumbprint, createRemoteJWKSet, EmbeddedJWK, jwtVerify } from 'jose';

const { HELSEID_ISSUER: issuer, HELSEID_AUDIENCE: audience, FREG_URL, FREG_PARTS, PUBLIC_URL } = process.env;
const keys = createRemoteJWKSet(new URL(`${issuer}/.well-known/openid-configuration/jwks`));
const register = axios.create({ baseURL: FREG_URL, httpAgent: new Agent({ keepAlive: true }) });

// The benchmark hands over register tokens, so the baseline pays nothing for them.
let registerToken;
process.on('message', (message) => (registerToken = message.registerToken ?? registerToken));

const app = express();
app.post('/fhir/Person/_search', express.urlencoded(), async (request, response) => {
  const token = request.headers.authorization.slice('DPoP '.length);
  const { payload } = await jwtVerify(token, keys, { issuer, audience });
  const proof = await jwtVerify(request.headers.dpop, EmbeddedJWK, { typ: 'dpop+jwt', maxTokenAge: 60 });
  const isBound =
    (await calculateJwkThumbprint(proof.protectedHeader.jwk)) === payload.cnf.jkt &&
    proof.payload.ath === createHash('sha256').update(token).digest('base64url') &&
    proof.payload.htm === request.method &&
    proof.payload.htu === PUBLIC_URL + request.path;
  if (!isBound) return response.sendStatus(401);

  const { data } = await register.get(`/personer/${request.body.identifier}?${FREG_PARTS}`, {
    headers: { Authorization: `Bearer ${registerToken}` },
  });
  response.json(data);
});
app.listen(Number(process.env.PORT), '127.0.0.1');
