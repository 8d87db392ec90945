import { RussetError, UsageError } from '../../codec/errors.ts'
import type { Failure } from '../../world/failure.ts'
import type { RegionWorkers } from '../../world/workers.ts'
import type { Chores } from './chore-task.ts'

/** Calls one of the functions of `chore-task.ts` in a worker. */
export async function chore<Name extends keyof Chores>(
  workers: Pick<RegionWorkers, 'each'>,
  name: Name,
  ...args: Parameters<Chores[Name]>
): Promise<ReturnType<Chores[Name]>> {
  type Done = { value: ReturnType<Chores[Name]> }
  let result!: Done | (Failure & { isUsage?: boolean })
  await workers.each<unknown, Done>('app/worlds/chore-task.js', [{ name, args }], (given) => {
    result = given
  })
  if ('value' in result) return result.value
  throw new (result.isUsage ? UsageError : RussetError)(result.failure.code, result.failure.message)
}
