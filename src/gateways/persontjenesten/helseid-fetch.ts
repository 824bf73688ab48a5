/** How openid-client reaches HelseID. */
import type { CustomFetch } from 'openid-client';
import { createHttpClient, HttpError } from '../../platform/http/client.js';
import type { OutgoingProxy } from '../../platform/http/proxy.js';
import { errorCode } from '../../platform/problem.js';
import { isSafeUrl } from '../../platform/safe-url.js';
import { registerNonsense, registerRefusal, registerTimeout, registerUnavailable } from '../gateway.js';

type Options = Parameters<CustomFetch>[1];

interface Answer {
  readonly status: number;
  readonly headers: Headers;
  readonly text: string;
}

const MAX_BYTES = 1024 * 1024;

/** Node's `fetch` takes no proxy of ours, and no limit on size. Tokens are fetched minutes apart, so no connection is kept. */
async function send(url: string, options: Options, proxy: OutgoingProxy | undefined): Promise<Answer> {
  const client = createHttpClient({ maxBytes: MAX_BYTES, proxy });
  const body = options.body instanceof URLSearchParams ? options.body.toString() : undefined;
  const request = {
    method: body === undefined ? 'GET' : 'POST',
    url,
    headers: options.headers,
    body,
  } as const;
  const answer = await client
    .send(request, options.signal ?? new AbortController().signal)
    .finally(() => client.close());
  const headers = Object.entries(answer.headers).map(([name, value]): [string, string] => [
    name,
    String(value),
  ]);
  return { ...answer, headers: new Headers(headers) };
}

/** Turns outages into problems here, since the library's own errors do not tell an outage from a refusal. */
export function helseIdFetch(proxy: OutgoingProxy | undefined): CustomFetch {
  return async (url, options) => {
    if (!isSafeUrl(url)) throw registerRefusal('a URL of HelseID is not https');
    const { status, headers, text } = await send(url, options, proxy).catch((error: unknown) => {
      if (options.signal?.aborted) throw registerTimeout('HelseID did not answer before the deadline');
      if (error instanceof HttpError && error.kind === 'too-large')
        throw registerNonsense("HelseID's answer is too large");
      throw registerUnavailable(`HelseID could not be reached: ${errorCode(error)}`);
    });
    if (status === 429 || status >= 500) throw registerUnavailable(`HelseID answered ${status}`);
    return new Response(text || null, { status, headers });
  };
}
