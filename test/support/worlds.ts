import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { afterAll } from 'vitest'
import { peel } from '../../src/peel/peel.ts'
import { RegionWorkers } from '../../src/world/workers.ts'
import { nbtBytes } from './nbt.ts'
import { regionFiles, storedChunks } from './regions.ts'
import { tempDir } from './temp.ts'

/** A terrain chunk as 1.21 saves it, for `regionFiles`. `ticks` is its InhabitedTime. */
export function chunk(x, z, ticks = 0, tags = {}) {
  const InhabitedTime = ticks === null ? undefined : BigInt(ticks)
  const head = {
    Status: 'minecraft:full',
    zPos: z,
    yPos: -4,
    structures: { starts: {} },
    InhabitedTime,
    xPos: x,
  }
  return { x, z, nbt: { ...head, sections: [{ Y: 0 }], DataVersion: 4189, ...tags } }
}

/** A terrain chunk as 1.16 saves it. */
export function oldChunk(x, z, ticks = 0, tags = {}) {
  const Level = {
    Status: 'full',
    zPos: z,
    InhabitedTime: BigInt(ticks),
    xPos: x,
    Entities: [],
    Structures: {},
    ...tags,
  }
  return { x, z, nbt: { Level, DataVersion: 2586 } }
}

export function entityChunk(x, z, Entities = [{ id: 'minecraft:cow' }]) {
  return { x, z, nbt: { Position: Int32Array.of(x, z), Entities, DataVersion: 4189 } }
}

export function poiChunk(x, z) {
  return { x, z, nbt: { Sections: { 4: { Records: [{ pos: Int32Array.of(x * 16, 64, z * 16) }] } } } }
}

/** Never-inhabited chunks along z, from one x to another. */
export function row(fromX, toX, z) {
  return Array.from({ length: toX - fromX + 1 }, (_, index) => chunk(fromX + index, z))
}

export function dat(root) {
  return gzipSync(nbtBytes(root))
}

export function levelDat(data = {}) {
  return dat({ Data: { DataVersion: 4189, ...data } })
}

/** One lived-in chunk far from all else, so that a world passes for played. */
export const HOME = chunk(5000, 5000, 9000)

/** A folder `world` with a `level.dat`, these overworld chunks, and more files by their path in the world. */
export function makeWorld(chunks, files = {}) {
  const all = { 'level.dat': levelDat(), ...regionFiles('region', chunks), ...files }
  return join(tempDir(inFolder('world', all)), 'world')
}

export function inFolder(folder, files) {
  return Object.fromEntries(Object.entries(files).map(([path, bytes]) => [`${folder}/${path}`, bytes]))
}

/** The positions in a store of a dimension, as `x,z` in order of x and z, without `HOME`. */
export function chunksAt(dir, store = 'region') {
  return [...storedChunks(join(dir, store)).keys()]
    .filter((at) => at !== '5000,5000')
    .map((at) => at.split(',').map(Number))
    .sort((a, b) => a[0] - b[0] || a[1] - b[1])
    .map(String)
}

export function positions(chunks) {
  return chunks.map(({ x, z }) => `${x},${z}`)
}

/** `peel` on threads that the tests of one file share. Takes one folder, or paths as `peel` does. */
export function sharedPeeler() {
  const workers = new RegionWorkers(2)
  afterAll(() => workers.close())
  const run = (paths, options = {}) =>
    peel(typeof paths === 'string' ? { dirs: [paths] } : paths, { workers, ...options })
  return Object.assign(run, { workers })
}
