import {
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { formatBytes } from '../../src/codec/wording.ts'
import { peel } from '../../src/peel/peel.ts'
import { fingerprint } from '../../src/world/file-swap.ts'
import { discardChanges, listChanges } from '../../src/world/undo.ts'
import { russet } from '../support/cli.ts'
import { copyOf, THIS_THREAD } from '../support/faults.ts'
import { russetHere } from '../support/in-process.ts'
import {
  allChunks,
  bulkyChunk,
  peeled,
  playedWorld,
  put,
  undo,
  undoFiles,
  undone,
} from '../support/played-world.ts'
import { fileHashes, regionFiles } from '../support/regions.ts'
import { tempDir, writeFiles } from '../support/temp.ts'
import { chunk, chunksAt, dat, inFolder, levelDat, makeWorld } from '../support/worlds.ts'

const DAY = 24 * 3600 * 1000
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0)
const undoFile = (world, name) => Object.keys(undoFiles(world)).findLast((path) => path.endsWith(name))

function moveClock(milliseconds) {
  vi.setSystemTime(Date.now() + milliseconds)
  onTestFinished(() => void vi.useRealTimers())
}

function bukkitServer() {
  const worldWith = (folder) => ({
    'level.dat': levelDat(),
    ...regionFiles(folder, [chunk(0, 0, 9), chunk(1, 0)]),
  })
  return tempDir({
    'server.properties': 'level-name=world',
    ...inFolder('world', worldWith('region')),
    ...inFolder('world_nether', worldWith('DIM-1/region')),
    ...inFolder('world_the_end', worldWith('DIM1/region')),
  })
}

test('changes are undone in turn, even if the clock was set back, and a peel that removed nothing is none', async () => {
  const world = playedWorld()
  const states = [fileHashes(world), fileHashes(await peeled(world))]
  moveClock(-DAY)
  put(world, { region: [chunk(2, 0, 1)] })
  states.push(fileHashes(world))
  await peeled(world, { minInhabited: 5 })
  await peeled(world, { minInhabited: 5 })
  for (const [earlierChanges, description] of [
    [2, 'peel'],
    [1, 'put'],
    [0, 'peel'],
  ]) {
    expect(await undo(world)).toMatchObject({ change: { description }, earlierChanges })
    expect(fileHashes(world)).toEqual(states.pop())
  }
  expect(russet(['undo', world])).toMatchObject({
    status: 1,
    stderr: `russet: ${world}: there is no change to undo\n`,
  })
})

test("Bukkit's three worlds are one change, which can also be undone a world at a time", async () => {
  const server = bukkitServer()
  const original = fileHashes(server)
  expect(listChanges(await peeled(server))).toHaveLength(1)
  expect((await russetHere(['undo', server])).stdout).toMatch(/^Restored 3 chunks/)
  expect(fileHashes(server)).toEqual(original)

  await peeled(server)
  expect(await undo(join(server, 'world_nether'))).toMatchObject({ chunksRestored: 1 })
  expect(await undo(server)).toMatchObject({ chunksRestored: 2 })
  expect(fileHashes(server)).toEqual(original)
})

describe('expiry', () => {
  test('comes after 7 days, and the next peel frees the space', async () => {
    const world = await peeled(playedWorld())
    moveClock(7 * DAY - 600_000)
    expect(listChanges(await peeled(world))).toMatchObject([{ state: 'undoable' }])
    moveClock(600_000)
    expect(listChanges(world)).toMatchObject([{ state: 'expired' }])
    expect(undoFiles(await peeled(world))).toEqual({})
  })

  test('of the last change is said once, and does not bar an earlier one', async () => {
    const world = playedWorld()
    await russetHere(['peel', world, '--exact', '--undo-expiry', '280000y'])
    await peeled(world, { minInhabited: 5, undoExpiry: DAY })
    moveClock(8 * DAY)
    await expect(undo(world)).rejects.toThrow(/the last change expired at .*; undo again/)
    expect(chunksAt(world)).toEqual(['0,0'])
    await undo(world)
    expect(chunksAt(world)).toEqual(['0,0', '2,0', '3,0', '32,0'])
  })
})

