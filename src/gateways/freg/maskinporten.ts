import { randomUUID } from 'node:crypto';
import { SignJWT } from 'jose';
import { z } from 'zod';
import { registerNonsense, registerRefusal, registerUnavailable } from '../gateway.js';
import type { RegisterCredentials } from '../call-register.js';
import type { RegisterClient } from '../register-client.js';
import type { SigningKey } from '../signing-key.js';
import { createTokenCache, type IssuedToken } from '../token-cache.js';

export interface MaskinportenSettings {
  readonly issuer: string;
  readonly clientId: string;
  readonly key: SigningKey;
  /** The customer for whom a supplier acts. */
  readonly consumerOrg?: string;
  /** After a refusal, no token is asked for in this time. */
  readonly refusalPauseMs?: number;
}

const tokenAnswer = z.object({
  access_token: z.string().regex(/^[!-~]+$/),
  expires_in: z.number().positive(),
});

export function maskinportenCredentials(
  { clientId, key, consumerOrg, ...settings }: MaskinportenSettings,
  scope: string,
  client: RegisterClient,
  timeoutMs: number,
): RegisterCredentials {
  // The trailing slash is added if the setting lacks it, since the assertion's audience must have it.
  const issuer = settings.issuer.replace(/\/?$/, '/');

  async function issue(): Promise<IssuedToken> {
    const assertion = await new SignJWT({ scope, consumer_org: consumerOrg })
      .setProtectedHeader({ alg: key.alg?.startsWith('RS') ? key.alg : 'RS256', kid: key.kid })
      .setIssuer(clientId)
      .setAudience(issuer)
      .setIssuedAt()
      .setExpirationTime('60s')
      .setJti(randomUUID())
      .sign(key.key);
    const form = new URLSearchParams({
      grant_type: 'urn:ietf:params:oauth:grant-type:jwt-bearer',
      assertion,
    });
    const { status, json } = await client.send(
      {
        method: 'POST',
        url: `${issuer}token`,
        headers: { 'Content-Type': 'application/x-www-form-urlencoded' },
        body: form.toString(),
      },
      AbortSignal.timeout(timeoutMs),
    );

    if (status === 429 || status >= 500) throw registerUnavailable(`Maskinporten answered ${status}`);
    if (status !== 200) {
      const code = /MP-\d{3}/.exec(JSON.stringify(json ?? ''))?.[0] ?? 'no error code';
      throw registerRefusal(`Maskinporten answered ${status} (${code})`);
    }
    const answer = tokenAnswer.safeParse(json).data;
    if (answer === undefined) throw registerNonsense('Maskinporten answered without a token');
    return { token: answer.access_token, expiresInSeconds: answer.expires_in };
  }

  const tokens = createTokenCache(issue, settings.refusalPauseMs);
  return {
    headersFor: async () => ({ Authorization: `Bearer ${await tokens.get()}` }),
    forget: (headers) => tokens.forget(headers.Authorization?.slice('Bearer '.length)),
  };
}
