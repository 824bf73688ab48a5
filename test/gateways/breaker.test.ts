import { expect, it } from 'vitest';
import { createBreaker } from '../../src/gateways/breaker.js';
import { registerTimeout } from '../../src/gateways/gateway.js';

it.each([
  ['opens the breaker', false, 'register-unavailable'],
  ['is ignored if a later check has found the register well', true, 'answered'],
])('a probe that times out %s', async (_, isOvertaken, outcome) => {
  const timeOut = () => Promise.reject(registerTimeout('no answer'));
  const breaker = createBreaker(() => {
    if (isOvertaken) breaker.close();
    return timeOut();
  }, 60_000);
  const outcomeOf = (call) => breaker.run(call).catch(({ reason }) => reason);

  for (let failures = 0; failures < 5; failures++) await outcomeOf(timeOut);
  expect(await outcomeOf(() => Promise.resolve('answered'))).toBe(outcome);
});
