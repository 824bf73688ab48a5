import { expect, it, onTestFinished } from 'vitest';
import { json, serveMock } from '../../mocks/common/http.js';
import { helseIdFetch } from '../../src/gateways/persontjenesten/helseid-fetch.js';

it('reads no more than a megabyte of an answer from HelseID', async () => {
  const server = await serveMock(() => ({
    handle: ({ url }) => json(200, { padding: 'x'.repeat(Number(url.pathname.slice(1))) }),
  }));
  onTestFinished(() => server.close());
  const ask = (size: number) =>
    helseIdFetch(undefined)(`${server.origin}/${size}`, {
      method: 'GET',
      headers: {},
      body: undefined,
      redirect: 'manual',
    });
  expect(await (await ask(3)).json()).toEqual({ padding: 'xxx' });
  await expect(ask(1024 * 1024)).rejects.toMatchObject({ reason: 'register-nonsense' });
});
