import { openGateway } from '../gateways.js';
import { attempt, type CheckedSettings, type Diagnosis } from './check.js';

export async function* checkRegister({ registry }: CheckedSettings): AsyncGenerator<Diagnosis, void, void> {
  const gateway = await openGateway(registry);
  try {
    const token = await attempt(
      'Register token',
      "Check the client id, that the key is registered on that client and has not expired, and that the client has the register's scope.",
      async () => {
        await gateway.checkCredentials?.();
        return 'issued';
      },
    );
    yield token;
    if (token.state !== 'ok') return yield { name: 'Register', state: 'skipped', text: 'it needs a token' };
    yield await attempt(
      'Register',
      'Check FREG_URL and FREG_PACKAGE, or PERSONTJENESTEN_URL and PERSONTJENESTEN_ACCESS, and that your organisation has been granted that access.',
      async () => {
        await gateway.checkConnection();
        return 'answers a call that concerns no person';
      },
    );
  } finally {
    gateway.close?.();
  }
}
