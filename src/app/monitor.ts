/** The ordinary log and the metrics. Both get patterns and codes only: never a URL, a number or a name. */
import { pino, type DestinationStream, type Logger } from 'pino';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Answered } from '../fhir/rest/app.js';
import type { Operation } from '../gateways/gateway.js';
import { CODES } from '../person/codes.js';
import { within } from '../platform/concurrency.js';
import { VERSION } from '../platform/package-files.js';
import { REQUEST_REASONS } from '../platform/reasons.js';
import { standardOutput } from './log-output.js';
import { createWatchMonitor, type WatchMonitor } from './watch-monitor.js';

export interface Monitor {
  readonly log: Logger;
  readonly metrics: Registry;
  /** `checkReady` rejects when `/health/ready` would. */
  readonly onAssembled: (
    routes: readonly { method: string; path: string }[],
    checkReady: () => Promise<void>,
  ) => void;
  readonly watch: WatchMonitor;
  readonly onAnswered: (answered: Answered) => void;
  readonly onRegisterCall: (operation: string, outcome: string, seconds: number) => void;
  /** The same, for a call in an organisation's name. */
  readonly onDelegatedCall: Monitor['onRegisterCall'];
  readonly onUnknownCode: (list: string) => void;
  readonly onOrganisationsFile: (isInForce: boolean) => void;
  readonly onAuditStored: (lagSeconds: number) => void;
}

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15];
const METHODS = ['GET', 'POST', 'PUT', 'DELETE'];
const STATUSES = [200, 500, 502, 503, 504];
const OPERATIONS: readonly Operation[] = ['read', 'bulk', 'search', 'feed'];
/** One organisation's lapsed delegation is counted apart, so that it does not look like a refusal of the whole service. */
const DELEGATION_REFUSAL = 'delegation-refusal';
const OUTCOMES = [
  'ok',
  'overloaded',
  DELEGATION_REFUSAL,
  ...Object.keys(REQUEST_REASONS).filter((reason) => reason.startsWith('register-')),
];
/** A database that hangs must not hang the scrape, or the other metrics would be lost with it. */
const SCRAPE_WAIT_MS = 3000;

/** Prometheus sees no increase in a series that first appears with 1, so an alert would miss the first failure. */
function startAtZero(
  counter: Counter,
  label: string,
  values: readonly (string | number)[],
  others = {},
): void {
  for (const value of values) counter.inc({ ...others, [label]: value }, 0);
}

export function createMonitor(level: string, destination?: DestinationStream): Monitor {
  const metrics = new Registry();
  const counter = (name: string, help: string, labelNames: string[]): Counter =>
    new Counter({ name: `freg_fhir_${name}_total`, help, labelNames, registers: [metrics] });
  const histogram = (name: string, help: string, labelNames: string[]): Histogram =>
    new Histogram({
      name: `freg_fhir_${name}_seconds`,
      help,
      labelNames,
      buckets: SECONDS,
      registers: [metrics],
    });

  const requests = counter('requests', 'Requests answered.', ['method', 'route', 'status']);
  const refusals = counter('refusals', 'Requests refused or failed, by reason.', ['reason']);
  const registerCalls = counter('register_calls', 'Calls to the register.', ['operation', 'outcome']);
  const unknownCodes = counter('unknown_register_codes', 'Persons with a code that we do not know.', [
    'list',
  ]);
  const latency = histogram('request_duration', 'Time to answer a request.', ['route']);
  const registerLatency = histogram('register_call_duration', 'Time of a register call, retries included.', [
    'operation',
  ]);
  const auditLag = histogram('audit_lag', 'Time from an audit record being made until it is stored.', []);
  const droppedLines = counter('dropped_log_lines', 'Lines that the ordinary log had no room for.', []);
  const gauge = (name: string, help: string, labelNames: string[], collect?: () => Promise<void>): Gauge =>
    new Gauge({
      name: `freg_fhir_${name}`,
      help,
      labelNames,
      registers: [metrics],
      ...(collect && { collect }),
    });
  gauge('build_info', 'Always 1. The label gives the release.', ['version']).set({ version: VERSION }, 1);
  const organisationsRefused = gauge(
    'organisations_file_refused',
    '1 while the organisations file on disk is not the one in force.',
    [],
  );
  let isReady = (): Promise<boolean> => Promise.resolve(false);
  const ready: Gauge = gauge('ready', '1 if the database can be written to, else 0.', [], async () =>
    ready.set(Number(await isReady())),
  );
  startAtZero(refusals, 'reason', Object.keys(REQUEST_REASONS));
  startAtZero(unknownCodes, 'list', Object.keys(CODES));
  for (const operation of OPERATIONS) {
    startAtZero(registerCalls, 'outcome', OUTCOMES, { operation });
    registerLatency.zero({ operation });
  }

  const log = pino(
    { level, base: undefined, timestamp: pino.stdTimeFunctions.isoTime },
    destination ?? standardOutput(() => droppedLines.inc()),
  );
  const warnedOf = new Set<string>();

  function onRegisterCall(operation: string, outcome: string, seconds: number): void {
    registerCalls.inc({ operation, outcome });
    registerLatency.observe({ operation }, seconds);
  }

  return {
    log,
    metrics,
    watch: createWatchMonitor(metrics, log, SCRAPE_WAIT_MS),
    onAssembled(routes, checkReady) {
      for (const { method, path } of routes)
        startAtZero(requests, 'status', STATUSES, { method, route: path });
      isReady = () =>
        within(
          SCRAPE_WAIT_MS,
          checkReady().then(() => true),
          false,
        );
    },
    onAnswered({ requestId, traceId, method, route, status, seconds, identity, problem }) {
      requests.inc({ method: METHODS.includes(method) ? method : 'other', route, status });
      latency.observe({ route }, seconds);
      if (problem) refusals.inc({ reason: problem.reason });
      const entry = {
        requestId,
        traceId,
        method,
        route,
        status,
        ms: Math.round(seconds * 1000),
        client: identity?.clientId,
        organisation: identity?.organisation,
        reason: problem?.reason,
        detail: problem?.options.detail,
      };
      log[status >= 500 ? 'error' : route.startsWith('/health/') ? 'debug' : 'info'](entry, 'request');
    },
    onRegisterCall,
    onDelegatedCall: (operation, outcome, seconds) =>
      onRegisterCall(operation, outcome === 'register-refusal' ? DELEGATION_REFUSAL : outcome, seconds),
    onUnknownCode(list) {
      unknownCodes.inc({ list });
      if (!warnedOf.has(list))
        log.warn({ list }, 'the register sent an unknown code; such entries are left out');
      warnedOf.add(list);
    },
    onOrganisationsFile: (isInForce) => organisationsRefused.set(isInForce ? 0 : 1),
    onAuditStored: (lagSeconds) => auditLag.observe(lagSeconds),
  };
}
