import { composeServices } from '@apollo/composition';
import { ApolloGateway } from '@apollo/gateway';
import { parse, type DocumentNode } from 'graphql';
import { ask } from './ask.js';
import { serve, type Service } from './serve.js';

/** One API over the subgraphs, given by name and address. Their schemas are composed here. */
export async function startGateway(subgraphs: Record<string, string>): Promise<Service> {
  const services = await Promise.all(Object.entries(subgraphs).map(([name, url]) => readSchema(name, url)));
  const { supergraphSdl, errors } = composeServices(services);
  if (errors) throw new AggregateError(errors, 'The subgraphs do not compose.');
  // Otherwise the gateway probes for cloud hosts and reports to Apollo. It has no option for this.
  process.env.APOLLO_TELEMETRY_DISABLED = 'true';
  return serve({ gateway: new ApolloGateway({ supergraphSdl }) });
}

async function readSchema(
  name: string,
  url: string,
): Promise<{ name: string; url: string; typeDefs: DocumentNode }> {
  const { data, errors } = await ask<{ _service: { sdl: string } }>(url, '{ _service { sdl } }');
  if (!data) throw new Error(`${name} gave no schema: ${errors?.[0].message}`);
  return { name, url, typeDefs: parse(data._service.sdl) };
}
