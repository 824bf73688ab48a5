import { EventEmitter, once } from 'node:events';
import type { RequestListener } from 'node:http';
import express, { type ErrorRequestHandler, type Request, type Response } from 'express';
import { R4, type Base, type Edition } from '../editions/edition.js';
import { asProblem, Problem } from '../../platform/problem.js';
import type { RequestSpan } from '../../platform/tracing.js';
import { Exchange, type Unread } from './exchange.js';
import type { GuardedRoute, GuardTypes, Reply, Route } from './route.js';
import { replyOfProblem, send } from './send.js';

/** What logs and metrics may know of a request. */
export interface Answered {
  readonly requestId: string;
  readonly traceId?: string;
  readonly method: string;
  readonly route: string;
  readonly status: number;
  readonly seconds: number;
  readonly identity?: Exchange['caller'];
  readonly problem?: Problem;
}

/** Stands between a guarded route and the wire. Such a route gives a draft, which only the guard can make a reply of. */
export interface Guard<T extends GuardTypes> {
  answer(route: GuardedRoute<T>, exchange: Exchange): Promise<Reply>;
  /** Hears of a request that was refused before it reached a route. `route` is one on the same path. */
  noteRefusal(route: GuardedRoute<T>, exchange: Exchange, problem: Problem): Promise<void>;
}

/** A path for browsers, which is no part of the API. It takes every method, and guards itself. */
export interface WebPath {
  readonly path: string;
  readonly answer: (exchange: Exchange) => Promise<Reply>;
}

export interface AppParts<T extends GuardTypes> {
  readonly routes: readonly Route<T>[];
  readonly webPaths?: readonly WebPath[];
  readonly guard: Guard<T>;
  /** The id of a request, given its X-Request-ID header. */
  readonly requestIdOf: (header: string | string[] | undefined) => string;
  readonly startSpan: (request: Request, route: string) => RequestSpan;
  readonly trustedProxies: readonly string[];
  readonly onAnswered: (answered: Answered) => void;
}

export interface App {
  readonly handler: RequestListener;
  /** Resolves when no request is being answered. */
  readonly idle: () => Promise<void>;
}

async function dispatch<T extends GuardTypes>(
  guard: Guard<T>,
  routes: readonly Route<T>[],
  exchange: Exchange,
): Promise<Reply> {
  const { method } = exchange.request;
  const route = routes.find(
    (each) => each.method === method || (method === 'HEAD' && !('requirement' in each)),
  );
  if (route && 'requirement' in route) return guard.answer(route, exchange);
  if (route) {
    if (!route.plain) exchange.negotiate();
    return route.handle(exchange);
  }

  exchange.negotiateIfPossible();
  const Allow = routes.map((each) => each.method).join(', ');
  const problem = new Problem('method-not-allowed', `This path takes only: ${Allow}.`, {
    headers: { Allow },
  });
  const guarded = routes.find((each) => 'requirement' in each);
  if (guarded) await guard.noteRefusal(guarded, exchange, problem);
  throw problem;
}

function noSuchRoute({ offer: { edition } }: Exchange): Problem {
  const text =
    edition === R4
      ? 'This service has no such path. /fhir/metadata and /openapi.json list what it has.'
      : `This service has no such path in FHIR ${edition.name}. ${edition.prefix}/fhir/metadata lists what it has. The rest is in R4 only, under /fhir.`;
  return new Problem('no-such-route', text);
}

function refuse(problem: (exchange: Exchange) => Problem): (exchange: Exchange) => Promise<Reply> {
  return (exchange) => {
    exchange.negotiateIfPossible();
    return Promise.reject(problem(exchange));
  };
}

export function createApp<T extends GuardTypes>({
  routes,
  webPaths = [],
  guard,
  requestIdOf,
  startSpan,
  trustedProxies,
  onAnswered,
}: AppParts<T>): App {
  // Counted here and not by connection: a request whose client has gone must still get its audit record.
  let underWay = 0;
  const activity = new EventEmitter();

  // By the path and not the route, so that a path that leads nowhere is refused in its own edition too.
  const others = [...new Set(routes.map(({ edition = R4 }) => edition))].filter((each) => each !== R4);
  const editionAt = (path: string): Edition =>
    others.find(({ prefix }) => path.startsWith(`${prefix}/`)) ?? R4;

  function handler(
    route: string,
    answer: (exchange: Exchange) => Promise<Reply>,
    bases: readonly Base[] = [],
  ): (request: Request, response: Response) => Promise<void> {
    return async (request, response) => {
      const start = performance.now();
      const offer = { edition: editionAt(request.path), bases };
      const exchange = new Exchange(request, requestIdOf(request.headers['x-request-id']), offer);
      let problem: Problem | undefined;
      let unread: Unread | undefined;
      const span = startSpan(request, route);
      underWay++;
      try {
        const reply = await span.run(() => answer(exchange));
        problem = reply.problem;
        unread = await send(response, reply, exchange);
      } catch (error) {
        problem = asProblem(error);
        unread = await send(response, replyOfProblem(problem), exchange);
      } finally {
        exchange.onWritten?.(unread);
        span.end(response.statusCode, problem?.reason);
        if (--underWay === 0) activity.emit('idle');
      }
      const { id: requestId, caller: identity } = exchange;
      const seconds = (performance.now() - start) / 1000;
      onAnswered({
        requestId,
        traceId: span.traceId,
        method: request.method,
        route,
        status: response.statusCode,
        seconds,
        identity,
        problem,
      });
    };
  }

  const app = express();
  app.disable('x-powered-by').set('query parser', false).set('trust proxy', trustedProxies);
  app.enable('case sensitive routing');
  for (const path of new Set(routes.map((route) => route.path))) {
    const onPath = routes.filter((route) => route.path === path);
    app.all(
      // Some clients encode the $ of an operation.
      [...new Set([path, path.replace('$', '%24')])],
      handler(path, (exchange) => dispatch(guard, onPath, exchange), onPath[0]?.bases),
    );
  }
  for (const { path, answer } of webPaths) app.all(path, handler(path, answer));

  app.use(handler('none', refuse(noSuchRoute)));

  // All that Express itself can fail on here is a path that is not valid percent-encoding.
  const unreadablePath = handler(
    'none',
    refuse(() => new Problem('path-unreadable', 'The path is not a valid URL path.')),
  );
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Express knows an error handler by its four parameters
  const onError: ErrorRequestHandler = (_error, request, response, _next) =>
    unreadablePath(request, response);
  app.use(onError);

  return {
    handler: app,
    async idle() {
      if (underWay > 0) await once(activity, 'idle');
    },
  };
}
