import type { ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Problem } from '../../platform/problem.js';
import { outcomeOfProblem } from './outcome.js';
import type { Exchange, Unread } from './exchange.js';
import type { Reply } from './route.js';
import { serialise } from './serialise.js';

/** A smaller answer is not worth compressing, and fits in the socket's own buffer whether or not it is read. */
const LARGE_BYTES = 32 * 1024;
/** A client that trickles a large answer is cut off after this long. */
const READING_MS = 300_000;

export function replyOfProblem(problem: Problem): Reply {
  const { headers, retryAfterSeconds } = problem.options;
  return {
    status: problem.status,
    headers:
      retryAfterSeconds === undefined ? headers : { ...headers, 'Retry-After': String(retryAfterSeconds) },
    resource: outcomeOfProblem(problem),
  };
}

// FHIR repeats itself so much that the quickest level gives most of the gain. It runs on another thread.
const compress = (bytes: Buffer): Promise<Buffer> => promisify(gzip)(bytes, { level: 1 });

function untilRead(response: ServerResponse): Promise<void> {
  const { socket } = response.req;
  return new Promise((resolve) => {
    const giveUp = setTimeout(() => socket.destroy(), READING_MS).unref();
    const done = (): void => {
      clearTimeout(giveUp);
      socket.off('close', done);
      resolve();
    };
    // An answer that waits behind another on the same connection hears nothing when that closes.
    socket.once('close', done);
    response.once('close', done);
  });
}

/** The one place that writes a response. */
export async function send(
  response: ServerResponse,
  reply: Reply,
  exchange: Exchange,
): Promise<Unread | undefined> {
  const body = reply.document ?? (await serialise(reply, exchange.presentation, exchange.offer));
  const isLarge = body !== undefined && body.bytes.length >= LARGE_BYTES;
  const isCompressed =
    isLarge && !reply.document && exchange.request.acceptsEncodings('gzip', 'identity') === 'gzip';
  const bytes = isCompressed ? await compress(body.bytes) : body?.bytes;
  response.writeHead(reply.status ?? 200, {
    ...(body && { 'Content-Type': `${body.type}; charset=utf-8`, 'Content-Length': bytes?.length }),
    ...(isLarge && { Vary: 'Accept-Encoding' }),
    ...(isCompressed && { 'Content-Encoding': 'gzip' }),
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
    // A browser would run the script of a narrative that came as XML.
    'Content-Security-Policy': "default-src 'none'",
    'X-Request-ID': exchange.id,
    ...(reply.cookies && { 'Set-Cookie': [...reply.cookies] }),
    ...exchange.replyHeaders,
    ...reply.headers,
  });
  response.end(bytes);
  return isLarge && !exchange.isAbandoned
    ? { bytes: bytes?.length ?? 0, read: untilRead(response) }
    : undefined;
}
