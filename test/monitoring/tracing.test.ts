/** Spans of a real `serve`, as deploy/tracing.mjs sends them to a collector. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { expect, it, onTestFinished, vi } from 'vitest';
import { buildPerson, cast, numberOf, syntheticNumber } from '../../mocks/testing/index.js';
import { scrape, startMonitored } from './support.js';

const PARENT = '00f067aa0ba902b7';
const newTraceId = () => randomBytes(16).toString('hex');
const traced = (traceId: string) => ({ traceparent: `00-${traceId}-${PARENT}-01` });

/** Does as automatic instrumentation does: a span with the path of each outgoing call. */
const INSTRUMENTATION = `data:text/javascript,${encodeURIComponent(`
  import { subscribe } from 'node:diagnostics_channel';
  import { createRequire } from 'node:module';
  const { trace } = createRequire(process.cwd() + '/')('@opentelemetry/api');
  subscribe('http.client.request.start', ({ request }) => trace.getTracer('http').startSpan(request.path).end());
`)}`;

async function startTraced() {
  const batches = [];
  const collector = createServer(async (request, response) => {
    batches.push(await json(request));
    response.end('{}');
  });
  await once(collector.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void collector.close());
  const service = await startMonitored(
    { OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${(collector.address() as AddressInfo).port}` },
    ['--import', './deploy/tracing.mjs', '--import', INSTRUMENTATION],
  );
  async function stop() {
    service.child.kill('SIGTERM');
    expect(await service.exited).toEqual([0, null]);
    const spans = batches.flatMap(({ resourceSpans }) =>
      resourceSpans[0].scopeSpans.flatMap(({ spans }) => spans),
    );
    return {
      text: JSON.stringify(batches),
      spansOf: (id: string) => spans.filter(({ traceId }) => traceId === id),
    };
  }
  return { ...service, stop };
}

/** All of a span but its ids and times. */
function shapeOf(span) {
  const { traceId, spanId, parentSpanId, startTimeUnixNano, endTimeUnixNano, ...rest } = span;
  return rest;
}

it('gives every member of the cast the same spans, with nothing personal in them', async () => {
  const { clinic, mocks, stop } = await startTraced();
  const ids = Object.values(cast).map(newTraceId);
  for (const [index, { number }] of Object.values(cast).entries()) {
    const headers = {
      ...traced(ids[index]),
      tracestate: `a=${number}`,
      baggage: `a=${number}`,
      'user-agent': number,
    };
    expect((await clinic.search('Patient', { identifier: number }, headers)).status).toBe(200);
  }
  const { number } = cast.ordinary;
  await clinic.get(`/fhir/Person/${number}?family=Eksempelrud`);
  await clinic.get(`/${number}`, traced(number.padStart(32, '0')));
  const failed = newTraceId();
  mocks.register.setFault('down');
  await clinic.persons({ identifier: number }, traced(failed));
  const { text, spansOf } = await stop();

  const first = spansOf(ids[0]);
  expect(first.map(({ name, parentSpanId }) => [name, parentSpanId])).toEqual([
    ...['verify', 'handle', 'release'].map((step) => [step, first[3].spanId]),
    ['POST /fhir/Patient/_search', PARENT],
  ]);
  for (const id of ids) expect(spansOf(id).map(shapeOf)).toEqual(first.map(shapeOf));
  const { status, attributes } = spansOf(failed).at(-1);
  expect([status.code, attributes.map(({ key, value }) => `${key} ${Object.values(value)}`)]).toEqual([
    2,
    [
      'http.request.method POST',
      'http.route /fhir/Person/_search',
      'http.response.status_code 503',
      'freg_fhir.reason register-unavailable',
      'error.type 503',
    ],
  ]);
  expect(text).toContain('GET /fhir/Person/:id');
  const secrets = ['Eksempelrud', ...Object.values(cast).map(({ number }) => number)];
  expect(secrets.filter((secret) => text.includes(secret))).toEqual([]);
});

it('counts and traces a protected person as any other, and a right guess at her place as a wrong one', async () => {
  const { clinic, mocks, metricsUrl, stop } = await startTraced();
  const [open, ...shielded] = ['ugradert', 'fortrolig', 'strengtFortrolig'].map((protection, index) =>
    buildPerson({
      number: syntheticNumber({ birthDate: `1961-03-0${index + 1}` }),
      givenName: 'Skjult',
      familyName: 'Vik',
      protection,
      address: { municipality: index === 0 ? '0301' : '4601', grading: protection },
    }),
  );
  for (const person of [open, ...shielded]) mocks.register.add(person);
  async function observe(search: Record<string, string>) {
    const [id, before] = [newTraceId(), await scrape(metricsUrl)];
    const { length: found } = (await clinic.persons(search, traced(id))).matches;
    const counts = [...(await scrape(metricsUrl))]
      .filter(([series]) => /_(total|count)\b/.test(series))
      .map(([series, value]) => [series, value - (before.get(series) ?? 0)])
      .filter(([, increase]) => increase !== 0);
    return { id, found, counts };
  }
  const lookUps = [];
  for (const person of [open, ...shielded]) lookUps.push(await observe({ identifier: numberOf(person) }));
  const guesses = [];
  for (const municipality of ['5501', '4601'])
    guesses.push(await observe({ given: 'Skjult', family: 'Vik', municipality }));
  const { spansOf } = await stop();

  for (const [observed, found] of [
    [lookUps, 1],
    [guesses, 0],
  ] as const) {
    const [first, ...others] = observed.map(({ id, ...rest }) => ({
      ...rest,
      spans: spansOf(id).map(shapeOf),
    }));
    expect([first.found, first.spans.length, first.counts.length > 3]).toEqual([found, 4, true]);
    for (const other of others) expect(other).toEqual(first);
  }
});

it("logs the caller's trace id without an SDK, unless it is malformed or made from a number", async () => {
  const { url, lines } = await startMonitored();
  const id = newTraceId();
  const headers = [
    [`00-${id}-${PARENT}-00`, id],
    [`01-${id}-${PARENT}-01-later`, id],
    [`00-${id}-${PARENT}-01-later`],
    [`ff-${id}-${PARENT}-01`],
    [`00-${'0'.repeat(32)}-${PARENT}-01`],
    [`00-${cast.ordinary.number.padEnd(32, '0')}-${PARENT}-01`],
    [`00-${id}-${cast.ordinary.number.padStart(16, '0')}-01`],
    ['"}'],
  ];
  for (const [traceparent] of headers)
    await (await fetch(`${url}/fhir/Person`, { headers: { traceparent } })).text();
  const logged = () => lines.map((line) => JSON.parse(line)).filter(({ msg }) => msg === 'request');
  await vi.waitFor(() => expect(logged()).toHaveLength(headers.length), 30_000);
  expect(logged().map(({ traceId }) => traceId)).toEqual(headers.map(([, traceId]) => traceId));
});
