import { ArgsType, Field, ID, Int } from 'type-graphql';

@ArgsType()
export class IdArgs {
  @Field(() => ID, { description: 'An id, exactly as Poolwise gave it.' })
  id!: string;
}

@ArgsType()
export class ListArgs {
  @Field(() => Int, { defaultValue: 0, description: 'How many entries to skip.' })
  offset!: number;

  @Field(() => Int, { defaultValue: 100, description: 'The most entries to give, up to 10,000.' })
  limit!: number;
}
