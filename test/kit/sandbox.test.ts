import { existsSync } from 'node:fs';
import { afterAll, afterEach, describe, expect, it, onTestFinished } from 'vitest';
import { numbersOf } from '../../mocks/persons/document.js';
import { buildPerson, cast, numberOf, startSandbox, type SandboxOptions } from '../../mocks/testing/index.js';
import { freePort } from '../support/processes.js';
import { lookUp } from './support.js';

const sandbox = await startSandbox();
afterEach(() => sandbox.reset());
afterAll(() => sandbox.stop());

const { register } = sandbox;
const clinic = sandbox.as('clinic');
const { number } = cast.ordinary;

async function another(options: SandboxOptions) {
  const other = await startSandbox(options);
  onTestFinished(() => other.stop());
  return other;
}

describe('a sandbox', () => {
  it('answers a health check that comes while it is starting', async () => {
    const port = await freePort();
    const starting = another({ port });
    const statuses = [];
    while (statuses.at(-1) !== 200) {
      statuses.push((await fetch(`http://127.0.0.1:${port}/health/ready`).catch(() => undefined))?.status);
    }
    await starting;
    expect(statuses.filter((status) => ![undefined, 503].includes(status))).toEqual([200]);
  });

  it('serves every member of the cast', async () => {
    for (const [name, member] of Object.entries(cast)) {
      const { person } = await lookUp(
        sandbox.as('clinician-full'),
        member.number,
        name === 'voided' ? { active: 'false' } : {},
      );
      expect(person?.identifier[0].value, name).toBe(member.number);
    }
  });

  it('runs beside another with its own people and its own issuer', async () => {
    const own = buildPerson({ familyName: 'Alene' });
    const other = await another({ persons: [own] });
    expect((await lookUp(other.as('clinic'), numberOf(own))).person.name[0].family).toBe('ALENE');
    expect((await lookUp(other.as('clinic'), number)).person).toBeUndefined();
    expect((await lookUp(clinic, numberOf(own))).person).toBeUndefined();
    expect(other.helseId.issuer).not.toBe(sandbox.helseId.issuer);
  });

  it('acts as a custom caller', async () => {
    const weak = { scopes: ['person.read'], user: { pid: cast.colleague.number, securityLevel: '3' } };
    expect((await lookUp(sandbox.as(weak), number)).status).toBe(403);
    expect((await lookUp(sandbox.as({ scopes: ['person.read'] }), number)).status).toBe(200);
  });

  it('proves the public URL when the service stands behind a proxy', async () => {
    const proxied = (await another({ env: { PUBLIC_URL: 'https://fhir.example.test/freg' } })).as('clinic');
    const { person } = await lookUp(proxied, number);
    expect((await proxied(`https://fhir.example.test/freg/fhir/Person/${person.id}`)).status).toBe(200);
  });

  it('sends its tokens nowhere else', async () => {
    await expect(clinic(sandbox.helseId.issuer)).rejects.toThrow(`a URL under ${sandbox.url}`);
  });

  it('serves the package without legal basis, with bearer tokens', async () => {
    const open = await another({ bearer: true, env: { FREG_PACKAGE: 'uten-hjemmel' } });
    expect((await lookUp(open.as('clinician-full'), cast.dNumber.number)).text).toContain('"aktiv"');
  });

  it('scripts Persontjenesten the same way', async () => {
    const other = await another({ registry: 'persontjenesten' });
    const caller = other.as('clinic');
    expect((await lookUp(caller, number)).text).toContain('Prøveveien');
    other.register.protect(number);
    expect((await lookUp(caller, number)).text).not.toContain('Prøveveien');
    other.register.setFault('down');
    expect((await lookUp(caller, number)).status).toBe(503);
    await other.reset();
    expect((await lookUp(caller, number)).text).toContain('Prøveveien');
  });

  it('keeps a caller working through a key rotation', async () => {
    await lookUp(clinic, number);
    await sandbox.helseId.rotateKeys({ dropOld: true });
    expect((await lookUp(clinic, number)).status).toBe(200);
  });

  it('keeps the database across a restart, and restores everything at a reset', async () => {
    const { id } = (await lookUp(clinic, number)).person;
    await sandbox.restart();
    expect((await lookUp(clinic, number)).person.id).toBe(id);

    register.remove(number);
    register.setFault('down');
    await Promise.all([sandbox.reset(), sandbox.reset()]);
    expect(register.calls).toEqual([]);
    expect((await lookUp(clinic, number)).person.id).not.toBe(id);
  });

  it('leaves no port or file behind, and can be stopped twice', async () => {
    const other = await another({});
    expect(existsSync(other.env.MASKINPORTEN_KEY_FILE)).toBe(true);
    await other.stop();
    await expect(fetch(other.url)).rejects.toThrow();
    await expect(other.reset()).rejects.toThrow('has been stopped');
    expect(existsSync(other.env.MASKINPORTEN_KEY_FILE)).toBe(false);
  });

  it('says what is wrong when it cannot start', async () => {
    await expect(startSandbox({ port: Number(new URL(sandbox.url).port) })).rejects.toThrow(
      /Port \d+ is taken/,
    );
    await expect(startSandbox({ env: { REGISTRY_TIMEOUT_MS: 'soon' } })).rejects.toThrow(
      'REGISTRY_TIMEOUT_MS',
    );
  });
});

