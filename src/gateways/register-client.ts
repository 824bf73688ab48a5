/** HTTP to a register or its token service. A failure becomes one of the problems in gateway.ts. */
import {
  createHttpClient,
  HttpError,
  parseJson,
  type HttpRequest,
  type HttpResponse,
} from '../platform/http/client.js';
import type { OutgoingProxy } from '../platform/http/proxy.js';
import { LIMITS } from '../platform/limits.js';
import { errorCode, type Problem } from '../platform/problem.js';
import { registerNonsense, registerTimeout, registerUnavailable } from './gateway.js';

export interface HttpAnswer {
  readonly status: number;
  /** Absent unless both the content type and the body are JSON. A firewall's HTML page can come with any status. */
  readonly json?: unknown;
  readonly isEmpty: boolean;
  /** The number in `Retry-After`, whose unit depends on the register. */
  readonly retryAfter?: number;
}

export interface RegisterClient {
  /** The server's name, for the operator's log. */
  readonly peer: string;
  /** Makes one attempt. `callRegister` adds the token, the retries and the deadline. */
  send(request: HttpRequest, signal: AbortSignal): Promise<HttpAnswer>;
  close(): void;
}

/** JSON with very many values is not parsed, since each value takes far more memory than its text does. */
function hasTooManyValues(text: string): boolean {
  if (text.length < LIMITS.registerAnswerValues) return false;
  const separators = /[,[{]/g;
  let count = 0;
  while (separators.test(text)) if (++count > LIMITS.registerAnswerValues) return true;
  return false;
}

function answerOf({ status, headers, text }: HttpResponse): HttpAnswer {
  const readable = /\bjson\b/i.test(String(headers['content-type'])) && !hasTooManyValues(text);
  return {
    status,
    json: readable ? parseJson(text) : undefined,
    isEmpty: text.trim() === '',
    retryAfter: Number(headers['retry-after']) || undefined,
  };
}

function problemOf(error: unknown, peer: string): Problem {
  const kind = error instanceof HttpError ? error.kind : undefined;
  if (kind === 'aborted') return registerTimeout(`${peer} did not answer before the deadline`);
  if (kind === 'too-large')
    return registerNonsense(`${peer} sent more than ${LIMITS.registerAnswerBytes} bytes`);
  return registerUnavailable(`${peer} could not be reached: ${errorCode(error)}`);
}

export function createRegisterClient(peer: string, proxy?: OutgoingProxy): RegisterClient {
  const client = createHttpClient({ maxBytes: LIMITS.registerAnswerBytes, proxy });
  return {
    peer,
    send: (request, signal) =>
      client.send(request, signal).then(answerOf, (error: unknown) => Promise.reject(problemOf(error, peer))),
    close: () => client.close(),
  };
}
