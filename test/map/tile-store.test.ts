import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { findTarget } from '../../src/edit/target.ts'
import { fillCache } from '../../src/map/cache.ts'
import { TileStore } from '../../src/map/tile-store.ts'
import { flat, hueOf, pixelsOf, sharedPainter } from '../support/pictures.ts'
import { fileHashes, regionFiles } from '../support/regions.ts'
import { tempDir, writeFiles } from '../support/temp.ts'
import { makeWorld } from '../support/worlds.ts'

const { workers } = sharedPainter()
const ORIGIN = { x: 0, z: 0 }
const SEA = flat(1, 0, 'water', { ticks: 77 })

function storeOf(world, options = {}) {
  const drawn = []
  const store = new TileStore(findTarget(world), { workers, onDrawn: (_, at) => drawn.push(at), ...options })
  const hue = async (zoom = 1, look = {}) =>
    hueOf(pixelsOf(await store.tile(ORIGIN, zoom, look)).at(16 / zoom, 0))
  return { store, drawn, hue }
}

function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, name))
  return paths.filter((path) => statSync(path).isFile())
}

test('one drawing serves every zoom, every caller and later stores, and the world is not touched', async () => {
  const world = makeWorld([SEA])
  const before = fileHashes(world)
  const [first, later] = [storeOf(world), storeOf(world)]
  expect(await Promise.all([first.hue(1), first.hue(16)])).toEqual(['blue', 'blue'])
  expect(pixelsOf(await later.store.tile(ORIGIN, 4))).toMatchObject({ width: 128, height: 128 })
  expect([first.drawn, later.drawn]).toEqual([[ORIGIN], []])
  expect(await later.store.tile({ x: 1, z: 0 }, 1)).toBeUndefined()
  expect(fileHashes(world)).toEqual(before)
})

test('a tile is drawn again for a changed region, other options or a damaged file', async () => {
  const world = makeWorld([SEA])
  const { store, drawn, hue } = storeOf(world)
  await hue()
  writeFiles(world, regionFiles('region', [flat(1, 0, 'lava')]))
  expect([await hue(), await hue(1, { height: 0 })]).toEqual(['orange', 'black'])
  for (const path of filesIn(store.cache.folder)) writeFileSync(path, readFileSync(path).subarray(0, 60))
  expect([await hue(), drawn.length]).toEqual(['orange', 4])
})

test('a cache that cannot be written still gives tiles, but cannot be filled', async () => {
  const world = makeWorld([SEA])
  writeFileSync(join(dirname(world), '.russet'), 'a file')
  expect(await storeOf(world).hue()).toBe('blue')
  await expect(fillCache(findTarget(world), { workers })).rejects.toMatchObject({ code: 'cache-unwritable' })
})

test('the cache stays within its limit', async () => {
  const { store } = storeOf(makeWorld([SEA]), { maxBytes: 20_000 })
  for (const type of ['InhabitedTime', 'Timestamp', 'DataVersion', 'LastUpdate'])
    await store.values(ORIGIN, { type })
  const bytes = filesIn(store.cache.folder).reduce((sum, path) => sum + statSync(path).size, 0)
  expect(bytes).toBeGreaterThan(8192)
  expect(bytes).toBeLessThanOrEqual(20_000)
})

test('overlay values come by slot, fresh or cached', async () => {
  const { store } = storeOf(makeWorld([SEA]))
  const expected = new Float64Array(1024).fill(Number.NaN).with(1, 77)
  expect(await store.values(ORIGIN, { type: 'InhabitedTime' })).toEqual(expected)
  expect(await store.values(ORIGIN, { type: 'InhabitedTime' })).toEqual(expected)
})

test('overlay values follow a change to the points of interest alone', async () => {
  const world = makeWorld([SEA])
  const { store } = storeOf(world)
  for (const DataVersion of [3000, 4000]) {
    writeFiles(world, regionFiles('poi', [{ x: 1, z: 0, nbt: { DataVersion } }]))
    expect((await store.values(ORIGIN, { type: 'Path', data: 'poi/DataVersion' }))[1]).toBe(DataVersion)
  }
})

test('filling draws each region once, and writes a folder for each zoom', async () => {
  const target = findTarget(makeWorld([SEA, flat(-1, 0, 'lava')]))
  expect(await fillCache(target, { workers })).toMatchObject({ regions: 2, regionsDrawn: 2, chunks: 2 })
  const output = tempDir()
  expect(await fillCache(target, { workers, output })).toMatchObject({ regions: 2, regionsDrawn: 0 })
  expect(readdirSync(output).sort()).toEqual(['1', '16', '2', '32', '4', '8'])
  expect(hueOf(pixelsOf(join(output, '8', 'r.-1.0.png')).at(63, 0))).toBe('orange')
})
