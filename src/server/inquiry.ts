import type { FastifyInstance } from 'fastify';
import type { Inquiry, Planner } from '../planner/planner.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** On the data routes: the request's budget, and its way to the planner. */
    inquiry: Inquiry;
  }
}

/** Gives each request a budget, which ends with its response or when its client goes. */
export function addInquiries(app: FastifyInstance, planner: Planner): void {
  app.decorateRequest('inquiry');
  app.addHook('onRequest', (request, reply, done) => {
    const inquiry = (request.inquiry = planner.begin());
    reply.raw.once('close', () => inquiry.request.end());
    // A client that stops reading would otherwise hold its response's memory for ever.
    reply.raw.setTimeout(STALLED_MS, () => reply.raw.headersSent && reply.raw.destroy());
    done();
  });
}

const STALLED_MS = 60_000;