describe('a fault holds from the next call, and ends with the next', () => {
  it.each([
    ['down', 503],
    ['hang-up', 503],
    [{ kind: 'throttled', retryAfterMs: 10 }, 503],
    ['html', 502],
    ['broken-json', 502],
    [{ kind: 'status', status: 403 }, 502],
    ['unknown-codes', 200],
  ])('%j gives %i', async (fault, status) => {
    register.setFault(fault);
    expect((await lookUp(clinic, number)).status).toBe(status);
    register.setFault(undefined);
    expect((await lookUp(clinic, number)).status).toBe(200);
  });

  it('slow gives 504', async () => {
    const impatient = await another({ env: { REGISTRY_TIMEOUT_MS: '200' } });
    impatient.register.setFault('slow');
    expect((await lookUp(impatient.as('clinic'), number)).status).toBe(504);
  });
});

describe('a life event shows in the next answer', () => {
  it('a move', async () => {
    register.move(number, { street: 'Nyveien', houseNumber: 5 });
    const { person } = await lookUp(clinic, number, { 'include-history': 'true' });
    expect(person.address.map(({ use, line }) => [use, line[0]])).toEqual([
      ['home', 'Nyveien 5'],
      ['old', 'Prøveveien 14B'],
      ['old', 'Gamle Testvei 3'],
    ]);
  });

  it('protection, and its end', async () => {
    const trusted = sandbox.as('clinician-protected');
    register.protect(number);
    register.move(number, { street: 'Nyveien' });
    expect((await lookUp(clinic, number)).text).not.toContain('Nyveien');
    expect((await lookUp(trusted, number)).text).toContain('Nyveien');
    register.protect(number, 'ugradert');
    expect((await lookUp(clinic, number)).text).toContain('Nyveien');

    register.protect(number, 'strengtFortrolig');
    expect((await lookUp(trusted, number)).person.address.map(({ postalCode }) => postalCode)).toEqual([
      '0125',
    ]);
    register.protect(number, 'ugradert');
    expect((await lookUp(trusted, number)).text).not.toContain('SOT 6');
  });

  it('a new name', async () => {
    register.changeName(number, { familyName: 'Nyvik' });
    expect((await lookUp(clinic, number)).person.name).toMatchObject([
      { given: ['INGRID'], family: 'NYVIK' },
    ]);
  });

  it('death', async () => {
    register.die(number, '2025-05-17');
    const { person, text } = await lookUp(clinic, number);
    expect(text).toContain('"valueDate":"2025-05-17"');
    expect(person.address).toBeUndefined();
  });

  it('a birth, in a family that was built over HTTP', async () => {
    const post = async (path, body) =>
      (
        await fetch(`${sandbox.url}/sandbox/persons/${path}`, { method: 'POST', body: JSON.stringify(body) })
      ).json();
    const { numbers } = await post('build-family', { familyName: 'Bakke', children: 0 });
    const child = await post(`${numbers[0]}/events`, { type: 'birth', child: { givenName: 'Birk' } });
    const { person } = await lookUp(clinic, child.number);
    expect(person).toMatchObject({
      name: [{ given: ['BIRK'], family: 'BAKKE' }],
      address: [{ use: 'home' }],
    });
    const body = new URLSearchParams({ 'patient:identifier': child.number });
    const relatives = await sandbox.as('clinician-legal')('/fhir/RelatedPerson/_search', {
      method: 'POST',
      body,
    });
    const text = await relatives.text();
    expect(numbers.filter((parent) => text.includes(parent))).toEqual(numbers);
  });

  it('a D-nummer that is replaced', async () => {
    const { id } = (await lookUp(clinic, cast.dNumber.number)).person;
    const next = register.replaceDNumber(cast.dNumber.number);
    expect((await lookUp(clinic, next)).person).toMatchObject({
      id,
      identifier: [
        { use: 'official', value: next },
        { use: 'old', value: cast.dNumber.number },
      ],
    });
  });

  it('a merge, and its undoing', async () => {
    const duplicate = cast.postBox.number;
    register.merge(duplicate, number);
    expect((await lookUp(clinic, duplicate)).person.name[0].family).toBe('TESTDAL');
    register.undoMerge(duplicate);
    expect([register.get(duplicate), register.get(number)]).toEqual([
      cast.postBox.document,
      cast.ordinary.document,
    ]);
  });

  it('the undoing of a merge from before the start', async () => {
    const [survivor, duplicate] = numbersOf(cast.merged.document);
    register.undoMerge(duplicate);
    expect((await lookUp(clinic, duplicate)).person.identifier).toMatchObject([{ value: duplicate }]);
    expect((await lookUp(clinic, survivor)).person.identifier).toMatchObject([{ value: survivor }]);
  });

  it.each([
    ['dead', { type: 'move' }, 'cannot move'],
    ['voided', { type: 'move' }, 'voided'],
    ['dead', { type: 'birth' }, 'cannot have a child'],
    ['ordinary', { type: 'die', date: '1985-03-13' }, 'before the person was born'],
    ['dead', { type: 'die' }, 'already dead'],
    ['strengtFortrolig', { type: 'move' }, 'holds no home'],
    ['ordinary', { type: 'replace-d-number' }, 'does not have a D-nummer'],
    ['dNumber', { type: 'replace-d-number', newNumber: number }, 'already has the new number'],
    ['ordinary', { type: 'merge', into: number }, 'already one person'],
    ['ordinary', { type: 'undo-merge' }, "duplicate's number"],
  ])('but %s cannot %j', (name, event, cause) => {
    expect(() => register.apply(cast[name].number, event)).toThrow(cause);
    expect(register.get(cast[name].number)).toEqual(cast[name].document);
  });
});

