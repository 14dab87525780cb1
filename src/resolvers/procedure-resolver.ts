import { Args, Query, Resolver } from 'type-graphql';
import { procedureNamed, PROCEDURES } from '../planner/designs.js';
import { Procedure, ProcedureArgs } from '../schema/procedure.js';

@Resolver()
export class ProcedureResolver {
  @Query(() => [Procedure], { description: 'Every procedure that Poolwise can plan.' })
  procedures(): readonly Procedure[] {
    return PROCEDURES;
  }

  @Query(() => Procedure, { description: 'One procedure, described.' })
  procedure(@Args(() => ProcedureArgs) { name }: ProcedureArgs): Procedure {
    return procedureNamed(name);
  }
}
