/** Puts HTTP in front of the core. */
import { createCapacity } from '../access/capacity.js';
import { createAuthenticate } from '../access/helseid/authenticate.js';
import { createIssuerKeys } from '../access/helseid/issuer-keys.js';
import { forgetOldProofs } from '../access/helseid/replay.js';
import { createRateLimit } from '../access/rate-limit.js';
import { createRations } from '../access/refusal-ration.js';
import { requestIdOf, traceParentOf } from '../access/url-privacy.js';
import { createGuard } from '../api/guard.js';
import { adoptTestLog } from '../audit/accept-key.js';
import { requireKnownKey } from '../audit/known-keys.js';
import { startRetention } from '../audit/retention.js';
import { createApp } from '../fhir/rest/app.js';
import type { Gateway } from '../gateways/gateway.js';
import { openStore, type Store } from '../platform/database/store.js';
import { keyRing } from '../platform/service-keys.js';
import { startRequestSpan } from '../platform/tracing.js';
import { followFeed } from '../watch/follower/follower.js';
import { readStatus } from '../watch/status.js';
import type { Monitor } from './monitor.js';
import { startOfficerPage } from './officer.js';
import { followOrganisations, type Follower } from './organisations/follow.js';
import { allRoutes, servedApis } from './routes.js';
import type { FeedProgress, Service } from './service.js';
import type { Settings } from './settings/settings.js';
import { wireCore, type Core } from './wiring.js';

const SWEEP_MS = 10_000;

/** Closes the store if the service cannot start, since it would keep the process alive. */
async function startCore(
  settings: Settings,
  store: Store,
  gateway: Gateway,
  monitor: Monitor,
): Promise<{ core: Core; follower: Follower }> {
  try {
    const keys = keyRing(settings.serviceKeys, 'audit');
    if (settings.adoptTestLog) await adoptTestLog(store, keys);
    await requireKnownKey(store.db, keys);
    const core = wireCore(settings, store, gateway, monitor);
    return { core, follower: await followOrganisations(core, settings.organisationsFile, monitor) };
  } catch (error) {
    await store.close();
    throw error;
  }
}

export async function assemble(
  settings: Settings,
  monitor: Monitor,
  gateway: Gateway,
  apisOf = servedApis,
): Promise<Service> {
  const { publicUrl, auth } = settings;
  const store = await openStore(settings.database);
  const { core, follower } = await startCore(settings, store, gateway, monitor);
  const issuerKeys = createIssuerKeys(
    auth.issuer,
    settings.keyCooldownMs,
    ({ options }) => monitor.log.warn({ detail: options.detail }, "HelseID's keys could not be fetched"),
    settings.proxy,
  );
  const routes = allRoutes(apisOf(core, publicUrl), core, settings);
  monitor.onAssembled(routes, () => store.check());
  const limits = {
    openAllowance: createRateLimit(store),
    capacity: createCapacity(),
    rationOf: createRations(),
  };
  const officerPage = startOfficerPage(settings, core, limits, monitor);
  const { handler, idle } = createApp({
    routes,
    webPaths: officerPage?.paths,
    guard: createGuard({
      ...core,
      publicUrl,
      authenticate: createAuthenticate(auth, issuerKeys, store),
      tokens: auth,
      ...limits,
      numberInUrl: settings.numberInUrl,
    }),
    requestIdOf,
    startSpan: ({ method, headers }, route) =>
      startRequestSpan(method, route, traceParentOf(headers.traceparent)),
    trustedProxies: settings.trustedProxies,
    onAnswered(answered) {
      feed.noteRequest();
      monitor.onAnswered(answered);
    },
  });
  let lastFailure: FeedProgress['lastFailure'];
  const feed = followFeed({
    ...core,
    reports: {
      ...monitor.watch,
      onFailure(problem) {
        lastFailure = { at: new Date(), text: problem.message };
        monitor.watch.onFailure(problem);
      },
    },
  });
  monitor.watch.readStatusWith(() => readStatus(store.searches));

  const sweeper = setInterval(() => {
    forgetOldProofs(store, auth.proofWindow)
      .then(() => store.removeExpired())
      .catch(() => monitor.log.warn('expired proofs and cursors could not be removed'));
  }, SWEEP_MS).unref();
  const stopRetention = startRetention(store, core.auditKeys, settings.auditRetentionDays, monitor.log);

  return {
    handler,
    reload: follower.reload,
    async feedProgress() {
      const status = await readStatus(store.searches);
      return status && { currentAt: new Date(status.currentAt), waiting: status.waiting, lastFailure };
    },
    async close() {
      clearInterval(sweeper);
      await Promise.all([follower.stop(), feed.stop(), stopRetention()]);
      await idle();
      await officerPage?.stop();
      gateway.close?.();
      await store.close();
    },
  };
}