describe('as() is a fetch', () => {
  const url = `${sandbox.url}/fhir/Person/_search`;
  const form = () => new URLSearchParams({ identifier: number });
  const post = (more = {}) => ({ method: 'POST', body: form(), ...more });
  const formType = { 'content-type': 'application/x-www-form-urlencoded' };

  it.each([
    [
      'a URL in any spelling',
      () => clinic(`${url.replace('http', 'HTTP').replace('/fhir', '/x/../fhir')}#part`, post()),
    ],
    ['a Request', () => clinic(new Request(url, post()))],
    ['a Request as the options', () => clinic(new URL(url), new Request(url, post()))],
    [
      'a Request with options that are undefined',
      () => clinic(new Request(url, post()), { method: undefined, body: undefined }),
    ],
    [
      'a Request with another body',
      () => clinic(new Request(url, post({ body: 'x', headers: formType })), { body: form() }),
    ],
    [
      'a stream',
      () => clinic(url, post({ body: new Response(form()).body, duplex: 'half', headers: formType })),
    ],
  ])('that takes %s', async (_name, send) => expect(await (await send()).json()).toMatchObject({ total: 1 }));

  it("that rejects as fetch does, and leaves the caller's headers alone", async () => {
    const headers = new Headers();
    await expect(clinic(new Request(url, post({ signal: AbortSignal.abort() })))).rejects.toMatchObject({
      name: 'AbortError',
    });
    await expect(clinic(`${sandbox.helseId.issuer}/`)).rejects.toThrow(TypeError);
    await clinic(url, post({ headers }));
    expect([...headers]).toEqual([]);
  });
});