describe('space', () => {
  /** One region of chunks that fill 1.5 sectors each. */
  const worldKeeping = (kept) =>
    makeWorld(Array.from({ length: 32 }, (_, x) => bulkyChunk(x, 0, Number(x < kept), 6000)))
  const bytesOf = (world) =>
    sum(Object.keys(fileHashes(world)).map((path) => statSync(join(world, path)).size))

  test.each([31, 16, 5, 4, 1])(
    'with %i of 32 chunks kept, undo data is little more than what went',
    async (kept) => {
      const world = worldKeeping(kept)
      const before = bytesOf(world)
      const report = await peel({ dirs: [world] }, { exact: true, workers: THIS_THREAD })
      const [manifest, held] = [
        statSync(undoFile(world, 'change.json')).size,
        sum(Object.values(undoFiles(world))),
      ]
      expect(report.bytesRemoved).toBe(before - bytesOf(world))
      expect(held).toBeLessThan(report.bytesRemoved * (kept > 4 ? 1 : 8 / 7) + 10_240)
      expect(report.bytesFreedLater).toBe(held - manifest)
      expect(report.bytesFreedNow).toBe(Math.max(report.bytesRemoved - report.bytesFreedLater, 0))
    },
  )

  test('the report says what is free now and later, --list shows the latter and --discard frees it', async () => {
    const world = worldKeeping(16)
    const { stdout } = await russetHere(['peel', world, '--exact'])
    const held = sum(Object.values(undoFiles(world)))
    const [, now, later, day] =
      /: (\S+) KiB is free now, and (\S+) KiB when the undo data expires on (\S+)\.$/m.exec(stdout)
    expect(Number(now) + Number(later)).toBeCloseTo(16 * 8, 0)
    const line = new RegExp(`peel of \\S+, ${formatBytes(held)}, until ${day}T\\S+\n$`)
    expect((await russetHere(['undo', world, '--list'])).stdout).toMatch(line)
    expect((await russetHere(['undo', world, '--discard'])).stdout).toMatch(line)
    expect([undoFiles(world), chunksAt(world).length]).toEqual([{}, 16])
    expect((await russetHere(['undo', world, '--list'])).stdout).toBe('There is no undo data.\n')
  })

  test('--no-undo frees it all at once', async () => {
    const world = worldKeeping(16)
    const report = JSON.parse((await russetHere(['peel', world, '--exact', '--no-undo', '--json'])).stdout)
    expect(report).toMatchObject({ bytesFreedNow: 16 * 8192, bytesFreedLater: 0 })
    expect(undoFiles(world)).toEqual({})
  })
})

describe('damaged undo data', () => {
  const flip = (at) => (path) => {
    const bytes = readFileSync(path)
    bytes[at < 0 ? bytes.length + at : at] ^= 1
    writeFileSync(path, bytes)
  }

  test.each([
    ['its first line', flip(1)],
    ['its JSON', flip(40)],
    ['a body', flip(-1)],
    ['its end', (path) => truncateSync(path, statSync(path).size - 1)],
    ['all of it', (path) => truncateSync(path)],
  ])('in %s costs that region only, and can be given up', async (_, damage) => {
    const world = await peeled(playedWorld())
    const record = undoFile(world, '1.record')
    damage(record)
    const { errors } = await undo(world)
    expect(errors).toEqual([{ code: 'bad-undo-data', message: expect.stringContaining(`${record}: `) }])
    expect([chunksAt(world), chunksAt(world, 'entities')]).toEqual([
      ['0,0', '1,0', '32,0'],
      ['0,0', '32,0'],
    ])
    expect((await undo(world)).errors).toHaveLength(1)
    rmSync(record)
    await undone(world)
  })

  test.for([
    ['changed', flip(9000)],
    ['missing', rmSync],
  ])('in a linked old file that is %s is not restored', async ([, damage], { skip }) => {
    const world = await peeled(playedWorld())
    if (!undoFile(world, '.old')) skip('skipped: this disk is too full for old files to be linked')
    damage(undoFile(world, '.old'))
    expect((await undo(world)).errors).toMatchObject([{ code: 'bad-undo-data' }])
    expect(chunksAt(world)).toEqual(['0,0', '1,0', '2,0', '3,0'])
  })

  test('cannot name a file outside the region', async () => {
    const world = await peeled(playedWorld())
    const record = undoFile(world, '0.record')
    const json = JSON.stringify({ files: [{ store: 'region', name: '../level.dat' }] })
    writeFileSync(record, `1 ${fingerprint(Buffer.from(json))}\n${json}`)
    expect((await undo(world)).errors[0].message).toContain('names a file that is not of a region')
  })

  test.each(['', '{"version":1,"descr', 'null'])(
    'in the manifest (%j) bars neither undo nor --discard',
    async (text) => {
      const world = await peeled(playedWorld())
      writeFileSync(undoFile(world, 'change.json'), text)
      const copy = copyOf(await peeled(world))
      expect([discardChanges(copy).length, undoFiles(copy)]).toEqual([1, {}])
      expect(fileHashes(await undone(world))).toEqual(fileHashes(playedWorld()))
    },
  )

  test("a newer Russet's is neither used nor tidied away", async () => {
    const world = await peeled(playedWorld())
    writeFileSync(undoFile(world, 'change.json'), '{"version":2,"expiresAt":"2001-01-01"}')
    const before = undoFiles(world)
    await expect(undo(await peeled(world))).rejects.toMatchObject({ code: 'newer-format' })
    expect(undoFiles(world)).toEqual(before)
  })
})

