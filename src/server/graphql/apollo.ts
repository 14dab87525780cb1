import {
  ApolloServer,
  type ApolloServerPlugin,
  type GraphQLRequestContextWillSendResponse,
} from '@apollo/server';
import { unwrapResolverError } from '@apollo/server/errors';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import type { FastifyBaseLogger } from 'fastify';
import { visit, type DocumentNode, type GraphQLFormattedError, type Location } from 'graphql';
import { Refusal } from '../../engine/errors.js';
import { Reuse } from '../../planner/reuse.js';
import type { Context } from '../../resolvers/context.js';
import { executableSchema } from '../executable-schema.js';
import { INTERNAL_MESSAGE, RETRY_AFTER_SECONDS } from '../http-error.js';
import type { Metrics } from '../metrics.js';
import type { StreamedResponse } from './streamed-response.js';

export interface ServerContext extends Context {
  response: StreamedResponse;
  log: FastifyBaseLogger;
}

export async function startApollo(
  log: FastifyBaseLogger,
  metrics: Metrics,
): Promise<ApolloServer<ServerContext>> {
  const apollo = new ApolloServer<ServerContext>({
    schema: executableSchema(),
    logger: log,
    introspection: true,
    includeStacktraceInErrorResponses: false,
    allowBatchedHttpRequests: true,
    // The site guard does this job without asking a header of every GET.
    csrfPrevention: false,
    // A query sent by its hash would pass by the request's limits.
    persistedQueries: false,
    stopOnTerminationSignals: false,
    formatError,
    plugins: [
      responsePlugin(metrics),
      // These run for every field, or talk to the outside.
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  });
  await apollo.start();
  return apollo;
}

function formatError(formatted: GraphQLFormattedError, error: unknown): GraphQLFormattedError {
  const cause = unwrapResolverError(error);
  if (cause instanceof Refusal) return { ...formatted, extensions: { code: cause.code } };
  if (formatted.extensions?.code !== 'INTERNAL_SERVER_ERROR') return formatted;
  // A variable with a default may still be sent as null, which GraphQL finds only on reaching the argument.
  if (/^Argument "\w+" (of|has invalid)/.test(formatted.message))
    return { ...formatted, extensions: { code: 'BAD_USER_INPUT' } };
  if (formatted.message.startsWith('Schema is not configured'))
    return { ...formatted, extensions: { code: 'BAD_REQUEST' } };
  return { ...formatted, message: INTERNAL_MESSAGE };
}

function responsePlugin(metrics: Metrics): ApolloServerPlugin<ServerContext> {
  const listener = {
    didResolveOperation({ source, document }: { source: string; document: DocumentNode }): Promise<void> {
      if (source.length > MAX_LOCATED_LENGTH) dropLocations(document);
      return Promise.resolve();
    },
    willSendResponse(operation: GraphQLRequestContextWillSendResponse<ServerContext>): Promise<void> {
      finishResponse(operation, metrics);
      return Promise.resolve();
    },
  };
  return {
    requestDidStart({ contextValue }) {
      // Each entry of a batch has its own shallow copy of the context.
      contextValue.reuse = new Reuse();
      contextValue.streamed = [];
      return Promise.resolve(listener);
    },
  };
}

const MAX_LOCATED_LENGTH = 4000;

/** GraphQL finds each error's line by scanning the query, which is too slow for thousands of errors in a long one. */
function dropLocations(document: DocumentNode): void {
  visit(document, {
    Field: (field: { loc?: Location }) => void (field.loc = undefined),
    Argument: () => false,
  });
}

function finishResponse(
  operation: GraphQLRequestContextWillSendResponse<ServerContext>,
  metrics: Metrics,
): void {
  const { contextValue: context, response } = operation;
  if (response.body.kind !== 'single') return;
  const { halted } = context.request;
  if (halted) {
    response.body.singleResult = {
      errors: [{ message: halted.message, extensions: { code: halted.code } }],
      data: null,
    };
  }
  const result = response.body.singleResult;
  for (const field of context.streamed) context.response.mark(result.data, field);
  if (context.reuse.counts) {
    result.extensions = { reuse: context.reuse.counts };
    metrics.countReuse(context.reuse.counts);
  }
  let logged = false;
  result.errors?.forEach(({ extensions }, index) => {
    const code = String(extensions?.code);
    metrics.errors.inc({ code });
    if (code === 'OVERLOADED') response.http.headers.set('retry-after', String(RETRY_AFTER_SECONDS));
    if (code !== 'INTERNAL_SERVER_ERROR' || logged) return;
    context.log.error({ err: unwrapResolverError(operation.errors?.[index]) }, 'A field failed.');
    logged = true;
  });
}
