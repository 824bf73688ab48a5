/** Listening, and stopping without cutting anyone off. */
import { once } from 'node:events';
import { Server, type RequestListener, type ServerResponse } from 'node:http';
import { isIPv6, type AddressInfo, type Socket } from 'node:net';
import { collectDefaultMetrics, type Registry } from 'prom-client';
import { errorCode } from '../problem.js';

export interface Listener {
  readonly url: string;
  /** Takes no more requests, and waits up to `graceMs` for those under way. */
  close(graceMs: number): Promise<void>;
}

const TIMEOUTS = {
  headersTimeout: 5000,
  requestTimeout: 15_000,
  connectionsCheckingInterval: 1000,
  // Longer than an ingress keeps an idle connection, so that it is never we who close one that it is about to use.
  keepAliveTimeout: 75_000,
};
/** For a client that stops reading its answer. */
const SILENCE_MS = 120_000;

/** A server whose `close` lets every answer reach its client. */
class GracefulServer extends Server {
  /**
   * Each open connection, with the last response that is under way on it. They are kept by connection, since a
   * response that waits behind another gets no event when the connection closes.
   */
  readonly #connections = new Map<Socket, ServerResponse | undefined>();

  constructor() {
    super(TIMEOUTS);
    this.on('connection', (socket: Socket) => {
      this.#connections.set(socket, undefined);
      socket.once('close', () => this.#connections.delete(socket));
    });
    this.on('request', ({ socket }, response) => {
      if (!this.listening) response.setHeader('Connection', 'close');
      this.#connections.set(socket, response);
      response.once('close', () => {
        if (this.#connections.get(socket) === response) this.#connections.set(socket, undefined);
      });
    });
  }

  /** Node takes a connection for idle once its answer is handed over, though a slow client has not got it yet. */
  override closeIdleConnections(): void {
    if ([...this.#connections.keys()].every((socket) => socket.writableLength === 0))
      super.closeIdleConnections();
  }

  override close(callback?: (error?: Error) => void): this {
    for (const response of this.#connections.values())
      if (response?.headersSent === false) response.setHeader('Connection', 'close');
    return super.close(callback);
  }
}

export async function listen(handler: RequestListener, host: string, port: number): Promise<Listener> {
  const server = new GracefulServer().on('request', handler).setTimeout(SILENCE_MS);

  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw new Error(
      `Cannot listen on ${host}, port ${port} (${errorCode(error)}). Check HOST, PORT and METRICS_PORT.`,
    );
  });

  return {
    url: `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close(graceMs) {
      const closed = once(server.close(), 'close');
      const sweep = setInterval(() => server.closeIdleConnections(), 100);
      const giveUp = setTimeout(() => server.closeAllConnections(), graceMs);
      await closed;
      clearInterval(sweep);
      clearTimeout(giveUp);
    },
  };
}

export function metricsHandler(metrics: Registry): RequestListener {
  collectDefaultMetrics({ register: metrics });
  return (request, response) => {
    if (request.url?.split('?')[0] !== '/metrics')
      return void response.writeHead(404).end('Metrics are at /metrics.\n');
    metrics.metrics().then(
      (text) => response.writeHead(200, { 'Content-Type': metrics.contentType }).end(text),
      () => response.writeHead(500).end(),
    );
  };
}
