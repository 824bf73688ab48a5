/** Wires the privacy officer's page. */
import type { WebPath } from '../fhir/rest/app.js';
import { createHelseIdLogin, type HelseIdLogin, type LoginClient } from '../officer/login/helseid.js';
import { createSessions } from '../officer/login/sessions.js';
import type { Limits } from '../officer/parts.js';
import { officerPaths } from '../officer/site.js';
import { startSummary } from '../officer/summary/keeper.js';
import { createCursors } from '../platform/database/cursors.js';
import { keyRing } from '../platform/service-keys.js';
import type { Monitor } from './monitor.js';
import type { Settings } from './settings/settings.js';
import type { Core } from './wiring.js';

/** As long as a login can last, so that Back finds what was typed. */
const FORM_MINUTES = 60;

export interface OfficerPage {
  readonly paths: readonly WebPath[];
  stop(): Promise<void>;
}

export function helseIdLoginOf(client: LoginClient, { auth, proxy, publicUrl }: Settings): HelseIdLogin {
  return createHelseIdLogin(
    { ...client, issuer: auth.issuer, proxy },
    `${publicUrl}/officer/callback`,
    auth.numbers,
  );
}

/** `limits` are the API's own, so that an organisation has one share of the service. */
export function startOfficerPage(
  settings: Settings,
  core: Core,
  limits: Limits,
  { log }: Monitor,
): OfficerPage | undefined {
  const { officer, auth, publicUrl, serviceKeys } = settings;
  if (officer === undefined) return undefined;
  const keys = keyRing(serviceKeys, 'officer');
  const url = new URL(`${publicUrl}/officer`);
  const summary = startSummary(core.store, () =>
    log.warn("the summary for the officer's page could not be updated"),
  );
  const paths = officerPaths({
    ...core,
    ...limits,
    url,
    client: { issuer: auth.issuer, clientId: officer.clientId },
    helseId: helseIdLoginOf(officer, settings),
    sessions: createSessions(core.db, keys, url),
    forms: createCursors(core.db, keys, FORM_MINUTES),
    summary,
  });
  return { paths, stop: summary.stop };
}
