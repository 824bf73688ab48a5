// An integrator's test. packed.test.ts type-checks and runs it where only the packed package is installed.
import assert from 'node:assert/strict';
import { buildPerson, cast, nockRegister, numberOf, startSandbox, type Sandbox } from 'freg-fhir/testing';

const sandbox: Sandbox = await startSandbox();
const clinic = sandbox.as('clinic');

async function lookUp(identifier: string): Promise<{ status: number; text: string }> {
  const response = await clinic('/fhir/Person/_search', {
    method: 'POST',
    body: new URLSearchParams({ identifier }),
  });
  return { status: response.status, text: await response.text() };
}

try {
  const person = buildPerson({ givenName: 'Kari', address: { street: 'Pakkeveien' } });
  sandbox.register.add(person);
  assert.match((await lookUp(numberOf(person))).text, /Pakkeveien/);

  const { number } = cast.ordinary;
  assert.match((await lookUp(number)).text, /Prøveveien/);

  sandbox.register.protect(number, 'fortrolig');
  const shielded = await lookUp(number);
  assert.match(shielded.text, /"fortrolig"/);
  assert.doesNotMatch(shielded.text, /Prøveveien/);

  sandbox.register.setFault('down');
  assert.equal((await lookUp(number)).status, 503);

  await sandbox.reset();
  assert.match((await lookUp(number)).text, /Prøveveien/);

  // @ts-expect-error the types know the callers' names
  assert.throws(() => sandbox.as('nobody'), /no caller named/);
  await assert.rejects(nockRegister(), /needs the package nock/);
} finally {
  await sandbox.stop();
}
console.log('The scenario holds.');
