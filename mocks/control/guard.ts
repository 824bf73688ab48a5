import type { RequestHandler } from 'express';
import { InputError } from '../common/input.js';

const LOOPBACK_NAME = /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/;

/**
 * The control API has no login, so it must not be open to every web page that its user visits.
 * The host check stops DNS rebinding, and the origin checks stop cross-site requests.
 */
export function sameMachineOnly(allowedHosts: readonly string[]): RequestHandler {
  const allowed = new Set(allowedHosts.map((name) => name.toLowerCase()));
  return ({ headers, method }, _response, next) => {
    const own = URL.parse(`http://${headers.host ?? ''}`);
    if (!own || !(LOOPBACK_NAME.test(own.hostname) || allowed.has(own.hostname))) {
      throw new InputError('The sandbox does not answer to that host name. Add it with --allow-host.', 403);
    }
    const isOwnOrigin = headers.origin === undefined || URL.parse(headers.origin)?.host === own.host;
    const isOwnSite = ['same-origin', 'none', undefined].includes(headers['sec-fetch-site']);
    // A link to the console is harmless: the page that held it never sees the answer.
    const followsLink = method === 'GET' && headers['sec-fetch-dest'] === 'document';
    if (!isOwnOrigin || !(isOwnSite || followsLink)) {
      throw new InputError('The sandbox refuses requests from other web origins.', 403);
    }
    next();
  };
}
