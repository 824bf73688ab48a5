/**
 * Reaches https hosts through a forward proxy, by a CONNECT tunnel. TLS runs from us to the host, so the proxy
 * learns only its name and port.
 *
 * https-proxy-agent is not used, since it hands on a proxy's refusal as the host's own answer. A proxy's 404
 * would then read as "no such person".
 */
import http from 'node:http';
import https from 'node:https';
import { isIP, isIPv6 } from 'node:net';
import type { Duplex } from 'node:stream';
import { errorCode } from '../problem.js';

export interface OutgoingProxy {
  /** Scheme, host and port. It holds no credentials, so it may be shown. */
  readonly origin: string;
  /** The value of `Proxy-Authorization`. */
  readonly authorization?: string;
  /** Hosts that are called directly, with their subdomains. Each is spelt as `URL.hostname` spells it. */
  readonly exempt: readonly string[];
}

/** Frees the socket to a proxy that never answers. The call that wanted the tunnel has a deadline of its own. */
const OPENING_MS = 30_000;

/**
 * Plain http is allowed only within this machine, and is never sent to the proxy: that would put tokens on the
 * network unencrypted.
 */
export function goesThrough({ exempt }: OutgoingProxy, url: string): boolean {
  const { protocol, hostname } = new URL(url);
  return protocol === 'https:' && !exempt.some((host) => hostname === host || hostname.endsWith(`.${host}`));
}

/** Such as PROXY_407 or PROXY_ECONNREFUSED, so that the operator can tell the proxy's fault from the host's. */
function proxyFailure(cause: string | number | undefined): Error {
  return Object.assign(new Error('The proxy opened no tunnel'), { code: `PROXY_${cause}` });
}

export class TunnelAgent extends https.Agent {
  readonly #proxy: OutgoingProxy;
  readonly #opening = new Set<http.ClientRequest>();

  constructor(proxy: OutgoingProxy, options: https.AgentOptions) {
    super(options);
    this.#proxy = proxy;
  }

  override createConnection(
    options: https.RequestOptions,
    done: (error: Error | null, socket: Duplex) => void,
  ): undefined {
    const host = options.host ?? '';
    this.#tunnelTo(`${isIPv6(host) ? `[${host}]` : host}:${options.port}`)
      .then((socket) => super.createConnection({ ...options, socket } as https.RequestOptions) as Duplex)
      .then((socket) => done(null, socket), done as (error: Error) => void);
  }

  override destroy(): void {
    for (const request of this.#opening) request.destroy();
    super.destroy();
  }

  #tunnelTo(authority: string): Promise<Duplex> {
    const { origin, authorization } = this.#proxy;
    const { protocol, hostname } = new URL(origin);
    const request = (protocol === 'https:' ? https : http).request(origin, {
      method: 'CONNECT',
      path: authority,
      headers: { Host: authority, ...(authorization && { 'Proxy-Authorization': authorization }) },
      // Node would otherwise check the proxy's certificate against the Host header.
      servername: hostname.startsWith('[') || isIP(hostname) ? '' : hostname,
      agent: false,
    });
    const timer = setTimeout(() => request.destroy(), OPENING_MS);
    this.#opening.add(request);
    return new Promise<Duplex>((resolve, reject) => {
      request.on('error', (error) => reject(proxyFailure(errorCode(error))));
      request.on('connect', ({ statusCode }, socket) => {
        if (statusCode === 200) return resolve(socket);
        socket.destroy();
        reject(proxyFailure(statusCode));
      });
      request.end();
    }).finally(() => {
      clearTimeout(timer);
      this.#opening.delete(request);
    });
  }
}
