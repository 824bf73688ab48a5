import { fetchKeySet } from '../../access/helseid/issuer-keys.js';
import type { Settings } from '../settings/settings.js';
import { attempt, failure, type Diagnosis } from './check.js';

/** Maskinporten allows 10 seconds and proofs 5. The issuer's clock is read only to the second. */
const MOST_DRIFT_SECONDS = 3;

export async function* checkHelseId({ auth, proxy }: Settings): AsyncGenerator<Diagnosis, void, void> {
  let drift = NaN;
  yield await attempt(
    'HelseID',
    'Check that HELSEID_ISSUER is exactly the issuer, and that this host can reach it.',
    async () => {
      const { kids, issuerTime, fetchedAt } = await fetchKeySet(auth.issuer, proxy);
      drift = Math.round((fetchedAt - issuerTime - 500) / 1000);
      return `discovery works; signing keys: ${kids.size}`;
    },
  );
  if (Number.isNaN(drift))
    return yield { name: 'Clock', state: 'skipped', text: "HelseID's time is not known" };
  yield await attempt('Clock', "Synchronise this host's clock by NTP.", () => {
    const text = `${Math.abs(drift)} s ${drift < 0 ? 'behind' : 'ahead of'} HelseID`;
    if (Math.abs(drift) > MOST_DRIFT_SECONDS) throw failure(text);
    return text;
  });
}
