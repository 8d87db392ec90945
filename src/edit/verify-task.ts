// Checks one region's files in all three stores. It runs in a worker.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { RussetError } from '../codec/errors.ts'
import { readyBytes } from '../codec/lazy-bytes.ts'
import { NbtScanner } from '../nbt/scan.ts'
import { childOf, numberIn, type Tag, valueIn } from '../nbt/tags.ts'
import { decompress } from '../region/compression.ts'
import { chunkAt, externalFileName, type Position, regionFileName } from '../region/coordinates.ts'
import { HEADER_BYTES, type RegionImage } from '../region/region-image.ts'
import { type Failure, orFailure } from '../world/failure.ts'
import { STORES, type Store } from '../world/layout.ts'
import { readStores } from '../world/region-change.ts'
import { withScratchMemory } from '../world/scratch-memory.ts'
import type { SurveyTask } from './survey.ts'

export interface VerifyTask extends SurveyTask {
  /** The slots that have a `.mcc` file. */
  externals: Record<Store, number[]>
}

export type DamageKind = 'bad-header' | 'bad-chunk' | 'missing-mcc' | 'overlap' | 'misplaced'
export type OrphanKind = 'orphaned-chunk' | 'orphaned-mcc'

/** `x` and `z` are those of the chunk, unless it is about a whole file. */
export interface Finding<Kind> extends Partial<Position> {
  kind: Kind
  /** From the dimension's folder, such as `poi/r.0.-1.mca`. */
  file: string
  reason: string
}

export interface RegionVerified {
  chunks: number
  damage: Finding<DamageKind>[]
  orphans: Finding<OrphanKind>[]
}

type Fault = Pick<Finding<DamageKind>, 'kind' | 'reason'>

const PLACE = { xPos: true, zPos: true } as const
const SCANNERS: Record<Store, NbtScanner> = {
  region: new NbtScanner({ ...PLACE, Level: PLACE }),
  entities: new NbtScanner({ Position: true }),
  poi: new NbtScanner({ Sections: { '*': { Records: { pos: true } } } }),
}

export default function verifyRegion(task: VerifyTask): RegionVerified | Failure {
  return orFailure(() =>
    withScratchMemory((allocate) => {
      const stores = readStores(task.dir, task.region, allocate)
      return {
        chunks: STORES.reduce((sum, store) => sum + stores[store].slots().length, 0),
        damage: STORES.flatMap((store) => damageIn(task, store, stores[store])),
        orphans: STORES.flatMap((store) => orphansIn(task, store, stores[store], stores.region)),
      }
    }),
  )
}

function damageIn(task: VerifyTask, store: Store, image: RegionImage): Finding<DamageKind>[] {
  const file = `${store}/${regionFileName(task.region)}`
  const { length } = image.bytes
  const found: Finding<DamageKind>[] = []
  if (length > 0 && length < HEADER_BYTES)
    found.push({ kind: 'bad-header', file, reason: `the file ends after ${length} bytes, within its header` })
  const sharers = sharersIn(image)
  for (const slot of image.slots()) {
    const at = chunkAt(task.region, slot)
    const fault = faultOf(task, store, image, slot)
    if (fault) found.push({ ...fault, file, ...at })
    if (!sharers.has(slot)) continue
    const { x, z } = chunkAt(task.region, sharers.get(slot)!)
    found.push({ kind: 'overlap', file, ...at, reason: `it shares its sectors with chunk ${x},${z}` })
  }
  return found
}

/** Sectors that a count only claims matter too: the game takes them for free when it moves that chunk. */
function sharersIn(image: RegionImage): Map<number, number> {
  const sharers = new Map<number, number>()
  const owners = new Int16Array(image.sectorCount).fill(-1)
  for (const slot of image.slots().filter((slot) => !image.damageAt(slot))) {
    for (let sector = image.firstSector(slot), end = image.endSector(slot); sector < end; sector++) {
      const owner = owners[sector]!
      if (owner !== -1) sharers.set(slot, owner).set(owner, slot)
      owners[sector] = slot
    }
  }
  return sharers
}

function faultOf(
  { dir, region }: VerifyTask,
  store: Store,
  image: RegionImage,
  slot: number,
): Fault | undefined {
  const damage = image.damageAt(slot)
  if (damage) return { kind: 'bad-header', reason: damage }
  try {
    const root = SCANNERS[store].scan(readyBytes(decompress(image.chunk(slot)!)))
    const { x, z } = chunkAt(region, slot)
    const stray = placesIn(root, store).find((place) => place.x !== x || place.z !== z)
    if (!stray) return undefined
    const isKnown = stray.x !== undefined && stray.z !== undefined
    const reason = isKnown ? `its data belongs to chunk ${stray.x},${stray.z}` : 'its data has no position'
    return { kind: 'misplaced', reason }
  } catch (error) {
    if (!(error instanceof RussetError)) throw error
    const isMissing = image.isExternal(slot) && !existsSync(join(dir, store, externalFileName(region, slot)))
    return { kind: isMissing ? 'missing-mcc' : 'bad-chunk', reason: error.message }
  }
}

/** The chunks that the data says it is in. Points of interest say it only each for itself. */
function placesIn(root: Tag, store: Store): Record<keyof Position, number | undefined>[] {
  if (store === 'region') {
    const body = childOf(root, 'xPos') ? root : childOf(root, 'Level')
    return [{ x: numberIn(body, 'xPos'), z: numberIn(body, 'zPos') }]
  }
  if (store === 'entities') {
    const [x, z] = valueIn(root, 'Position', 'intArray') ?? []
    return [{ x, z }]
  }
  return [...(valueIn(root, 'Sections', 'compound')?.values() ?? [])]
    .flatMap((section) => valueIn(section, 'Records', 'list') ?? [])
    .flatMap((record) => {
      const pos = valueIn(record, 'pos', 'intArray')
      return pos?.length === 3 ? { x: pos[0]! >> 4, z: pos[2]! >> 4 } : []
    })
}

function orphansIn(
  { region, externals }: VerifyTask,
  store: Store,
  image: RegionImage,
  terrain: RegionImage,
): Finding<OrphanKind>[] {
  const finding = (kind: OrphanKind, name: string, slot: number, reason: string) => ({
    kind,
    file: `${store}/${name}`,
    ...chunkAt(region, slot),
    reason,
  })
  // The file of a damaged slot may be all that is left of its chunk, so nobody is told that it is unused.
  const isUnused = (slot: number) => !image.has(slot) || !(image.isExternal(slot) || image.damageAt(slot))
  return [
    ...image
      .slots()
      .filter((slot) => !terrain.has(slot))
      .map((slot) => finding('orphaned-chunk', regionFileName(region), slot, 'it has no terrain')),
    ...externals[store]
      .filter(isUnused)
      .map((slot) => finding('orphaned-mcc', externalFileName(region, slot), slot, 'no region refers to it')),
  ]
}
