/** A session says who is logged in, and gives no rights. It is in the database, so every replica knows it and sees it end. */
import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { User } from '../../access/caller.js';
import { createCursors } from '../../platform/database/cursors.js';
import type { Db } from '../../platform/database/tables.js';
import { Problem } from '../../platform/problem.js';
import { openValue, sealValue } from '../../platform/sealing.js';
import type { KeyRing } from '../../platform/service-keys.js';
import { cookieAt } from '../cookies.js';
import type { LoginSecrets } from './helseid.js';

export const IDLE_MINUTES = 15;
export const MOST_MINUTES = 60;
const LOGIN_SECONDS = 600;
const PENDING = 'pending login';

interface Stored {
  readonly user: User;
  /** Every form carries it, and another site cannot know it. */
  readonly formToken: string;
  readonly endsAt: number;
}

export interface Session extends Stored {
  readonly id: string;
}

/** A login that is under way at HelseID. It is kept in a cookie, so that a stranger cannot fill the database. */
export interface Pending extends LoginSecrets {
  /** The page to go on to. */
  readonly next: string;
}

/** A method that gives a string gives a value for `Set-Cookie`. */
export interface Sessions {
  start(user: User): Promise<string>;
  /** Counts as activity. Rejects with `login-required` or `login-expired`. */
  resume(request: IncomingMessage): Promise<Session>;
  end(session: Session): Promise<string>;
  /** Takes the session from the browser only. It needs no database. */
  forget(): string;
  hold(pending: Pending): string;
  /** `pending` is absent if there is none, or it is too old. */
  release(request: IncomingMessage): { pending?: Pending; cookie: string };
}

const newSecret = (): string => randomBytes(32).toString('base64url');

export function createSessions(db: Db, keys: KeyRing, url: URL): Sessions {
  const stored = createCursors<Stored>(db, keys, IDLE_MINUTES);
  const sessionCookie = cookieAt(url, 'session');
  const loginCookie = cookieAt(url, 'login');

  return {
    // The secret is only in the cookie, so a reader of the database cannot take over a session.
    async start(user) {
      const secret = newSecret();
      const id = await stored.save(secret, {
        user,
        formToken: newSecret(),
        endsAt: Date.now() + MOST_MINUTES * 60_000,
      });
      return sessionCookie.set(`${id}.${secret}`);
    },

    async resume(request) {
      const cookie = sessionCookie.read(request);
      if (cookie === undefined) throw new Problem('login-required', 'Nobody is logged in.');
      const [, id, secret] = /^([\w-]{36})\.([\w-]{43})$/.exec(cookie) ?? [];
      const session = id && secret && (await stored.load(secret, id));
      if (!session || session.endsAt <= Date.now())
        throw new Problem('login-expired', 'The login has ended.');
      await stored.renew(id);
      return { ...session, id };
    },

    async end({ id }) {
      await stored.remove(id);
      return sessionCookie.clear();
    },

    forget: () => sessionCookie.clear(),

    hold: (pending) =>
      loginCookie.set(
        sealValue(keys[0], PENDING, { ...pending, endsAt: Date.now() + LOGIN_SECONDS * 1000 }),
        LOGIN_SECONDS,
      ),

    release(request) {
      const pending = keys
        .map((key) => openValue<Pending & { endsAt: number }>(key, PENDING, loginCookie.read(request) ?? ''))
        .find((opened) => opened !== undefined && opened.endsAt > Date.now());
      return { pending, cookie: loginCookie.clear() };
    },
  };
}
