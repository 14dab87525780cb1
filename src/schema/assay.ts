import { Field, Float, InputType, Int, ObjectType } from 'type-graphql';
import { ABOUT } from './about.js';

@InputType({ description: "The assay's measured sensitivity at one pool size." })
export class DilutionPointInput {
  @Field(() => Int, { description: ABOUT.dilutionPoolSize })
  poolSize!: number;

  @Field(() => Float, { description: ABOUT.dilutionSensitivity })
  sensitivity!: number;
}

@InputType({
  description:
    'How often a single test errs. In each list, the last value is for any test of a single sample. Earlier values are for the pooled stages in order, and the last of those repeats. One value serves for all tests.',
})
export class AssayInput {
  @Field(() => [Float], { defaultValue: [1], description: ABOUT.testSensitivity })
  sensitivity!: number[];

  @Field(() => [Float], { defaultValue: [1], description: ABOUT.testSpecificity })
  specificity!: number[];

  @Field(() => [DilutionPointInput], {
    nullable: true,
    description:
      "The lab's measured sensitivity by pool size, in place of sensitivity. It must include size 1. Sizes between points are interpolated on a straight line, and no pool is larger than the last point.",
  })
  dilution?: DilutionPointInput[] | null;

  @Field(() => Float, {
    nullable: true,
    description:
      'Only designs that find each positive sample with at least this probability. Where there is none, the most sensitive design comes back with a warning.',
  })
  minSensitivity?: number | null;
}

@ObjectType({ description: "The assay's measured sensitivity at one pool size." })
export class DilutionPoint {
  @Field(() => Int, { description: ABOUT.dilutionPoolSize })
  poolSize!: number;

  @Field(() => Float, { description: ABOUT.dilutionSensitivity })
  sensitivity!: number;
}

@ObjectType({ description: 'The assay that a design was planned for, as AssayInput gave it.' })
export class Assay {
  @Field(() => [Float], { description: ABOUT.testSensitivity })
  sensitivity!: number[];

  @Field(() => [Float], { description: ABOUT.testSpecificity })
  specificity!: number[];

  @Field(() => [DilutionPoint], {
    nullable: true,
    description:
      'Sensitivity by pool size, smallest pool first. Where present, it takes the place of sensitivity.',
  })
  dilution!: DilutionPoint[] | null;

  @Field(() => Float, {
    nullable: true,
    description: 'The least probability asked for of finding each positive sample.',
  })
  minSensitivity!: number | null;
}

@ObjectType({
  description:
    'How often a whole procedure, retests and all, calls a sample correctly. A figure is null where it is undefined.',
})
export class Accuracy {
  @Field(() => Float, {
    nullable: true,
    description: 'The probability that a positive sample is called positive.',
  })
  sensitivity!: number | null;

  @Field(() => Float, {
    nullable: true,
    description: 'The probability that a negative sample is called negative.',
  })
  specificity!: number | null;

  @Field(() => Float, {
    nullable: true,
    description: 'The positive predictive value: the probability that a sample called positive is positive.',
  })
  ppv!: number | null;

  @Field(() => Float, {
    nullable: true,
    description: 'The negative predictive value: the probability that a sample called negative is negative.',
  })
  npv!: number | null;
}
