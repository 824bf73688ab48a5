/** The HelseID client of the privacy officer's page. Without one, the page is off. */
import { z } from 'zod';
import type { LoginClient } from '../../officer/login/helseid.js';
import { missing, optional, refuse } from './fields.js';
import { signingKey } from './registries.js';

export const officerSchema = z
  .object({
    OFFICER_CLIENT_ID: optional,
    OFFICER_KEY_FILE: signingKey.optional(),
    OFFICER_KEY_ID: optional,
    ORGANISATIONS_FILE: optional,
  })
  .transform((env, context): LoginClient | undefined => {
    const { OFFICER_CLIENT_ID: clientId, OFFICER_KEY_FILE: key } = env;
    if (clientId === undefined && key === undefined) return undefined;
    if (clientId === undefined)
      return refuse(
        context,
        missing("the id of the HelseID client of the officer's page"),
        'OFFICER_CLIENT_ID',
      );
    if (key === undefined)
      return refuse(
        context,
        missing("the path of that client's private key, as JWK or PEM"),
        'OFFICER_KEY_FILE',
      );
    if (env.ORGANISATIONS_FILE === undefined)
      return refuse(context, 'needs ORGANISATIONS_FILE, which names the officers.', 'OFFICER_CLIENT_ID');
    return { clientId, key: { ...key, kid: env.OFFICER_KEY_ID ?? key.kid } };
  });
