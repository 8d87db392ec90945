import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { deleteChunks } from '../../src/edit/delete.ts'
import { exportChunks } from '../../src/edit/export.ts'
import { parseSelection } from '../../src/edit/selection-csv.ts'
import { findTarget, folderOfStores } from '../../src/edit/target.ts'
import { lockWorlds } from '../../src/world/lock.ts'
import { undoLastChange } from '../../src/world/undo.ts'
import { russet } from '../support/cli.ts'
import { THIS_THREAD } from '../support/faults.ts'
import { chunkHashes, fileHashes, regionFiles } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'
import {
  chunk,
  chunksAt,
  entityChunk,
  levelDat,
  makeWorld,
  oldChunk,
  poiChunk,
  row,
} from '../support/worlds.ts'

const STORES = ['region', 'entities', 'poi']
const workers = THIS_THREAD
const remove = (world, choice, options) => deleteChunks(findTarget(world), choice, { workers, ...options })
const copy = (world, choice, to, options) =>
  exportChunks(findTarget(world), choice, to, { workers, ...options })

function world(files = {}) {
  const chunks = [chunk(-1, 0, 0), { ...chunk(0, 0, 0), external: true }, chunk(1, 0, 500), chunk(2, 0, null)]
  return makeWorld(chunks, {
    ...regionFiles('entities', [entityChunk(0, 0), entityChunk(1, 0)]),
    ...regionFiles('poi', [poiChunk(0, 0), poiChunk(1, 0)]),
    ...files,
  })
}

test('delete clears all three stores, counts what it cannot judge, and can be undone', async () => {
  const dir = world()
  const before = fileHashes(dir)
  const choice = { query: 'InhabitedTime != 500' }
  const dry = await remove(dir, choice, { dryRun: true })
  expect(fileHashes(dir)).toEqual(before)
  const report = await remove(dir, choice)
  expect(report).toMatchObject({ chunks: 2, chunksLeftAlone: 1, bytesRemoved: dry.bytesRemoved })
  expect(STORES.map((store) => chunksAt(dir, store))).toEqual([['1,0', '2,0'], ['1,0'], ['1,0']])
  expect(existsSync(join(dir, 'region/c.0.0.mcc'))).toBe(false)
  await undoLastChange(dir, { workers })
  expect(fileHashes(dir)).toEqual(before)
})

test('a query and a selection must both hold, and one of them must be given', async () => {
  const dir = world()
  await expect(remove(dir, {})).rejects.toMatchObject({ code: 'no-choice' })
  await expect(remove(dir, { query: '' })).rejects.toMatchObject({ code: 'bad-query' })
  await remove(dir, { query: 'xPos < 1', selection: parseSelection('inverted\n-1;0', '') })
  expect(chunksAt(dir)).toEqual(['-1,0', '1,0', '2,0'])
})

test('a damaged chunk can be deleted by its place, and comes back as it was', async () => {
  const dir = makeWorld([chunk(0, 0), { x: 1, z: 0, payload: Buffer.from('junk') }])
  const before = fileHashes(dir)
  await remove(dir, { query: 'xPos = 1' })
  expect(chunksAt(dir)).toEqual(['0,0'])
  await undoLastChange(dir, { workers })
  expect(fileHashes(dir)).toEqual(before)
})

test('protected chunks are spared unless told otherwise, and those with a sidecar always', async () => {
  const dir = world({
    'chunks.protected': '-5~0,*',
    'region/r.0.0.oversized.nbt': Buffer.alloc(1024).fill(1, 2, 3),
  })
  expect(await remove(dir, { query: 'zPos = 0' })).toMatchObject({
    chunks: 1,
    chunksProtected: 2,
    chunksLeftAlone: 1,
  })
  await remove(dir, { query: 'zPos = 0' }, { ignoreProtected: true })
  expect(chunksAt(dir)).toEqual(['2,0'])
})

test('deleting the border does not move it', async () => {
  const dir = makeWorld([-1, 0, 1].flatMap((z) => row(-1, 1, z)))
  await remove(dir, { query: 'Border > 0' })
  expect(chunksAt(dir)).toEqual(['0,0'])
})

test('a world in use is refused, as the one to change and as the one to copy from', async () => {
  const dir = world()
  const unlock = lockWorlds([findTarget(dir).world], 'write')
  await expect(remove(dir, { query: 'zPos = 0' })).rejects.toMatchObject({ code: 'world-locked' })
  await expect(copy(dir, {}, makeWorld([chunk(9, 9)]))).rejects.toMatchObject({ code: 'world-locked' })
  unlock()
})

