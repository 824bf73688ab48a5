/** The metrics of a real `serve`, and deploy/alerts.yml under the real promtool. */
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import Database from 'better-sqlite3';
import { expect, it, onTestFinished, vi } from 'vitest';
import { createMonitor } from '../../src/app/monitor.js';
import { hasProgram } from '../support/certificate.js';
import { scrape, startMonitored } from './support.js';

const RULES = resolve('deploy/alerts.yml');
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const refusals = (reason: string) => `freg_fhir_refusals_total{reason="${reason}"}`;
const searches = (status: number) =>
  `freg_fhir_requests_total{method="POST",route="/fhir/Person/_search",status="${status}"}`;
const ONCE = '0x69 1x10';
const RISING = '0+10x80';

/** What makes each alert fire in the 75th minute. Every series must be one that a new replica has. */
const CAUSES = {
  FregFhirDown: { 'up{}': '1x69 0x10' },
  FregFhirNotReady: { freg_fhir_ready: '1x69 0x10' },
  FregFhirAuditUnavailable: { [refusals('audit-unavailable')]: ONCE },
  FregFhirRegisterRefuses: {
    'freg_fhir_register_calls_total{operation="read",outcome="register-refusal"}': ONCE,
  },
  FregFhirDelegationRefused: {
    'freg_fhir_register_calls_total{operation="read",outcome="delegation-refusal"}': ONCE,
  },
  FregFhirWatchListsBehind: { freg_fhir_feed_behind_seconds: '0+60x80' },
  FregFhirFeedSilent: { freg_fhir_feed_silent_seconds: '83000+60x80' },
  FregFhirManyFailures: { [searches(503)]: '0+1x80' },
  FregFhirInternalError: { [refusals('internal-error')]: ONCE },
  FregFhirOrganisationsFileRefused: { freg_fhir_organisations_file_refused: ONCE },
  FregFhirOverloaded: { [refusals('overloaded')]: RISING },
  FregFhirProofsReplayed: { [refusals('proof-replayed')]: RISING },
  FregFhirUnknownGrade: { 'freg_fhir_unknown_register_codes_total{list="grade"}': ONCE },
  FregFhirSlowAudit: {
    'freg_fhir_audit_lag_seconds_bucket{le="1"}': RISING,
    'freg_fhir_audit_lag_seconds_bucket{le="+Inf"}': RISING,
    'freg_fhir_audit_lag_seconds_bucket{le="0.5"}': '0x80',
  },
  FregFhirLogDropped: { freg_fhir_dropped_log_lines_total: ONCE },
};

function promtool(args: string[], input?: string) {
  const { status, stdout, stderr } = spawnSync('promtool', args, { input, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
}

it.runIf(hasProgram('promtool'))(
  'fires each alert for its own cause alone, and none for a healthy replica',
  async () => {
    const { metricsUrl, mocks } = await startMonitored();
    const ours = (await (await fetch(metricsUrl)).text()).match(/^(# \w+ )?freg_fhir_.*\n/gm);
    promtool(['check', 'metrics'], ours.join(''));
    promtool(['check', 'rules', RULES]);

    const atStart = new Map([...(await scrape(metricsUrl)), ['up{}', 1]]);
    expect([...atStart.keys()]).toEqual(expect.arrayContaining(Object.values(CAUSES).flatMap(Object.keys)));
    const causes = { ...CAUSES, FregFhirMixedVersions: { 'freg_fhir_build_info{version="other"}': '1x80' } };
    const names = Object.keys(causes);
    expect(
      readFileSync(RULES, 'utf8')
        .match(/(?<=alert: )\w+/g)
        .sort(),
    ).toEqual(names.sort());

    const healthy = {
      ...Object.fromEntries(
        [...atStart]
          .filter(([series]) => !series.includes('route='))
          .map(([series, value]) => [series, `${value}x80`]),
      ),
      [searches(200)]: RISING,
      [searches(404)]: '0+1x80',
    };
    const tests = [...Object.entries(causes), [undefined, {}]].map(([alert, cause]) => ({
      interval: '1m',
      input_series: Object.entries({ ...healthy, ...cause }).map(([series, values]) => ({
        series: series.replace(/\{|$/, '{job="freg-fhir",').replace(/\}?$/, '}'),
        values,
      })),
      promql_expr_test: [
        {
          expr: 'count by (alertname) (ALERTS{alertstate="firing"})',
          eval_time: '75m',
          exp_samples: alert ? [{ labels: `{alertname="${alert}"}`, value: 1 }] : [],
        },
      ],
    }));
    const path = join(mocks.folder, 'alerts-test.json');
    writeFileSync(path, JSON.stringify({ rule_files: [RULES], tests }));
    promtool(['test', 'rules', path]);
  },
);

it('gives its version, and is not ready while the database cannot be written to', async () => {
  const { metricsUrl, env } = await startMonitored();
  const becomes = (value: number) =>
    vi.waitFor(async () => expect((await scrape(metricsUrl)).get('freg_fhir_ready')).toBe(value), 30_000);
  expect((await scrape(metricsUrl)).get(`freg_fhir_build_info{version="${version}"}`)).toBe(1);
  await becomes(1);

  const other = new Database(env.DATABASE_URL.replace('sqlite:', ''));
  onTestFinished(() => void other.close());
  other.exec('begin immediate');
  await becomes(0);
  other.exec('rollback');
  await becomes(1);
});

it('gives the other metrics while the database does not answer', async () => {
  const monitor = createMonitor('silent');
  const never = () => new Promise<never>(() => {});
  monitor.onAssembled([], never);
  monitor.watch.readStatusWith(never);
  const text = await monitor.metrics.metrics();
  expect(text).toMatch(/^freg_fhir_ready 0$/m);
  expect(text).toMatch(/^freg_fhir_watch_waiting Nan$/im);
});
