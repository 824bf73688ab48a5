import { expect, it } from 'vitest';
import { emptyLog, eventsIn } from '../audit/support.js';
import { runCli } from '../support/processes.js';

it.each([
  ['', 'freg-fhir'],
  [' https://Register.example.test/ ', 'https://register.example.test'],
])('audit export reads the PUBLIC_URL "%s" as the service does', async (PUBLIC_URL, display) => {
  const { env, add } = await emptyLog('sqlite');
  await add(['2024-06-01']);
  const events = eventsIn(await runCli(['audit', 'export'], { ...env, PUBLIC_URL }));
  expect(events).toMatchObject([{ source: { observer: { display } } }]);
});
