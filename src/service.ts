/** The one file that wires the parts together. */
import type { RequestListener } from 'node:http';
import { createAuditLog } from './audit/audit-log.js';
import { createAuthenticate } from './auth/authenticate.js';
import { createIssuerKeys } from './auth/issuer-keys.js';
import { keyRing } from './domain/service-keys.js';
import { guarded } from './gateways/guarded.js';
import { createApp } from './http/app.js';
import type { FhirApi } from './http/endpoint.js';
import { auditEventEndpoint } from './http/endpoints/audit-event.js';
import { personEndpoint } from './http/endpoints/person.js';
import { relatedPersonEndpoint } from './http/endpoints/related-person.js';
import { sfmApi } from './http/endpoints/sfm.js';
import type { Position } from './http/paging.js';
import { allRoutes } from './http/routes.js';
import type { Lookups } from './lookup/context.js';
import type { Monitor } from './monitor.js';
import { resourcesIn, VERSION } from './package-files.js';
import type { Settings } from './settings/settings.js';
import { SFM_PATH } from './sfm/resources.js';
import { createCursors } from './store/cursors.js';
import { createLastingIds } from './store/lasting-ids.js';
import { createRateLimit } from './store/rate-limit.js';
import { openStore } from './store/store.js';

export interface Service {
  /** Answers every path of the service. Mount it on a server of your own, or use `startService`. */
  readonly handler: RequestListener;
  /** Waits for the requests under way, then closes the gateway and the database. */
  close(): Promise<void>;
}

const SWEEP_MS = 10_000;

export async function assemble(settings: Settings, monitor: Monitor): Promise<Service> {
  const { publicUrl, auth, serviceKeys, maxConcurrent, breakerPauseMs } = settings;
  const { issuer, audience, scheme, numbers } = auth;
  const gateway = guarded(await settings.openGateway(), {
    maxConcurrent,
    breakerPauseMs,
    onCall: monitor.onRegisterCall,
  });
  const store = await openStore(settings.database);
  const { db } = store;
  const auditLog = createAuditLog(store, keyRing(serviceKeys, 'audit'), monitor.onAuditStored);
  const issuerKeys = createIssuerKeys(issuer, settings.keyCooldownMs, ({ options }) =>
    monitor.log.warn({ detail: options.detail }, "HelseID's keys could not be fetched"),
  );
  const lookups: Lookups = {
    gateway,
    bulkTimeoutMs: 3 * settings.registerTimeoutMs,
    personIds: createLastingIds(db, 'person_ids'),
    relationIds: createLastingIds(db, 'relation_ids'),
    onUnknownCode: monitor.onUnknownCode,
  };

  const register: FhirApi = {
    path: '/fhir',
    name: 'Register',
    description: "Norway's population register as Grunndata persons, redacted by protection level.",
    endpoints: [personEndpoint(lookups), relatedPersonEndpoint(lookups), auditEventEndpoint(db, publicUrl)],
    conformance: [...resourcesIn('profiles').values()],
  };
  const provisioning = sfmApi({
    store,
    lookups,
    base: publicUrl + SFM_PATH,
    numbers,
    suppliers: settings.sfmSuppliers,
  });

  const { handler, idle } = createApp({
    routes: allRoutes({
      apis: [register, provisioning],
      about: { publicUrl, version: VERSION, startedAt: new Date().toISOString(), issuer, audience, scheme },
      examples: resourcesIn('profiles/examples'),
      checkReady: () => store.check(),
      publicUrl,
      numbers,
      cursors: createCursors<Position>(db, keyRing(serviceKeys, 'cursor')),
    }),
    guard: {
      publicUrl,
      authenticate: createAuthenticate(auth, issuerKeys, db),
      admission: { audience, scheme, organisations: settings.organisations },
      rateLimit: createRateLimit(store, settings.ratePerMinute),
      auditLog,
      numberInUrl: settings.numberInUrl,
    },
    trustedProxies: settings.trustedProxies,
    onAnswered: monitor.onAnswered,
  });

  const sweeper = setInterval(() => {
    store.removeExpired().catch(() => monitor.log.warn('expired proofs and cursors could not be removed'));
  }, SWEEP_MS).unref();

  return {
    handler,
    async close() {
      clearInterval(sweeper);
      await idle();
      gateway.close?.();
      await store.close();
    },
  };
}
