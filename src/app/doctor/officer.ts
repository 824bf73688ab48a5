import { helseIdLoginOf } from '../officer.js';
import type { Settings } from '../settings/settings.js';
import { attempt, type Diagnosis } from './check.js';

/** HelseID checks the client, its key, the redirect URI and the scopes when a login is begun. */
export async function* checkOfficerLogin(settings: Settings): AsyncGenerator<Diagnosis, void, void> {
  const { officer, publicUrl } = settings;
  if (officer === undefined) return;
  const remedy = `Check OFFICER_CLIENT_ID and its key, and that the client has the redirect URI ${publicUrl}/officer/callback.`;
  yield await attempt("Officer's page", remedy, async () => {
    await helseIdLoginOf(officer, settings).begin();
    return 'HelseID lets it begin a login';
  });
}
