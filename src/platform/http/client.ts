/** Outgoing HTTP: pooled connections, a limit on an answer's size, and errors that hold no data. */
import http from 'node:http';
import https from 'node:https';
import { Axios } from 'axios';
import { errorCode } from '../problem.js';
import { goesThrough, TunnelAgent, type OutgoingProxy } from './proxy.js';

export interface HttpRequest {
  readonly method: 'GET' | 'POST';
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
}

export interface HttpResponse {
  readonly status: number;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, unknown>>;
  readonly text: string;
}

/** No whole answer came. It replaces axios's error, which holds the URL, the headers and the body. */
export class HttpError extends Error {
  override readonly name = 'HttpError';
  readonly kind: 'aborted' | 'too-large' | 'unreachable';
  /** Such as ECONNREFUSED. */
  readonly code: string;

  constructor(kind: HttpError['kind'], code: string) {
    super(`${kind} (${code})`);
    this.kind = kind;
    this.code = code;
  }
}

export interface HttpClient {
  /** Makes one attempt. It resolves whatever the status is, and otherwise rejects with an `HttpError`. */
  send(request: HttpRequest, signal: AbortSignal): Promise<HttpResponse>;
  close(): void;
}

function kindOf(error: unknown, signal: AbortSignal): HttpError['kind'] {
  if (signal.aborted) return 'aborted';
  // axios has no error code of its own for this.
  return error instanceof Error && error.message.startsWith('maxContentLength') ? 'too-large' : 'unreachable';
}

interface ClientOptions {
  readonly maxBytes: number;
  readonly proxy?: OutgoingProxy;
}

export function createHttpClient({ maxBytes, proxy }: ClientOptions): HttpClient {
  // axios sets this keep-alive delay on each request. With another here, each would keep resetting the socket.
  const pooling = { keepAlive: true, keepAliveMsecs: 60_000 };
  const httpAgent = new http.Agent(pooling);
  const httpsAgent = new https.Agent(pooling);
  const tunnelAgent = proxy && new TunnelAgent(proxy, pooling);
  // Not `axios.create`, which would inherit the global defaults of a program that embeds this service.
  const axios = new Axios({
    adapter: 'http',
    httpAgent,
    // A redirect, or a proxy from the environment, would send tokens and personal data to another host.
    maxRedirects: 0,
    proxy: false,
    maxContentLength: maxBytes,
    responseType: 'text',
    validateStatus: null,
  });

  return {
    async send({ method, url, headers, body }, signal) {
      try {
        const response = await axios.request<string>({
          method,
          url,
          headers: { Accept: 'application/json', ...headers },
          data: body,
          signal,
          httpsAgent: proxy && goesThrough(proxy, url) ? tunnelAgent : httpsAgent,
        });
        return { status: response.status, headers: response.headers, text: response.data };
      } catch (error) {
        throw new HttpError(kindOf(error, signal), errorCode(error));
      }
    },
    close() {
      httpAgent.destroy();
      httpsAgent.destroy();
      tunnelAgent?.destroy();
    },
  };
}

/** `undefined` for text that is not JSON. The parser's error is dropped, since it quotes the text. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
