// Clears up after swaps that were interrupted. A server may have run on the world since.
import { rmSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { syncFolder } from '../codec/sync-folder.ts'
import { externalFileName, regionOfFileName, slotOf } from '../region/coordinates.ts'
import { namesIn, readIfPresent, readRegion } from '../region/region-folder.ts'
import { RegionImage } from '../region/region-image.ts'
import { orFailure } from './failure.ts'
import {
  carryOut,
  discard,
  fingerprint,
  GONE,
  isUndecided,
  STAGED_NAME,
  type Step,
  swapFiles,
} from './file-swap.ts'
import { STORES, type Store } from './layout.ts'
import { changedFiles, readStores } from './region-change.ts'

interface LeftStep extends Step {
  store: Store
  index: number
  /** Fingerprints. */
  before: string
  after: string
}

/** Finishes or abandons each swap in a dimension's folder. `onAbandon` runs before the latter. */
export function recoverSwaps(dir: string, onAbandon: (swapId: string) => void): void {
  const overtaken: [string, LeftStep[]][] = []
  for (const [id, steps] of swapsIn(dir)) {
    if (steps[0]!.index === 0 && isUndecided(steps[0]!)) {
      onAbandon(id)
      discard(steps)
      continue
    }
    if (steps[0]!.index === 0) rmSync(steps.shift()!.stagedPath)
    // The files that are left belong together, so one that a server has saved into rules out them all.
    if (steps.every(isStillSafe)) for (const step of steps) finish(step)
    else overtaken.push([id, steps])
  }
  for (const [id, steps] of overtaken) {
    // Leftovers do little harm, so a full disk must not stop the run that would make room on it.
    for (const step of steps) orFailure(() => removeLeftovers(dir, `${id}-${step.index}`, step))
    discard(steps)
  }
}

function swapsIn(dir: string): Map<string, LeftStep[]> {
  const swaps = new Map<string, LeftStep[]>()
  const listed = orFailure(() => STORES.map((store) => ({ store, names: namesIn(join(dir, store)) })))
  // Nothing can be judged on a part of the files, and such a dimension must not hold up the others.
  if ('failure' in listed) return swaps
  for (const { store, names } of listed) {
    for (const name of names) {
      const [, target = '', id, index, before = '', after = ''] = STAGED_NAME.exec(name) ?? []
      if (id === undefined) continue
      const paths = { path: join(dir, store, target), stagedPath: join(dir, store, name) }
      const step = { ...paths, store, index: Number(index), before, after, isRemoval: after === GONE }
      swaps.set(id, [...(swaps.get(id) ?? []), step])
    }
  }
  for (const steps of swaps.values()) steps.sort((a, b) => a.index - b.index)
  return swaps
}

function isStillSafe({ path, stagedPath, before, after, isRemoval }: LeftStep): boolean {
  const current = readIfPresent(path)
  if (isRemoval) return !current || fingerprint(current) === before
  return fingerprint(current) === before && fingerprint(readIfPresent(stagedPath)) === after
}

function finish(step: Step): void {
  carryOut(step)
  syncFolder(dirname(step.path))
}

/** In place of a step that cannot be taken: removes what the steps before it have left without a purpose. */
function removeLeftovers(dir: string, id: string, { store, path, stagedPath }: LeftStep): void {
  const region = regionOfFileName(basename(path))
  if (!region) {
    const [x = 0, z = 0] = basename(path).split('.').slice(1, 3).map(Number)
    const image = readRegion(join(dir, store), { x: x >> 5, z: z >> 5 })
    if (!mayBeExternal(image, slotOf(x, z))) rmSync(path, { force: true })
    return
  }
  const stores = readStores(dir, region)
  const current = stores[store]
  const staged = new RegionImage(readIfPresent(stagedPath) ?? Buffer.alloc(0), () => Buffer.alloc(0))
  for (const slot of staged.slots()) {
    if (!staged.isExternal(slot) || mayBeExternal(current, slot)) continue
    rmSync(join(dir, store, externalFileName(region, slot)), { force: true })
  }
  const orphans = [...staged.slots(), ...current.slots()].filter(
    (slot) => staged.has(slot) !== current.has(slot) && !stores.region.has(slot),
  )
  const edits = new Map(orphans.map((slot) => [slot, null]))
  const files = STORES.flatMap((each) => changedFiles({ dir, region }, each, stores[each], edits))
  if (files.length > 0) swapFiles(id, files)
}

function mayBeExternal(image: RegionImage, slot: number): boolean {
  return image.has(slot) && (image.isExternal(slot) || image.damageAt(slot) !== undefined)
}
