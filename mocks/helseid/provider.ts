import type { JsonWebKey } from 'node:crypto';
import type { Claims } from '../common/jwt.js';
import type { Clients } from './clients.js';
import type { Logins } from './logins.js';

/** What the issuer's endpoints share. */
export interface Provider {
  issuer: string;
  clients: Clients;
  logins: Logins;
  sign(claims: Claims, header?: Claims): Promise<string>;
  keys(): { keys: JsonWebKey[] };
}
