/** Part of every stored key. Raise it whenever a stored number would change, so that old entries are passed over. */
export const ENGINE_VERSION = 1;
