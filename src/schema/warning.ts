import { Field, ObjectType } from 'type-graphql';

@ObjectType({ description: 'Something to check before acting on an answer.' })
export class Warning {
  @Field(() => String, {
    description:
      'A fixed name for programs to match, such as POOL_SIZE_CAPPED, SEARCH_EDGE, ZERO_PREVALENCE, MIN_SENSITIVITY_NOT_MET or NO_SAVING.',
  })
  code!: string;

  @Field(() => String, { description: 'What happened and what to do about it, for people.' })
  message!: string;
}
