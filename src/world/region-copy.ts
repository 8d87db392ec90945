import { existsSync, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { syncFolder } from '../codec/sync-folder.ts'
import { externalFileName, type Position, regionFileName } from '../region/coordinates.ts'
import { type Allocate, namesIn, readIfPresent } from '../region/region-folder.ts'
import { makeFolder } from './durable-files.ts'
import { swapFiles } from './file-swap.ts'
import { STORES, type Store } from './layout.ts'
import { changedFiles, type RegionPermit, type RegionStores, type StoreEdits } from './region-change.ts'
import { recoverSwaps } from './swap-recovery.ts'

/**
 * Writes a region, with the edits made, into another dimension folder and leaves its own alone. Returns by how
 * much the copy is smaller, or undefined if the other folder has this region's terrain already.
 */
export function copyRegion(
  permit: RegionPermit,
  targetDir: string,
  stores: RegionStores,
  edits: StoreEdits,
  allocate: Allocate,
): number | undefined {
  const { dir, region } = permit
  // Entities may be there without terrain: people copy a world but for `region`, and have that filled in.
  const missing = STORES.filter((store) => !existsSync(join(targetDir, store, regionFileName(region))))
  if (!missing.includes('region')) return undefined
  let bytesRemoved = 0
  const files = missing.flatMap((store) => {
    const changed = changedFiles(permit, store, stores[store], edits[store], allocate)
    for (const { before, after } of changed) bytesRemoved += before.length - (after?.length ?? 0)
    return fileNamesOf(dir, store, region, stores).flatMap((name) => {
      const edited = changed.find(({ path }) => basename(path) === name)
      const after = edited ? edited.after : readIfPresent(join(dir, store, name), allocate)
      return after?.length ? { path: join(targetDir, store, name), before: allocate(0), after } : []
    })
  })
  if (permit.isDryRun || files.length === 0) return bytesRemoved
  const folders = new Set(files.map(({ path }) => dirname(path)))
  for (const folder of folders) makeFolder(folder, statSync(dir))
  swapFiles(permit.swapId, files)
  for (const folder of folders) syncFolder(folder)
  return bytesRemoved
}

/** Completes or clears away what a killed run left, so that no region stays without its other files. */
export function recoverCopies(targetDir: string): void {
  recoverSwaps(targetDir, () => {})
}

function fileNamesOf(dir: string, store: Store, region: Position, stores: RegionStores): string[] {
  const image = stores[store]
  const externals = image.slots().filter((slot) => image.isExternal(slot))
  const stem = `r.${region.x}.${region.z}`
  const flags = `${stem}.oversized.nbt`
  const sidecars = existsSync(join(dir, store, flags))
    ? [flags, ...namesIn(join(dir, store)).filter((name) => name.startsWith(`${stem}_oversized_`))]
    : []
  return [regionFileName(region), ...externals.map((slot) => externalFileName(region, slot)), ...sidecars]
}
