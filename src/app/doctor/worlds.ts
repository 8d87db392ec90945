// What would keep the server from its worlds, or the peel from its work.
import { accessSync, constants, existsSync, statfsSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { codeOf, messageOf } from '../../codec/errors.ts'
import { formatBytes } from '../../codec/wording.ts'
import { doubtsAboutCounter } from '../../peel/counter-trust.ts'
import { readLandmarks } from '../../peel/landmarks.ts'
import { findTargets, type Target } from '../../peel/targets.ts'
import { doubtAboutPlaces } from '../../server/moving-options.ts'
import { locate, refuseForeignDimension, type World } from '../../world/layout.ts'
import { lockWorlds } from '../../world/lock.ts'
import type { Config } from '../config/load.ts'
import { ok, problem, problemsOf, type Verdict, warning, withRemedy } from './finding.ts'

const LEAST_FREE_BYTES = 100 * 2 ** 20
const AMPLE_FREE_BYTES = 2 ** 30
const AND_PROTECT =
  'and protect what was built meanwhile before you peel; or leave the dimension out under peel.dimensions'
const MOVE_BY_SETTINGS =
  'do without that option: level-name in server.properties and world-container in bukkit.yml move worlds too'
const OR_NO_PEEL = 'mend that, or leave it out under peel.dimensions'

/** None before the server's first start. */
function worldsOf({ server }: Config): World[] {
  try {
    return locate(server.dir).worlds
  } catch {
    // `checkWorlds` gives the reason.
    return []
  }
}

export function* checkWorlds(config: Config, isRunning: boolean): Generator<Verdict> {
  const { server, peel } = config
  const doubt = doubtAboutPlaces(server)
  if (doubt && peel.enabled) return yield problem(`Nothing is peeled, as ${doubt}`, MOVE_BY_SETTINGS)
  if (doubt) return yield warning(`The map may show the wrong world, as ${doubt}`, MOVE_BY_SETTINGS)
  try {
    const { worlds } = locate(server.dir)
    if (!isRunning) lockWorlds(worlds, 'read')()
  } catch (error) {
    if (codeOf(error) !== 'no-world') yield* problemsOf(error, "check the server's folder")
    if (codeOf(error) === 'no-world') {
      const remedy = 'the first start makes a world; if there should be one, check server.dir and level-name'
      yield warning(withRemedy(messageOf(error), '')[0], remedy)
    }
    if (codeOf(error) !== 'world-locked') return
  }
  if (!peel.enabled) return yield ok('Nothing is peeled, as peel.enabled is false')
  const { targets, warnings } = findTargets({ dirs: [server.dir] }, peel)
  for (const text of warnings) yield warning(text, 'check peel.dimensions')
  for (const target of targets) yield* checkTarget(target, peel)
}

function checkTarget(target: Target, { exact, trustCounter }: Config['peel']): Verdict[] {
  const { world, dimension, skipReason } = target
  const name = `${world.name}, ${dimension.id}`
  if (skipReason) return [ok(`${name} is not peeled: ${skipReason}`)]
  try {
    refuseForeignDimension(dimension)
    readLandmarks(target, new Map())
    const [verdict, outcome] =
      exact || trustCounter ? [warning, 'is peeled, and builds may be lost'] : [problem, 'cannot be peeled']
    const doubts = doubtsAboutCounter(world, dimension)
    if (doubts.length === 0) return [ok(`${name} is peeled, and no setting freezes its InhabitedTime`)]
    return doubts.map(({ cause, mend }) => verdict(`${name} ${outcome}: ${cause}`, `${mend}, ${AND_PROTECT}`))
  } catch (error) {
    return problemsOf(error, OR_NO_PEEL)
  }
}

export function* checkDisks(config: Config): Generator<Verdict> {
  const { server, stateDir } = config
  const own = server.address ? [] : [server.dir, ...worldsOf(config).map(({ root }) => root)]
  const disks = new Set<number>()
  for (const folder of new Set([...own, stateDir].map(nearestFolder))) {
    try {
      accessSync(folder, constants.W_OK)
    } catch {
      yield problem(`${folder} cannot be written to`, 'run Russet as its owner, or give it to this user')
    }
    const { dev } = statSync(folder)
    if (!disks.has(dev)) yield spaceAt(folder)
    disks.add(dev)
  }
}

function spaceAt(folder: string): Verdict {
  const { bavail, bsize } = statfsSync(folder)
  const free = bavail * bsize
  const message = `${formatBytes(free)} free on the disk of ${folder}`
  if (free >= AMPLE_FREE_BYTES) return ok(message)
  const remedy =
    'make room, since a server that cannot save loses chunks; a peel with peel.undoExpiry at 0 frees space at once'
  return (free < LEAST_FREE_BYTES ? problem : warning)(`Only ${message}`, remedy)
}

function nearestFolder(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestFolder(dirname(path))
}
