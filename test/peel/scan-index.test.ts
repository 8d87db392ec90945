import { existsSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { refreshIndex } from '../../src/peel/refresh.ts'
import { indexPathOf, readIndex, writeIndex } from '../../src/peel/scan-index.ts'
import { openWorld } from '../../src/world/layout.ts'
import { THIS_THREAD } from '../support/faults.ts'
import { peelHere as peel } from '../support/in-process.ts'
import { regionFiles } from '../support/regions.ts'
import { runIn, wrappedFolder } from '../support/russet-run.ts'
import { writeFiles } from '../support/temp.ts'
import { chunk, chunksAt, entityChunk, HOME, inFolder, makeWorld, row } from '../support/worlds.ts'

const pathOf = (world) => indexPathOf(openWorld(world), { dir: world })
const plain = (entry) => ({ ...entry, type: 3 })

/** A world with an index, made by a peel that was allowed to remove nothing. */
async function indexedWorld(chunks, files, options = {}) {
  const world = makeWorld([HOME, ...chunks], { ...files, 'chunks.protected': '*,*' })
  await peel(world, options)
  writeFiles(world, { 'chunks.protected': '' })
  expect((await readIndex(pathOf(world))).size).toBeGreaterThan(1)
  return world
}

/** Makes the index say that every chunk of region 0,0 has this counter. */
async function falsify(world, ticks) {
  const index = await readIndex(pathOf(world))
  const { chunks } = index.get('0.0')
  for (let at = 1; at < chunks.length; at += 3) chunks[at] = ticks
  await writeIndex(pathOf(world), openWorld(world), [...index.values()])
}

test('an unchanged region is not read again', async () => {
  const world = await indexedWorld([chunk(0, 0)])
  await falsify(world, 7)
  expect((await peel(world)).chunksRemoved).toBe(0)
})

test('an index that lies removes nothing, and is thrown away', async () => {
  const world = await indexedWorld([chunk(0, 0, 500), chunk(20, 0)])
  await falsify(world, 0)
  expect((await peel(world)).dimensions[0].errors[0].code).toBe('stale-index')
  expect(chunksAt(world)).toEqual(['0,0', '20,0'])
  await peel(world)
  expect(chunksAt(world)).toEqual(['0,0'])
})

test('a chunk inhabited since keeps its margin, though size, header and modification time are the same', async () => {
  const world = await indexedWorld([plain(chunk(31, 0)), ...row(32, 36, 0)])
  const path = join(world, 'region/r.0.0.mca')
  const { atime, mtime } = statSync(path)
  writeFiles(world, regionFiles('region', [plain(chunk(31, 0, 500))]))
  utimesSync(path, atime, mtime)
  await peel(world)
  expect(chunksAt(world)).toEqual(['31,0', '32,0', '33,0'])
})

test('a pet that has arrived since is seen', async () => {
  const world = await indexedWorld(row(0, 1, 0))
  writeFiles(world, regionFiles('entities', [entityChunk(1, 0, [{ Tame: true }])]))
  await peel(world)
  expect(chunksAt(world)).toEqual(['1,0'])
})

test('an index made by --exact does not stand in for one with entities and structures', async () => {
  const world = await indexedWorld(
    row(0, 1, 0),
    regionFiles('entities', [entityChunk(1, 0, [{ Tame: true }])]),
    { exact: true },
  )
  await peel(world)
  expect(chunksAt(world)).toEqual(['1,0'])
})

test('with any byte changed or missing, an index is whole or ignored', async () => {
  const path = pathOf(await indexedWorld([chunk(0, 0, 500), chunk(1, 0, null)]))
  const bytes = readFileSync(path)
  const whole = await readIndex(path)
  for (let at = 0; at < bytes.length; at++) {
    for (const damaged of [bytes.subarray(0, at), Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1)]) {
      writeFileSync(path, damaged)
      expect([whole, new Map()]).toContainEqual(await readIndex(path))
    }
  }
})

test('a refresh leaves out files that were just written, and takes them once they have settled', async () => {
  const world = makeWorld([HOME, chunk(0, 0)])
  const indexed = async () => {
    await refreshIndex({ dirs: [world] }, {}, THIS_THREAD)
    return (await readIndex(pathOf(world))).size
  }
  const changedAt = ['0.0', '156.156'].map((at) => statSync(join(world, `region/r.${at}.mca`)).ctimeMs)
  onTestFinished(() => void vi.useRealTimers())
  vi.setSystemTime(Math.min(...changedAt) + 1900)
  expect(await indexed()).toBe(0)
  vi.setSystemTime(Math.max(...changedAt) + 2100)
  expect(await indexed()).toBe(2)
  expect(existsSync(join(world, 'session.lock'))).toBe(false)
})

test('russet run builds the index while the server is up', async () => {
  const files = inFolder('world', regionFiles('region', [HOME, chunk(99, 99)]))
  const dir = wrappedFolder({ server: { args: ['--slow'] } }, files)
  const world = join(dir, 'world')
  const russet = runIn(dir)
  await russet.prints('Loading as process')
  await expect
    .poll(() => Date.now() - statSync(join(world, 'region/r.3.3.mca')).ctimeMs, { timeout: 30_000 })
    .toBeGreaterThan(2200)
  russet.type('ready')
  await expect.poll(async () => (await readIndex(pathOf(world))).size, { timeout: 30_000 }).toBe(2)
  expect(chunksAt(world)).toEqual(['99,99'])
  russet.type('russet restart now')
  await russet.prints('Removed 1 chunk')
  await russet.prints('Loading as process')
  russet.type('ready')
})
