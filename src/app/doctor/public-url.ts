import type { Settings } from '../settings/settings.js';
import type { Diagnosis } from './check.js';

/** A warning only, since a proxy may well serve the whole service under /fhir. */
export function* checkPublicUrl({ publicUrl }: Settings): Generator<Diagnosis, void, void> {
  const [ending] = /(\/sfm)?\/fhir(\/metadata)?$/i.exec(new URL(publicUrl).pathname) ?? [];
  if (ending === undefined) return;
  yield {
    name: 'Public URL',
    state: 'warning',
    text: `PUBLIC_URL ends in ${ending}, so links and proofs must name ${publicUrl}/fhir/Person.`,
    remedy: `The service adds /fhir itself. Remove ${ending}, unless your proxy strips it from each request.`,
  };
}
