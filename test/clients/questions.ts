// Fields to ask for, by the type that they return. Between them they vary every input.

const DESIGN = `id procedure prevalence populationSize maxPoolSize poolSize stages masterPool testsPerSample
  partition { poolSize count stages side } accuracy { sensitivity specificity } warnings { code message }
  assay { sensitivity specificity dilution { poolSize sensitivity } minSensitivity }
  at(truePrevalence: 0.02) { testsPerSample regret }`;

export const SELECTIONS = {
  Design: DESIGN,
  Comparison: `id prevalence populationSize maxPoolSize best { id } designs { ${DESIGN} }`,
  ComparisonGrid: `id prevalences populationSizes procedures warnings { code }
    rows { prevalence populationSize procedure poolSize testsPerSample isBest }
    columns(offset: 1, limit: 2) { testsPerSample }`,
};

const PROCEDURES = ['DORFMAN', 'MODIFIED_DORFMAN', 'STERRETT', 'OPTIMAL_NESTED', 'HIERARCHICAL', 'ARRAY'];

const SCENARIOS = [
  'prevalence: 0.05',
  'prevalence: 0.05000000000000001',
  'prevalence: 0.05, populationSize: 12',
  'prevalence: 0.05, maxPoolSize: 12',
  'prevalence: 0.05, populationSize: 12, maxPoolSize: 3',
  'prevalence: 0.05, populationSize: 3, maxPoolSize: 12',
  'prevalence: 0.05, populationSize: 1, maxPoolSize: 23',
];

const dilution = (poolSize, sensitivity) =>
  `dilution: [{ poolSize: 1, sensitivity: 0.99 }, { poolSize: ${poolSize}, sensitivity: ${sensitivity} }]`;

const ASSAYS = [
  'sensitivity: [0.9]',
  'specificity: [0.9]',
  'sensitivity: [0.9, 0.99]',
  'sensitivity: [0.99, 0.9]',
  'sensitivity: [0.9], specificity: [0.99]',
  'sensitivity: [0.9], minSensitivity: 0.85',
  dilution(10, 0.8),
  dilution(10, 0.7),
  dilution(20, 0.8),
].map((assay) => `assay: { ${assay} }`);

const LISTS = [
  '[DORFMAN]',
  '[STERRETT]',
  '[DORFMAN, STERRETT]',
  '[STERRETT, DORFMAN]',
  '[DORFMAN, DORFMAN]',
].map((list) => `procedures: ${list}`);

/** The field with each of the endings to its arguments. */
const each = (start, endings) => endings.map((ending) => `${start} ${ending})`);

/** No two of these have the same inputs. */
export const DIFFERENT = {
  Design: [
    ...PROCEDURES.flatMap((procedure) => each(`design(procedure: ${procedure}`, SCENARIOS)),
    // 5 is also the best size.
    ...each('design(procedure: DORFMAN, prevalence: 0.05', ['poolSize: 5', 'poolSize: 12', ...ASSAYS]),
    ...each('design(procedure: STERRETT, prevalence: 0.05', ['poolSize: 5', 'poolSize: 12']),
    ...each('hierarchicalDesign(prevalence: 0.05', [
      'maxStages: 2',
      'maxStages: 4',
      'stages: [[10]]',
      'stages: [[10], [5, 5]]',
      'stages: [[10], [4, 3, 3]]',
      'stages: [[10], [3, 3, 4]]',
      ...ASSAYS,
    ]),
    ...each('arrayDesign(prevalence: 0.05', [
      'side: 5',
      'side: 6',
      'masterPool: true',
      'side: 5, masterPool: true',
      ...ASSAYS,
    ]),
  ],
  Comparison: [
    ...each('comparison(', SCENARIOS),
    ...each('comparison(prevalence: 0.05', [...LISTS, ...ASSAYS]),
  ],
  ComparisonGrid: [
    ...each('comparisonGrid(', [
      'prevalences: [0.01]',
      'prevalences: [0.01, 0.01]',
      'prevalences: [0.01, 0.05]',
      'prevalences: [0.05, 0.01]',
      'prevalences: [0.01, 0.05000000000000001]',
      'prevalenceRange: { from: 0.01, to: 0.09, count: 3 }',
      'prevalenceRange: { from: 0.01, to: 0.09, count: 4 }',
      'prevalenceRange: { from: 0.01, to: 0.09, count: 3, scale: LOG }',
    ]),
    ...each('comparisonGrid(prevalences: [0.01, 0.05]', [
      'populationSizes: [12]',
      'populationSizes: [1, 2]',
      'populationSizes: [12, 30]',
      'populationSizes: [30, 12]',
      'populationSizes: [12, 30, 12]',
      'maxPoolSize: 12',
      'maxPoolSize: 4',
      ...LISTS,
      ...ASSAYS,
    ]),
  ],
};

const DEFAULTS = ['', 'maxPoolSize: null', 'assay: null', 'assay: {}', 'assay: { sensitivity: [1, 1] }'];
const USUAL = ['procedures: null', 'procedures: [DORFMAN, MODIFIED_DORFMAN, STERRETT, OPTIMAL_NESTED]'];

/** Each list spells the same inputs in several ways. */
export const EQUAL = {
  Design: [
    each('design(procedure: DORFMAN, prevalence: 0.05', [
      ...DEFAULTS,
      'populationSize: null',
      'poolSize: null',
    ]),
    each('design(procedure: STERRETT, populationSize: 9', ['prevalence: 0', 'prevalence: -0.0']),
    each('design(procedure: DORFMAN, prevalence: 0.05', [
      `assay: { ${dilution(10, 0.8)} }`,
      'assay: { dilution: [{ sensitivity: 0.8, poolSize: 10 }, { poolSize: 1, sensitivity: 0.99 }] }',
    ]),
    [
      'design(procedure: HIERARCHICAL, prevalence: 0.05)',
      'hierarchicalDesign(prevalence: 5e-2, maxStages: 3)',
    ],
    each('hierarchicalDesign(prevalence: 0.05, stages: [[10], [5, 5]]', ['', 'maxStages: 4']),
    ['design(procedure: ARRAY, prevalence: 0.05)', 'arrayDesign(prevalence: 0.05, masterPool: false)'],
    ['design(procedure: ARRAY, prevalence: 0.05, poolSize: 6)', 'arrayDesign(prevalence: 0.05, side: 6)'],
  ],
  Comparison: [each('comparison(prevalence: 0.05', [...DEFAULTS, ...USUAL])],
  ComparisonGrid: [
    each('comparisonGrid(prevalences: [0.01, 0.05]', [...DEFAULTS, ...USUAL]),
    each('comparisonGrid(populationSizes: [9]', ['prevalences: [0]', 'prevalences: [-0.0]']),
    each('comparisonGrid(', [
      'prevalences: [0.06, 0.07, 0.08]',
      'prevalenceRange: { from: 0.06, to: 0.08, count: 3 }',
    ]),
  ],
};
