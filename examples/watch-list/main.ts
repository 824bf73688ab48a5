// A clinic stays current with a watch list. Run it with: npx tsx examples/watch-list/main.ts
import { cast, startSandbox } from 'freg-fhir/testing';
import { Clinic, type Records } from './clinic.js';

const sandbox = await startSandbox();
const { register } = sandbox;
const signedIn = sandbox.as('watcher');
const [ingrid, geir] = [cast.ordinary.number, cast.husband.number];

const records: Records = { patients: new Map() };
const clinic = new Clinic(signedIn, records, (number, kinds) => {
  const patient = records.patients.get(number);
  const name = patient?.name?.[0]?.given?.[0] ?? number;
  console.log(`  ${name} (${kinds.join(', ')}): ${patient?.address?.[0]?.line?.[0] ?? 'no address'}`);
});

/** A real clinic polls once a minute. This one polls as soon as the service has read the feed. */
async function after(what: string, happen: () => unknown): Promise<void> {
  console.log(what);
  await happen();
  await sandbox.waitForFeed({ timeoutMs: 50_000 });
  await clinic.poll();
}

await after('Two patients are admitted', () => Promise.all([clinic.admit(ingrid), clinic.admit(geir)]));
await after('Geir moves', () => register.move(geir, { street: 'Nyveien', houseNumber: '2' }));
await after('Ingrid gets a protected address', () => register.protect(ingrid, 'fortrolig'));
await after('Ingrid moves, and nothing is told', () => register.move(ingrid, { street: 'Skjulestien' }));

console.log('Geir dies, and then the register goes down');
register.die(geir);
await sandbox.waitForFeed({ timeoutMs: 50_000 });
register.setFault('down');
await clinic.poll().catch((error: Error) => console.log(`  The poll fails: ${error.message}`));
await after('The register is back', () => register.setFault(undefined));

await after('Geir is taken off the list', () => clinic.discharge(geir));
await after('The list is erased, so the clinic begins again', () =>
  signedIn(`/fhir/List/${records.listId}`, { method: 'DELETE' }),
);

await sandbox.stop();
