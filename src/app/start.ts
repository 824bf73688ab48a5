import type { Gateway } from '../gateways/gateway.js';
import { createMonitor } from './monitor.js';
import { listen, metricsHandler, type Listener } from '../platform/http/server.js';
import { assemble } from './assemble.js';
import type { Service } from './service.js';
import type { Environment } from './settings/environment.js';
import { openGateway } from './gateways.js';
import { readSettings, readSettingsWithoutRegistry, type Settings } from './settings/settings.js';

export interface ServiceOptions {
  /** The settings, as `process.env` holds them. */
  readonly env: Environment;
  /** A gateway of your own, in place of `REGISTRY`. */
  readonly gateway?: Gateway;
  /** Gets the lines of the ordinary log. The default is standard output. */
  readonly log?: { write(line: string): void };
  /** For the sandbox. An audit log in which every token is from a mock goes on under a key that it does not know. */
  readonly adoptTestLog?: boolean;
}

export interface RunningService {
  /** Where it listens, which behind a proxy is not `PUBLIC_URL`. */
  readonly url: string;
  readonly metricsUrl?: string;
  readonly reload: Service['reload'];
  /** Finishes the requests under way, then closes everything. */
  stop(): Promise<void>;
}

/** Within the 30 seconds that orchestrators usually allow. */
const GRACE_MS = 25_000;

async function settingsAndGateway({
  env,
  gateway,
  adoptTestLog,
}: ServiceOptions): Promise<{ settings: Settings; gateway: Gateway }> {
  if (gateway) return { settings: { ...readSettingsWithoutRegistry(env), adoptTestLog }, gateway };
  const settings = readSettings(env);
  return { settings: { ...settings, adoptTestLog }, gateway: await openGateway(settings.registry) };
}

/** The service without a server. Rejects with a `SettingsError` that lists every wrong setting. */
export async function createService(options: ServiceOptions): Promise<Service> {
  const { settings, gateway } = await settingsAndGateway(options);
  return assemble(settings, createMonitor(settings.logLevel, options.log), gateway);
}

/** What `freg-fhir serve` runs. */
export async function startService(options: ServiceOptions): Promise<RunningService> {
  const { settings, gateway } = await settingsAndGateway(options);
  const monitor = createMonitor(settings.logLevel, options.log);
  const service = await assemble(settings, monitor, gateway);
  const listeners: Listener[] = [];

  async function stop(): Promise<void> {
    await Promise.all(listeners.map((listener) => listener.close(GRACE_MS)));
    await service.close();
    monitor.log.info('stopped');
  }

  try {
    const { host, port, metricsPort } = settings;
    const api = await listen(service.handler, host, port);
    listeners.push(api);
    if (metricsPort !== undefined)
      listeners.push(await listen(metricsHandler(monitor.metrics), host, metricsPort));
    const addresses = { url: api.url, metricsUrl: listeners[1] && `${listeners[1].url}/metrics` };
    monitor.log.info(addresses, 'listening');
    let stopping: Promise<void> | undefined;
    return { ...addresses, reload: service.reload, stop: () => (stopping ??= stop()) };
  } catch (error) {
    await stop();
    throw error;
  }
}