test('export to a new folder gives the same bytes and times', async () => {
  const dir = world()
  const [before, out] = [fileHashes(dir), join(tempDir(), 'new/out')]
  expect(await copy(dir, {}, out, { dryRun: true })).toMatchObject({ chunks: 4 })
  expect(existsSync(dirname(out))).toBe(false)
  await copy(dir, { query: 'xPos = 0' }, out)
  expect(STORES.map((store) => chunksAt(out, store))).toEqual([['0,0'], ['0,0'], ['0,0']])
  await copy(dir, { query: 'xPos != 0' }, out)
  for (const store of STORES) expect(chunkHashes(join(out, store))).toEqual(chunkHashes(join(dir, store)))
  expect(fileHashes(dir)).toEqual(before)
  await expect(copy(dir, {}, dir)).rejects.toMatchObject({ code: 'bad-output' })
})

test('export into a world replaces only when told to, and can be undone', async () => {
  const dir = world()
  const out = makeWorld([chunk(2, 0, 77), chunk(9, 0)], regionFiles('entities', [entityChunk(2, 0)]))
  const before = fileHashes(out)
  expect(await copy(dir, {}, out, { dryRun: true })).toMatchObject({ chunks: 3, problems: [{ x: 2, z: 0 }] })
  await copy(dir, {}, out, { overwrite: true })
  expect(chunkHashes(join(out, 'region'))).toMatchObject(chunkHashes(join(dir, 'region')))
  expect([chunksAt(out).length, chunksAt(out, 'entities')]).toEqual([5, ['0,0', '1,0']])
  await undoLastChange(out, { workers })
  expect(fileHashes(out)).toEqual(before)
})

test('export into an older world is refused before anything changes', async () => {
  const dir = makeWorld([oldChunk(0, 0), chunk(40, 0)])
  const out = makeWorld([oldChunk(5, 5)], { 'level.dat': levelDat({ DataVersion: 2586 }) })
  await expect(copy(dir, {}, out)).rejects.toMatchObject({ code: 'newer-chunks' })
  expect(chunksAt(out)).toEqual(['5,5'])
  expect(await copy(dir, { query: 'xPos = 0' }, out)).toMatchObject({ chunks: 1 })
})

test('a dimension is named, or given by its folders', () => {
  const dir = world(regionFiles('DIM-1/region', [chunk(0, 0)]))
  expect(findTarget(dir).dimension.dir).toBe(dir)
  for (const name of ['nether', 'minecraft:the_nether', '-1', 'DIM-1']) {
    expect(findTarget(dirname(dir), name).dimension.dir).toBe(join(dir, 'DIM-1'))
  }
  expect(() => findTarget(join(dir, 'DIM-1'), 'overworld')).toThrow('only minecraft:the_nether')
  expect(folderOfStores({ region: join(dir, 'region'), poi: join(dir, 'poi') })).toBe(dir)
  expect(() =>
    folderOfStores({ region: join(dir, 'DIM-1/region'), entities: join(dir, 'entities') }),
  ).toThrow('side by side')
})

test('McRegion is refused by name', () => {
  expect(() => findTarget(makeWorld([], { 'region/r.0.0.mcr': '' }))).toThrow('McRegion')
})

test('the commands select, export and delete', () => {
  const cwd = dirname(world())
  const run = (...args) => russet(['world', ...args], { cwd })
  expect(run('select', 'world', '-q', 'InhabitedTime > 1s', '-r', '1', '-o', 'a.csv').stdout).toContain(
    'selected 5 chunks',
  )
  expect(readFileSync(join(cwd, 'a.csv'), 'utf8')).toBe('0;-1;1;-1\n0;0;0;0\n0;0;1;0\n0;0;2;0\n0;0;1;1\n')
  expect(JSON.parse(run('export', 'world', '-s', 'a.csv', '-o', 'out', '--json').stdout)).toMatchObject({
    chunks: 3,
  })
  expect(run('delete', '--region', 'world/region', '-s', 'a.csv').stdout).toMatch(
    /deleted 3 chunks.*russet undo/s,
  )
  expect(chunksAt(join(cwd, 'world'))).toEqual(['-1,0'])
  expect(run('delete', 'world', '-q', 'xPos ~ 1')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('^'),
  })
})
