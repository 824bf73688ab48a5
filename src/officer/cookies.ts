import type { IncomingMessage } from 'node:http';
import { parseCookie, stringifySetCookie } from 'cookie';

export interface Cookie {
  read(request: IncomingMessage): string | undefined;
  /** A value for `Set-Cookie`. Without `seconds` it lasts until the browser is closed. */
  set(value: string, seconds?: number): string;
  clear(): string;
}

/** `url` is the page's. Over https the name has the prefix that keeps a neighbouring subdomain from setting the cookie. */
export function cookieAt(url: URL, purpose: 'session' | 'login' | 'language'): Cookie {
  const secure = url.protocol === 'https:';
  const name = `${secure ? '__Host-' : ''}officer-${purpose}`;
  // A strict cookie would not be sent when the browser comes back from HelseID.
  const set = (value: string, maxAge?: number): string =>
    stringifySetCookie({
      name,
      value,
      maxAge,
      secure,
      httpOnly: true,
      sameSite: 'lax',
      path: secure ? '/' : url.pathname,
    });
  return {
    read: ({ headers }) => parseCookie(headers.cookie ?? '')[name] || undefined,
    set,
    clear: () => set('', 0),
  };
}
