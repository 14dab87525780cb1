import { checkLimit, type Limits } from '../../planner/limits.js';

/** No input nests half as deep, and GraphQL recurses on it. */
const MAX_DEPTH = 20;

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');

/**
 * Refuses a body that is too intricate, before it is parsed. Within the limit on bytes, millions of empty objects
 * would take seconds and most of the heap. The room is twice that of the longest list that any field takes.
 */
export function checkJsonSize(body: Buffer, limits: Limits): void {
  let values = 0;
  let objects = 0;
  let depth = 0;
  let deepest = 0;
  for (let at = 0; at < body.length; at++) {
    const byte = body[at];
    if (byte === QUOTE) {
      while (++at < body.length && body[at] !== QUOTE) if (body[at] === BACKSLASH) at++;
    } else if (byte === COMMA) {
      values++;
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      objects++;
      deepest = Math.max(deepest, ++depth);
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      depth--;
    }
  }
  const maxObjects = 2 * Math.max(150_000, limits.maxWorklistSamples, limits.maxScenarios);
  const maxValues = 2 * Math.max(1_000_000, limits.maxGridRows, maxObjects);
  const remedy = 'Send less at once.';
  checkLimit("The depth of the request's JSON", deepest, MAX_DEPTH, 'Flatten its variables.');
  checkLimit('The number of objects and lists in the body', objects, maxObjects, remedy);
  checkLimit('The number of values in the body', values, maxValues, remedy);
}