describe('a world that has changed', () => {
  const paperSeed = (name, seed) => ({
    [`dimensions/minecraft/${name}/data/minecraft/world_gen_settings.dat`]: dat({ data: { seed } }),
  })

  test.each([
    ['1.12', (seed) => ({ 'level.dat': levelDat({ RandomSeed: seed }) })],
    ['1.21', (seed) => ({ 'level.dat': levelDat({ WorldGenSettings: { seed } }) })],
    ['26.1', (seed) => ({ 'data/minecraft/world_gen_settings.dat': dat({ data: { seed } }) })],
    ['Paper 26.1', (seed) => paperSeed('overworld', seed)],
  ])('to another seed is refused, in %s', async (_, filesFor) => {
    const world = await peeled(playedWorld(filesFor(1n)))
    writeFiles(world, filesFor(2n))
    await expect(undo(world)).rejects.toMatchObject({ code: 'other-world' })
    expect(chunksAt(world)).toHaveLength(2)
    writeFiles(world, filesFor(1n))
    expect(chunksAt(await undone(world))).toHaveLength(5)
  })

  test('to another seed in one dimension of Paper 26.1 gets back only the others', async () => {
    const names = ['overworld', 'the_end']
    const filesOf = (name) => ({
      ...paperSeed(name, 1n),
      ...regionFiles(`dimensions/minecraft/${name}/region`, [chunk(0, 0, 9), chunk(1, 0)]),
    })
    const world = await peeled(makeWorld([], Object.assign({}, ...names.map(filesOf))))
    writeFiles(world, paperSeed('the_end', 2n))
    expect((await undo(world)).errors).toMatchObject([{ code: 'other-world' }])
    expect(names.map((name) => chunksAt(join(world, 'dimensions', 'minecraft', name)))).toEqual([
      ['0,0', '1,0'],
      ['0,0'],
    ])
  })

  function moveTo26(from, world, name) {
    const to = join(world, 'dimensions', 'minecraft', name)
    mkdirSync(to, { recursive: true })
    for (const store of ['region', 'entities', 'poi']) {
      if (existsSync(join(from, store))) renameSync(join(from, store), join(to, store))
    }
    return to
  }

  test.each([false, true])(
    'to the layout of 26.1 is followed (old folder left behind: %s)',
    async (isLeft) => {
      const world = await peeled(playedWorld())
      const overworld = moveTo26(world, world, 'overworld')
      if (isLeft) mkdirSync(join(world, 'region'))
      expect(allChunks(await undone(world))).toEqual({})
      expect(allChunks(overworld)).toEqual(allChunks(playedWorld()))
    },
  )

  test("from Bukkit's three worlds to Paper 26.1's one is followed", async () => {
    const server = await peeled(bukkitServer())
    const world = join(server, 'world')
    const olds = { overworld: world, the_nether: `${world}_nether/DIM-1`, the_end: `${world}_the_end/DIM1` }
    const dirs = Object.entries(olds).map(([name, dir]) => moveTo26(dir, world, name))
    rmSync(`${world}_nether`, { recursive: true })
    expect(await undo(server)).toMatchObject({ chunksRestored: 3, errors: [] })
    expect([...dirs.map((dir) => chunksAt(dir).length), undoFiles(world)]).toEqual([2, 2, 2, {}])
  })

  test('by losing a dimension keeps the undo data until that is back', async () => {
    const world = await peeled(playedWorld())
    const [here, away] = [join(world, 'region'), join(dirname(world), 'away')]
    renameSync(here, away)
    expect((await undo(world)).errors).toMatchObject([{ code: 'no-dimension' }, { code: 'no-dimension' }])
    renameSync(away, here)
    expect(fileHashes(await undone(world))).toEqual(fileHashes(playedWorld()))
  })
})
