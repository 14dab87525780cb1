import { Field, Float, ObjectType } from 'type-graphql';
import { JobStatusEnum, type JobStatus } from './enums.js';
import { Node } from './node.js';

@ObjectType({
  implements: Node,
  description: 'A grid that is computed in the background, and kept until it is deleted.',
})
export class GridJob {
  @Field(() => JobStatusEnum, { description: 'Where the job stands.' })
  status!: JobStatus;

  @Field(() => Float, { description: 'The share that is done, from 0 to 1.' })
  progress!: number;

  @Field(() => String, { nullable: true, description: 'Why the job FAILED. Null otherwise.' })
  error!: string | null;
}
