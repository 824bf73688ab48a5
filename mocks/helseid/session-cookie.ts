import type { MockRequest, Reply } from '../common/http.js';

/** Browsers share cookies between ports, so the name keeps two sandboxes on one machine apart. */
const cookieName = ({ url }: MockRequest): string => `helseid-${url.port}`;

export function sessionIdIn(request: MockRequest): string | undefined {
  return new RegExp(`(?:^|; *)${cookieName(request)}=(\\w+)`).exec(request.headers.cookie ?? '')?.[1];
}

export function withSessionCookie(reply: Reply, request: MockRequest, sid: string): Reply {
  const cookie = `${cookieName(request)}=${sid}; Path=/connect; HttpOnly; SameSite=Lax`;
  return { ...reply, headers: { ...reply.headers, 'set-cookie': cookie } };
}
