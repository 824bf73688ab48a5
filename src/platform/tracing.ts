/**
 * OpenTelemetry spans, which go nowhere until the process has registered an SDK. A trace tells no more than the
 * answer's status and time do. So calls to the register and the database get no spans: their number and length
 * depend on who was found, also on persons whom the answer withholds.
 */
import {
  context,
  createContextKey,
  isSpanContextValid,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
  type Context,
  type SpanContext,
} from '@opentelemetry/api';
import { VERSION } from './package-files.js';

export interface RequestSpan {
  /** Also without an SDK, if the caller sent one. */
  readonly traceId?: string;
  run<T>(work: () => Promise<T>): Promise<T>;
  end(status: number, reason?: string): void;
}

/** The SDK's key for turning other instrumentation off. That of HTTP would record URLs that hold identity numbers. */
const SUPPRESSED = createContextKey('OpenTelemetry SDK Context Key SUPPRESS_TRACING');
const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];
const tracer = trace.getTracer('freg-fhir', VERSION);

/** A program that embeds the service may have a span of its own open. Its baggage is left behind. */
function parentOf(remote?: SpanContext): Context {
  const parent = trace.getSpanContext(context.active()) ?? remote;
  return parent ? trace.setSpanContext(ROOT_CONTEXT, parent) : ROOT_CONTEXT;
}

/** `route` is a pattern and never the URL. */
export function startRequestSpan(method: string, route: string, remote?: SpanContext): RequestSpan {
  const isKnown = METHODS.includes(method);
  const attributes = { 'http.request.method': isKnown ? method : '_OTHER', 'http.route': route };
  const name = `${isKnown ? method : 'HTTP'} ${route}`;
  const span = tracer.startSpan(name, { kind: SpanKind.SERVER, attributes }, parentOf(remote));
  const ids = span.spanContext();
  return {
    traceId: isSpanContextValid(ids) ? ids.traceId : undefined,
    run: (work) => context.with(trace.setSpan(context.active(), span).setValue(SUPPRESSED, true), work),
    end(status, reason) {
      span.setAttributes({ 'http.response.status_code': status, 'freg_fhir.reason': reason });
      if (status >= 500)
        span.setAttribute('error.type', String(status)).setStatus({ code: SpanStatusCode.ERROR });
      span.end();
    },
  };
}

/** A step that a request takes whoever it is about. An error is not recorded, since it can quote data. */
export async function inStep<T>(name: 'verify' | 'handle' | 'release', work: () => Promise<T>): Promise<T> {
  const span = tracer.startSpan(name, {}, parentOf());
  try {
    return await work();
  } finally {
    span.end();
  }
}
