// Runs a user's task on one region, in a worker.
import { codeOf, messageOf, RussetError } from '../../codec/errors.ts'
import type { Position } from '../../region/coordinates.ts'
import { type Failure, failureOf } from '../failure.ts'
import { refuseExit } from '../refuse-exit.ts'
import { ChunkAccess } from './chunk-access.ts'
import { Dimension } from './dimension.ts'
import type { ScanInput } from './scan.ts'
import { Session } from './session.ts'

/** What `Dimension.scan` calls for each region. The dimension is read-only, and the result is copied back. */
export type RegionTask<Result = unknown, Data = unknown> = (
  dimension: Dimension,
  region: Position,
  data: Data,
) => Result | Promise<Result>

const tasks = new Map<string, Promise<RegionTask>>()

export default async function scanRegion(input: ScanInput): Promise<{ result: unknown } | Failure> {
  const { source, region, url, data } = input
  const session = new Session(source.dir, { isWritable: false, maxOpenFiles: 8 })
  try {
    if (!tasks.has(url)) tasks.set(url, loadTask(url))
    const task = await tasks.get(url)!
    return {
      result: await task(new Dimension(source, session, new ChunkAccess(source, session)), region, data),
    }
  } catch (error) {
    return codeOf(error) ? failureOf(error) : { failure: { code: 'task-failed', message: messageOf(error) } }
  } finally {
    session.close()
  }
}

async function loadTask(url: string): Promise<RegionTask> {
  refuseExit()
  const loaded = /\.[cm]?ts$/.test(url) ? (await import('jiti')).createJiti(url).import(url) : import(url)
  const { default: task } = (await loaded) as { default?: unknown }
  if (typeof task === 'function') return task as RegionTask
  throw new RussetError('task-failed', `the default export of ${url} is not a function`)
}
