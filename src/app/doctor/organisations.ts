import type { Organisation } from '../../access/organisations.js';
import { mapConcurrently } from '../../platform/concurrency.js';
import { openGateway } from '../gateways.js';
import { readOrganisations } from '../organisations/file.js';
import { SettingsError } from '../settings/environment.js';
import { attempt, type CheckedSettings, type Diagnosis } from './check.js';

const name = 'Organisations';

/** All tokens are asked for by one client, which must not get itself throttled. */
const AT_ONCE = 4;

function* warningsOf(entries: readonly Organisation[]): Generator<Diagnosis, void, void> {
  const warning = (text: string): Diagnosis => ({ name, state: 'warning', text });
  if (entries.length === 0) yield warning('the file lists nobody, so nobody may look people up');
  for (const { number, officers, rights } of entries) {
    if (officers.length > 0 && !rights.includes('audit.read'))
      yield warning(`${number} has officers, who cannot open its log until it has the right audit.read`);
    if (!rights.includes('person.read') && rights.some((right) => right.startsWith('person.')))
      yield warning(`${number} has rights to persons that are of no use without person.read`);
  }
  if (entries.some(({ rights }) => rights.includes('sfm.provision')))
    yield warning('sfm.provision decides nothing in this file. SFM_SUPPLIERS says who may create instances');
}

async function* checkDelegations(
  { registry }: CheckedSettings,
  numbers: readonly string[],
): AsyncGenerator<Diagnosis, void, void> {
  const register = await openGateway(registry);
  const tryAs = (number: string): Promise<Diagnosis> =>
    attempt(
      `On behalf of ${number}`,
      'Check that the organisation has its own access to the register, and has delegated it to you.',
      async () => {
        const gateway = register.onBehalfOf?.(number);
        await gateway?.checkCredentials?.();
        await gateway?.checkConnection();
        return 'answers';
      },
    );
  const results = await mapConcurrently(numbers, AT_ONCE, tryAs).finally(() => register.close?.());
  const failed = results.filter(({ state }) => state !== 'ok');
  yield* failed;
  if (failed.length < numbers.length) {
    const text = `the register answers in the name of ${numbers.length - failed.length} of ${numbers.length}`;
    yield { name: 'On behalf', state: 'ok', text };
  }
}

export async function* checkOrganisations(settings: CheckedSettings): AsyncGenerator<Diagnosis, void, void> {
  const { organisationsFile, auth } = settings;
  if (organisationsFile === undefined) return;
  let entries: Organisation[];
  try {
    entries = readOrganisations(organisationsFile, { numbers: auth.numbers, canActOnBehalf: true });
  } catch (error) {
    if (!(error instanceof SettingsError)) throw error;
    return yield* error.faults.map((text): Diagnosis => ({ name, state: 'FAILED', text }));
  }
  const protectedAddresses = entries.filter(({ rights }) =>
    rights.includes('person.protected-address'),
  ).length;
  yield {
    name,
    state: 'ok',
    text: `${entries.length} listed, of which ${protectedAddresses} may see protected addresses`,
  };
  yield* warningsOf(entries);
  const onBehalf = entries.filter((entry) => entry.onBehalf).map(({ number }) => number);
  yield* checkDelegations(settings, onBehalf);
}
