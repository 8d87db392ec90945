import { join } from 'node:path'
import { expect, test } from 'vitest'
import { swapChunks } from '../../../src/edit/import/swap.ts'
import { findTarget } from '../../../src/edit/target.ts'
import { listChanges, undoLastChange } from '../../../src/world/undo.ts'
import { statesDuring, withSteps, THIS_THREAD as workers } from '../../support/faults.ts'
import { russetHere } from '../../support/in-process.ts'
import { plainNbt } from '../../support/nbt.ts'
import { fileHashes, inflated, regionFiles, storedChunks } from '../../support/regions.ts'
import { chunk, chunksAt, entityChunk, makeWorld, poiChunk } from '../../support/worlds.ts'

const swap = (dir, x, options) =>
  swapChunks(findTarget(dir), { x: 0, z: 0 }, { x, z: 0 }, { workers, ...options })
const all = (dir, store) =>
  [...storedChunks(join(dir, store)).values()].map((each) => plainNbt(inflated(each)))
const namesByX = (dir) => Object.fromEntries(all(dir, 'region').map(({ xPos, name }) => [xPos, name]))

function world(x, files = {}) {
  return makeWorld([chunk(0, 0, 5, { name: 'a' }), chunk(x, 0, 9, { name: 'b' })], {
    ...regionFiles('entities', [
      entityChunk(0, 0, [{ UUID: Int32Array.of(1, 2, 3, 4), Pos: [0.5, 1.5, 0.5] }]),
    ]),
    ...regionFiles('poi', [poiChunk(x, 0)]),
    ...files,
  })
}

test.each([1, -40])(
  'a swap with chunk %i,0 moves all three stores, keeps UUIDs, and can be undone',
  async (x) => {
    const dir = world(x)
    const before = fileHashes(dir)
    await swap(dir, x, { dryRun: true })
    expect(fileHashes(dir)).toEqual(before)
    expect(await swap(dir, x)).toMatchObject({ chunks: 2 })
    expect(namesByX(dir)).toEqual({ 0: 'b', [x]: 'a' })
    expect([chunksAt(dir, 'entities'), chunksAt(dir, 'poi')]).toEqual([[`${x},0`], ['0,0']])
    expect(all(dir, 'entities')[0].Entities).toEqual([{ UUID: [1, 2, 3, 4], Pos: [x * 16 + 0.5, 1.5, 0.5] }])
    expect(all(dir, 'poi')[0].Sections[4].Records).toEqual([{ pos: [0, 64, 0] }])
    await undoLastChange(dir, { workers })
    expect(fileHashes(dir)).toEqual(before)
  },
)

test('wherever a swap without undo is killed, it is done or undo brings both chunks back', async () => {
  const dir = world(40, { 'session.lock': '' })
  const before = fileHashes(dir)
  const states = await statesDuring(dir, () => swap(dir, 40, { undoExpiry: 0 }), /rename|rm|unlink/)
  expect(listChanges(dir)).toEqual([])
  expect(states.map(namesByX)).toContainEqual({ 0: 'b', 40: 'b' })
  for (const state of states) {
    if (listChanges(state).length > 0) await undoLastChange(state, { workers })
    expect([before, fileHashes(dir)]).toContainEqual(fileHashes(state))
  }
})

test('if the second region cannot be written, the first is put back', async () => {
  const dir = world(40)
  const before = fileHashes(dir)
  const fail = ({ call, path }) => {
    if (/open/.test(call) && /r\.1\.0\.mca.*russet-tmp/.test(path)) throw new Error('the disk is full')
  }
  await expect(withSteps(fail, () => swap(dir, 40, { undoExpiry: 0 }))).rejects.toThrow('the disk is full')
  expect(fileHashes(dir)).toEqual(before)
})

test('a protected or unreadable chunk stops a swap', async () => {
  const junk = regionFiles('poi', [{ x: 40, z: 0, payload: Buffer.from('junk') }])
  const dir = world(40, { 'chunks.protected': '40,0', ...junk })
  const before = fileHashes(dir)
  await expect(swap(dir, 40)).rejects.toMatchObject({ code: 'protected-chunk' })
  await expect(swap(dir, 40, { ignoreProtected: true })).rejects.toThrow(/^chunk 40,0: .*decompress/)
  await expect(swap(dir, 0)).rejects.toMatchObject({ code: 'bad-position' })
  expect(fileHashes(dir)).toEqual(before)
})

test('the command moves a chunk to an empty place', async () => {
  const dir = world(1)
  expect((await russetHere(['world', 'swap', dir, '--chunk', '-70,0', '--chunk', '1,0'])).stdout).toMatch(
    'swapped 1 chunk',
  )
  expect(namesByX(dir)).toEqual({ 0: 'a', '-70': 'b' })
})
