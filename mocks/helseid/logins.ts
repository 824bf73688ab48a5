import { randomBytes } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { nowInSeconds } from '../common/jwt.js';
import type { User } from './claims.js';

/** What a client asked for when it pushed its authorization request. */
export interface LoginRequest {
  clientId: string;
  redirectUri: string;
  scopes: string[];
  codeChallenge: string;
  responseMode: string;
  prompts: string[];
  /** The structured details of its request object. */
  details: unknown[];
  state?: string;
  nonce?: string;
  maxAge?: number;
  /** The thumbprint of the DPoP key that alone may redeem the code. */
  jkt?: string;
}

export interface Session {
  user: User;
  authTime: number;
}

/** A user's yes to a request. The code and the refresh token both stand for one. */
export interface Grant extends Session {
  request: LoginRequest;
  sid: string;
  redeemed?: boolean;
  revoked?: boolean;
}

/** Values that are kept for a while under random handles. */
class Handles<Value> {
  readonly #kept = new LRUCache<string, { value: Value; expires: number }>({
    maxSize: 50_000,
    sizeCalculation: () => 1,
  });

  add(value: Value, seconds: number, prefix = ''): string {
    const handle = prefix + randomBytes(32).toString('hex').toUpperCase();
    this.#kept.set(handle, { value, expires: nowInSeconds() + seconds });
    return handle;
  }

  get(handle: string | null | undefined): Value | undefined {
    const kept = this.#kept.get(handle ?? '');
    return kept && nowInSeconds() < kept.expires ? kept.value : undefined;
  }

  delete(handle: string | null | undefined): void {
    this.#kept.delete(handle ?? '');
  }

  clear(): void {
    this.#kept.clear();
  }
}

export const REQUEST_SECONDS = 600;
export const CODE_SECONDS = 60;
export const SESSION_SECONDS = 8 * 3600;

/** Everything that the issuer remembers about logins, from the pushed request to the refresh token. */
export class Logins {
  readonly requests = new Handles<LoginRequest>();
  readonly sessions = new Handles<Session>();
  readonly codes = new Handles<Grant>();
  readonly refreshTokens = new Handles<Grant>();

  clear(): void {
    for (const handles of [this.requests, this.sessions, this.codes, this.refreshTokens]) handles.clear();
  }
}
