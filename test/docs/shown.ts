class ShownNumber {
  constructor(readonly text: string) {}

  /** Whether the value rounds to the digits shown. */
  matches(value) {
    const [, decimals = '', exponent = 0] = /^-?\d+(?:\.(\d+))?(?:e(.+))?$/i.exec(this.text);
    const unit = 10 ** (Number(exponent) - decimals.length);
    return typeof value === 'number' && Math.abs(value - Number(this.text)) <= unit * 0.500001;
  }
}

/** Parses an answer as a page shows it, keeping each number's digits. */
export function parseShown(json) {
  const marked = json.replace(/"(?:\\.|[^"\\])*"|(-?\d[\d.e+-]*)/gi, (token, number) =>
    number ? `{"$number":"${number}"}` : token,
  );
  return JSON.parse(marked, (_, value) => (value?.$number ? new ShownNumber(value.$number) : value));
}

/** Where the answer departs from what is shown. Keys may be left out of a page, but items of a list may not. */
export function differences(shown, actual, path = 'answer') {
  const differs = (text) => [`${path} is shown as ${text}, but is ${JSON.stringify(actual)}`];
  if (shown instanceof ShownNumber) return shown.matches(actual) ? [] : differs(shown.text);
  if (shown === null || typeof shown !== 'object')
    return shown === actual ? [] : differs(JSON.stringify(shown));
  if (Array.isArray(shown)) {
    if (!Array.isArray(actual) || actual.length !== shown.length) return differs(`a list of ${shown.length}`);
  } else if (actual?.constructor !== Object) {
    return differs('an object');
  }
  return Object.keys(shown).flatMap((key) => differences(shown[key], actual[key], `${path}.${key}`));
}
