/** The tabs that GraphiQL opens with. Each takes its title from its operation's name. */
export const EXAMPLES = [
  `# 5% positive, 100 samples: which procedure,
# which pools, how many tests?
# Press Ctrl+Enter to run this.
#
# A server with a token needs, under Headers:
# { "Authorization": "Bearer your-token" }
query Compare {
  comparison(prevalence: 0.05, populationSize: 100) {
    best {
      procedure
    }
    designs {
      procedure
      expectedTests
      partition {
        count
        poolSize
      }
    }
    entropyBound
  }
}
`,
  `# Every prevalence by every population size.
query Grid {
  comparisonGrid(
    prevalenceRange: { from: 0.01, to: 0.1, count: 4 }
    populationSizes: [50, 500]
    procedures: [DORFMAN, OPTIMAL_NESTED]
  ) {
    columns {
      prevalence
      populationSize
      procedure
      expectedTests
    }
  }
}
`,
  `# The safest pool size for a prevalence of up
# to 10%, and what a plan for 2% costs at 8%.
query Uncertain {
  minimaxDesign(procedure: DORFMAN, upperBound: 0.1) {
    poolSize
    maxRegret
  }
  design(procedure: DORFMAN, prevalence: 0.02) {
    poolSize
    at(truePrevalence: 0.08) {
      testsPerSample
      regret
    }
  }
}
`,
  `# What to test next, given the results so far.
query Run {
  design(procedure: DORFMAN, prevalence: 0.05, populationSize: 10) {
    protocol(
      results: [
        { label: "1-5", outcome: NEGATIVE }
        { label: "6-10", outcome: POSITIVE }
      ]
    ) {
      pending {
        label
        samples
      }
      classifiedCount
      done
    }
  }
}
`,
  `# An assay that misses 5% of positives.
query Assay {
  hierarchicalDesign(
    prevalence: 0.01
    maxPoolSize: 20
    assay: { sensitivity: [0.95], specificity: [0.99] }
  ) {
    stages
    testsPerSample
    accuracy {
      sensitivity
      specificity
    }
    warnings {
      message
    }
  }
}
`,
  `# Pools for named samples. Those with no risk
# take the prevalence.
query Worklist {
  worklist(
    prevalence: 0.02
    samples: [
      { id: "A-01" }
      { id: "A-02", risk: 0.6 }
      { id: "A-03" }
      { id: "A-04", risk: 0.01 }
    ]
  ) {
    expectedTests
    pools {
      label
      sampleIds
    }
  }
}
`,
];
