/** Names of the id column, the clearest first. Names in one pattern are equally good. */
const ID_NAMES = [
  /^samples?(ids?|identifiers?)$|^idsample$/,
  /^specimen(ids?|identifiers?)$|^(sample|specimen)(name|number|num|no|nr|code|barcode)$/,
  /^(samples?|specimens?|ids?|identifier|sid|(tube|lab)(id|number|no)|(tube)?barcode(id)?|accession(id|number|num|no|nr)?)$/,
];

/** Names of the risk column in the same way, without their unit. */
const RISK_NAMES = [
  /^(sample|individual|infection|estimated|predicted|prior|pretest)?risks?(probability|ofinfection)?$/,
  /^(infection|positive|estimated|predicted|prior|pretest)?prob(ability)?(ofinfection|positive)?$|^prevalence$/,
];

const PERCENT_UNIT = /(in|as)?(percent(age)?|pct)$|^(percent(age)?|pct)/;
const FRACTION_UNIT = /(0(to)?1|fraction|proportion|optional)$/;
const RISK_WORDS =
  /ris[kcq]|risiko|riesgo|rsik|riks|prob(?!e|lem)|preval|likel|chance|odds|^(p|pr|prev|prior|ppos(itive)?)$/;

const LONGEST_NAME = 80;

/** A name without its case, accents, spaces and punctuation. Units that are signs become words. */
export function nameKey(name: string): string {
  return name
    .slice(0, LONGEST_NAME)
    .normalize('NFKD')
    .toLowerCase()
    .replace('%', 'percent')
    .replace('‰', 'permille')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** How clearly a name means the id column: 0 not at all, up to CLEAREST_ID. */
export function idClarity(name: string): number {
  // "sample;id" is two names, read with the wrong delimiter.
  return /[,;\t|]/.test(name.slice(0, LONGEST_NAME)) ? 0 : clarity(ID_NAMES, nameKey(name));
}

export const CLEAREST_ID = ID_NAMES.length;

export function riskClarity(name: string): number {
  return clarity(RISK_NAMES, nameKey(name).replace(PERCENT_UNIT, '').replace(FRACTION_UNIT, ''));
}

export function namesPercent(name: string): boolean {
  return PERCENT_UNIT.test(nameKey(name));
}

export function hintsAtRisk(name: string): boolean {
  return RISK_WORDS.test(nameKey(name));
}

function clarity(patterns: RegExp[], key: string): number {
  const rank = patterns.findIndex((pattern) => pattern.test(key));
  return rank < 0 ? 0 : patterns.length - rank;
}
