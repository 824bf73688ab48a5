// Sends the service's spans to an OTLP collector. docs/monitoring.md tells how to load it.
// It registers no automatic instrumentation, which would record URLs with names and identity numbers.
import process from 'node:process';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { detectResources, envDetector, resourceFromAttributes } from '@opentelemetry/resources';
import { BatchSpanProcessor, NodeTracerProvider } from '@opentelemetry/sdk-trace-node';

const provider = new NodeTracerProvider({
  resource: resourceFromAttributes({ 'service.name': 'freg-fhir' }).merge(
    detectResources({ detectors: [envDetector] }),
  ),
  spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter())],
});
provider.register();

// The last spans are sent after the service has stopped. A collector that is down must not make the stop fail.
process.once('beforeExit', () => provider.shutdown().catch(() => undefined));
