/** The proxy for outgoing calls. The names are our own, so that an `HTTPS_PROXY` meant for other programs does nothing. */
import { isIPv6 } from 'node:net';
import { unescape } from 'node:querystring';
import { z } from 'zod';
import type { OutgoingProxy } from '../../platform/http/proxy.js';
import { list, refuse } from './fields.js';

const address = z.string().transform((text, context): Omit<OutgoingProxy, 'exempt'> => {
  const url = URL.parse(text.includes('://') ? text : `http://${text}`);
  if (!url || !/^https?:$/.test(url.protocol) || url.pathname + url.search + url.hash !== '/') {
    return refuse(
      context,
      'must be http://HOST:PORT or https://HOST:PORT, with USER:PASSWORD@ before the host if needed. Percent-encode / ? # and % in a password.',
    );
  }
  const credentials = Buffer.from(unescape(`${url.username}:${url.password}`)).toString('base64');
  const authorization = url.username || url.password ? `Basic ${credentials}` : undefined;
  return { origin: url.origin, authorization };
});

/** `.nhn.no` and `*.nhn.no` are how other programs write what `nhn.no` means here. */
function hostnameOf(text: string): string | undefined {
  const host = text.replace(/^\*?\.|^\[|\]$/g, '');
  if (isIPv6(host)) return URL.parse(`https://[${host}]`)?.hostname;
  return /^[\p{L}\d._-]+$/u.test(host) ? URL.parse(`https://${host}`)?.hostname : undefined;
}

const hosts = list.transform((items, context) =>
  items.map(
    (item, index) =>
      hostnameOf(item) ??
      refuse(
        context,
        `must list host names or IP addresses, without scheme, port or subnet. Item ${index + 1} is not one.`,
      ),
  ),
);

export const proxySchema = z
  .object({ OUTGOING_PROXY: address.optional(), OUTGOING_PROXY_EXEMPT: hosts.default([]) })
  .transform(
    (env): OutgoingProxy | undefined =>
      env.OUTGOING_PROXY && { ...env.OUTGOING_PROXY, exempt: env.OUTGOING_PROXY_EXEMPT },
  );
