import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';

/** A request with its body read. Mocks see only this, so a socket or nock can carry them alike. */
export interface MockRequest {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: string;
}

export interface Reply {
  status: number;
  headers: Record<string, string>;
  body: string;
}

/** `'hang up'` cuts the connection without an answer. */
export type Answer = Reply | 'hang up';
export type Handler = (request: MockRequest) => Answer | Promise<Answer>;

export interface Listener {
  server: Server;
  port: number;
  close(): Promise<void>;
}

export const LOOPBACK = '127.0.0.1';
const MAX_BODY_BYTES = 1024 * 1024;

export function json(status: number, body: unknown, headers: Record<string, string> = {}): Reply {
  return {
    status,
    headers: { 'content-type': 'application/json', 'cache-control': 'no-store', ...headers },
    body: JSON.stringify(body),
  };
}

/** What a proxy or firewall in front of an API answers with. `title` is never a caller's text. */
export function htmlPage(status: number, title: string): Reply {
  return {
    status,
    headers: { 'content-type': 'text/html; charset=utf-8' },
    body: `<!doctype html><html><head><title>${title}</title></head><body><h1>${title}</h1></body></html>`,
  };
}

export function hasBodyType(request: MockRequest, type: string): boolean {
  return request.headers['content-type']?.split(';')[0]?.trim().toLowerCase() === type;
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export async function listen(port = 0, host = LOOPBACK): Promise<Listener> {
  // Longer than clients keep idle connections, so that we never close one as it is being reused.
  const server = createServer({ keepAliveTimeout: 120_000 });
  await once(server.listen(port, host), 'listening');
  return {
    server,
    port: (server.address() as AddressInfo).port,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

/** Starts a mock on a free loopback port. `create` gets the origin, which issuers need to know. */
export async function serveMock<Mock extends { handle: Handler }>(
  create: (origin: string) => Mock | Promise<Mock>,
): Promise<{ mock: Mock; origin: string; close(): Promise<void> }> {
  const listener = await listen();
  const origin = `http://${LOOPBACK}:${listener.port}`;
  const mock = await create(origin);

  async function answer(incoming: IncomingMessage): Promise<Answer> {
    const body = await readBody(incoming);
    if (body === undefined) return htmlPage(413, 'Request too large');
    const url = URL.parse(origin + (incoming.url ?? '/'));
    if (!url) return htmlPage(400, 'Bad request');
    return mock.handle({ method: incoming.method ?? 'GET', url, headers: incoming.headers, body });
  }

  listener.server.on('request', (incoming, outgoing) => {
    void answer(incoming)
      .catch((error: unknown) => json(500, { error: `The mock itself failed: ${String(error)}` }))
      .then((reply) => {
        if (reply === 'hang up') outgoing.destroy();
        else outgoing.writeHead(reply.status, reply.headers).end(reply.body);
      });
  });
  return { mock, origin, close: () => listener.close() };
}

async function readBody(incoming: IncomingMessage): Promise<string | undefined> {
  if (incoming.method === 'GET') return '';
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of incoming as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= MAX_BODY_BYTES) chunks.push(chunk);
  }
  return size > MAX_BODY_BYTES ? undefined : Buffer.concat(chunks).toString();
}
