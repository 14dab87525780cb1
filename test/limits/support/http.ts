import { request } from 'node:http';
import { text } from 'node:stream/consumers';

/**
 * A request with exactly these headers, which fetch would not allow, on a connection of its own. As many clients
 * do, it sends its whole body before it looks at the response.
 */
export async function send(url, { method = 'GET', headers = {}, body = undefined } = {}) {
  const outgoing = request(url, { method, headers, agent: false });
  const answered = new Promise((resolve, reject) => outgoing.on('response', resolve).on('error', reject));
  const [response] = await Promise.all([answered, new Promise((resolve) => outgoing.end(body, resolve))]);
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}

export const JSON_TYPE = { 'content-type': 'application/json' };

/** A valid body of exactly this many bytes. */
export const bodyOfLength = (length) => '{"query":"{ __typename }"}'.padEnd(length);
