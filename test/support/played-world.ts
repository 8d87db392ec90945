// A world with every kind of file that a change touches, and what a server and Russet do to it.
import { createHash } from 'node:crypto'
import {
  closeSync,
  constants,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { deflateSync } from 'node:zlib'
import { expect } from 'vitest'
import { peel } from '../../src/peel/peel.ts'
import { slotOf } from '../../src/region/coordinates.ts'
import { openWorld } from '../../src/world/layout.ts'
import { changeRegion, readStores } from '../../src/world/region-change.ts'
import { DEFAULT_UNDO_EXPIRY, Transaction } from '../../src/world/transaction.ts'
import { undoLastChange } from '../../src/world/undo.ts'
import { THIS_THREAD } from './faults.ts'
import { nbtBytes } from './nbt.ts'
import { chunkHashes, regionFiles } from './regions.ts'
import { chunk, entityChunk, makeWorld, poiChunk } from './worlds.ts'

const STORES = ['region', 'entities', 'poi']

export const external = (saved) => ({ ...saved, external: true })

/** Chunks 0,0 and 1,0 are inhabited. A peel removes 2,0 and 3,0 from their region, and the next region whole. */
export function playedWorld(files = {}) {
  return makeWorld(
    [chunk(0, 0, 900), external(chunk(1, 0, 5)), chunk(2, 0), external(chunk(3, 0)), chunk(32, 0)],
    {
      ...regionFiles('entities', [entityChunk(0, 0), external(entityChunk(2, 0)), entityChunk(32, 0)]),
      ...regionFiles('poi', [poiChunk(3, 0)]),
      'session.lock': '☃',
      ...files,
    },
  )
}

/** A chunk of about this many bytes that do not compress. */
export function bulkyChunk(x, z, ticks, bytes) {
  const noise = createHash('shake128', { outputLength: bytes }).update(`${x},${z}`).digest()
  const plain = nbtBytes(chunk(x, z, ticks, { noise: new Uint8Array() }).nbt)
  plain.writeInt32BE(bytes, plain.length - 5)
  return {
    x,
    z,
    payload: deflateSync(Buffer.concat([plain.subarray(0, -1), noise, Buffer.of(0)]), { level: 0 }),
  }
}

/** Saves chunks, given by store, as the game does: into the file that is there, at its end. */
export function serverSaves(dir, chunksByStore) {
  for (const [store, chunks] of Object.entries(chunksByStore)) {
    mkdirSync(join(dir, store), { recursive: true })
    for (const saved of chunks) {
      rmSync(join(dir, store, `c.${saved.x}.${saved.z}.mcc`), { force: true })
      for (const [path, bytes] of Object.entries(
        regionFiles(store, [{ savedAt: 1_800_000_000, ...saved }]),
      )) {
        if (path.endsWith('.mcc')) writeFileSync(join(dir, path), bytes)
        else append(join(dir, path), bytes, slotOf(saved.x, saved.z) * 4)
      }
    }
  }
}

/** Changes the overworld's region 0,0 as an editing command would. `{ x, z }` alone removes a chunk. */
export function put(dir, chunksByStore) {
  const world = openWorld(dir)
  const stored = ({ nbt, payload = nbt && deflateSync(nbtBytes(nbt)), external = false }) =>
    payload ? { compression: 2, payload, isExternal: external, timestamp: 1_700_000_000 } : null
  const editsOf = (chunks) => new Map(chunks.map((each) => [slotOf(each.x, each.z), stored(each)]))
  const edits = Object.fromEntries(Object.entries(chunksByStore).map(([store, all]) => [store, editsOf(all)]))
  const transaction = new Transaction([world], { description: 'put', undoExpiry: DEFAULT_UNDO_EXPIRY })
  try {
    const permit = transaction.permit(world, world.dimensions[0], { x: 0, z: 0 })
    return changeRegion(permit, readStores(dir, permit.region), edits, Buffer.allocUnsafe)
  } finally {
    transaction.end()
  }
}

/** Peels with no guards, and expects no error. */
export async function peeled(dir, options = {}) {
  const { dimensions } = await peel({ dirs: [dir] }, { exact: true, workers: THIS_THREAD, ...options })
  expect(dimensions.flatMap(({ errors }) => errors)).toEqual([])
  return dir
}

export function undo(dir, options = {}) {
  return undoLastChange(dir, { workers: THIS_THREAD, ...options })
}

/** Undoes all changes, of which there are two at most, and expects nothing to be left of them. */
export async function undone(world) {
  for (let turn = 0; turn < 2 && Object.keys(undoFiles(world)).length > 0; turn++) {
    expect(await undo(world)).toMatchObject({ errors: [], leftAlone: [] })
  }
  expect(undoFiles(world)).toEqual({})
  return world
}

/** By `store x,z`, a hash of each chunk of a dimension. */
export function allChunks(dir) {
  const inStore = (store) =>
    Object.entries(chunkHashes(join(dir, store))).map(([at, hash]) => [`${store} ${at}`, hash])
  return Object.fromEntries(STORES.flatMap(inStore))
}

/** What counts where the bytes of the files may differ: the chunks, and that no file is missing or left over. */
export function contentsOf(dir) {
  const namesIn = (store) => (existsSync(join(dir, store)) ? readdirSync(join(dir, store)).sort() : [])
  return { chunks: allChunks(dir), files: STORES.map(namesIn) }
}

/** The sizes of the files of a world's undo data, by their path. */
export function undoFiles(world) {
  const state = join(dirname(world), '.russet')
  const paths = existsSync(state) ? readdirSync(state, { recursive: true }).sort() : []
  const files = paths
    .map((path) => join(state, path))
    .filter((path) => /\bundo\b/.test(path) && statSync(path).isFile())
  return Object.fromEntries(files.map((path) => [path, statSync(path).size]))
}

function append(path, single, at) {
  const file = openSync(path, constants.O_RDWR | constants.O_CREAT)
  const sector = Math.max(Math.ceil(fstatSync(file).size / 4096), 2)
  single.writeUIntBE(sector, at, 3)
  writeSync(file, single, 8192, single.length - 8192, sector * 4096)
  for (const field of [at, 4096 + at]) writeSync(file, single, field, 4, field)
  closeSync(file)
}
