// Reads, searches and pages with a standard FHIR client. Run it with: npx tsx examples/fhir-client.ts
import { KeyObject } from 'node:crypto';
import { calculateThumbprint, generateProof } from 'dpop';
import { Client } from 'fhir-kit-client';
import { cast, startSandbox } from 'freg-fhir/testing';
import * as oauth from 'openid-client';

// The sandbox stands in for the service, and registerClient for HelseID's self-service portal.
const sandbox = await startSandbox();
const clientKey = await oauth.randomDPoPKeyPair('PS256');
const clientId = sandbox.helseId.registerClient({
  scopes: ['person.read'],
  publicKey: KeyObject.from(clientKey.publicKey),
});

// A token from HelseID, bound to a key of ours.
const assertion = oauth.PrivateKeyJwt(
  { key: clientKey.privateKey, kid: await calculateThumbprint(clientKey.publicKey) },
  { [oauth.modifyAssertion]: (header) => void (header.typ = 'client-authentication+jwt') },
);
const helseId = await oauth.discovery(new URL(sandbox.helseId.issuer), clientId, undefined, assertion, {
  execute: [oauth.allowInsecureRequests], // Only because the sandbox is plain http on loopback.
});
const proofKey = await oauth.randomDPoPKeyPair('ES256');
const { access_token: token } = await oauth.clientCredentialsGrant(
  helseId,
  { scope: `${sandbox.helseId.audience}/person.read` },
  { DPoP: oauth.getDPoPHandle(helseId, proofKey) },
);

// Each request gets the token and a new proof.
const fhir = new Client({
  baseUrl: `${sandbox.url}/fhir`,
  async requestSigner(url, request) {
    const headers = new Headers(request.headers);
    headers.set('Authorization', `DPoP ${token}`);
    headers.set(
      'DPoP',
      await generateProof(proofKey, url.replace(/\?.*/, ''), request.method!, undefined, token),
    );
    request.headers = headers;
  },
});

type Bundle = { resourceType: 'Bundle'; link: { relation: string; url: string }[]; entry: Entry[] };
type Entry = { search: { mode: string }; resource: Person };
type Person = { resourceType: 'Person'; id: string; name: { given: string[]; family: string }[] };
const nameOf = ({ name: [name] }: Person) => `${name?.given[0]} ${name?.family}`;
const search = async (searchParams: Record<string, string>) =>
  (await fhir.search({ resourceType: 'Person', searchParams, options: { postSearch: true } })) as Bundle;

const { entry } = await search({ identifier: cast.ordinary.number });
console.log(
  'Read:',
  nameOf((await fhir.read({ resourceType: 'Person', id: entry[0]!.resource.id })) as Person),
);

let page: Bundle | undefined = await search({ family: 'Eksempelrud', municipality: '5001', _count: '2' });
while (page) {
  const matches = page.entry.filter((each) => each.search.mode === 'match');
  console.log('Page:', matches.map((each) => nameOf(each.resource)).join(', '));
  page = (await fhir.nextPage({ bundle: page })) as Bundle | undefined;
}

await sandbox.stop();
