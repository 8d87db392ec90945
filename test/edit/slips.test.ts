// Slips of an operator, and odd worlds, that must not cost a chunk.
import { createHash } from 'node:crypto'
import { mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { parseCommandLine } from '../../src/cli/mca-selector/command-line.ts'
import { translate } from '../../src/cli/mca-selector/translate.ts'
import { targetFrom } from '../../src/cli/world/options.ts'
import { changeChunks } from '../../src/edit/change/change.ts'
import { deleteChunks } from '../../src/edit/delete.ts'
import { exportChunks } from '../../src/edit/export.ts'
import { importChunks } from '../../src/edit/import/import.ts'
import { swapChunks } from '../../src/edit/import/swap.ts'
import { parseSelection } from '../../src/edit/selection-csv.ts'
import { findTarget } from '../../src/edit/target.ts'
import { select } from '../support/choosing.ts'
import { russet } from '../support/cli.ts'
import { russetWith, THIS_THREAD as workers } from '../support/faults.ts'
import { russetHere } from '../support/in-process.ts'
import { undone } from '../support/played-world.ts'
import { fileHashes, regionFiles } from '../support/regions.ts'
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

const remove = (dir, choice, options) => deleteChunks(findTarget(dir), choice, { workers, ...options })
const one = (folder) => regionFiles(`${folder}/region`, [chunk(7, 7)])
const JUNK = { x: 1, z: 0, payload: Buffer.from('junk') }

describe('the dimension', () => {
  test('is the one that the server reads, and not what a move to Bukkit left behind', () => {
    const dir = makeWorld([chunk(0, 0)], { ...one('DIM-1'), ...one('../world_nether/DIM-1') })
    expect(findTarget(dirname(dir), 'nether').dimension.dir).toBe(`${dir}_nether/DIM-1`)
  })

  test('nor what an upgrade left behind, unless its region folder is named', async () => {
    const dir = makeWorld([chunk(0, 0)], one('dimensions/minecraft/overworld'))
    expect(findTarget(dir).dimension.dir).toBe(join(dir, 'dimensions/minecraft/overworld'))
    expect((await targetFrom(undefined, { region: join(dir, 'region') })).dimension.dir).toBe(dir)
    const { args } = translate(parseCommandLine(['-m', 'delete', '-w', dir, '-q', 'xPos = 0']))
    expect(findTarget(args[2]).dimension.dir).toBe(dir)
  })

  test('is never another than that of --region', async () => {
    const region = join(makeWorld([chunk(0, 0)], one('DIM-1')), 'region')
    await expect(targetFrom(undefined, { region, dimension: 'nether' })).rejects.toThrow(
      'only minecraft:overworld',
    )
    const moved = join(makeWorld([], one('dimensions/minecraft/overworld')), 'region')
    await expect(targetFrom(undefined, { region: moved })).rejects.toThrow('no such folder')
  })

  test('is not the current folder when a path is empty', async () => {
    const target = findTarget(makeWorld([chunk(0, 0)]))
    await expect(targetFrom('', {})).rejects.toThrow('a path is empty')
    await expect(targetFrom(target.world.root, { region: '' })).rejects.toThrow('a path is empty')
    await expect(exportChunks(target, {}, '', { dryRun: true })).rejects.toThrow('a path is empty')
  })

  test("must be said before a Nether's folder goes into a world", async () => {
    const [dir, backup] = [makeWorld([chunk(7, 7, 900)]), makeWorld([], one('DIM-1'))]
    const before = fileHashes(dir)
    const args = ['world', 'import', dir, '--source', join(backup, 'DIM-1'), '--overwrite']
    expect(await russetHere(args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--dimension'),
    })
    expect(fileHashes(dir)).toEqual(before)
    expect((await russetHere([...args, '--dimension', 'nether'])).status).toBe(0)
    expect(chunksAt(join(dir, 'DIM-1'))).toEqual(['7,7'])
  })

  test('and before an export of one does', async () => {
    const sections = [{ Y: 0, biomes: { palette: ['minecraft:crimson_forest'] } }]
    const exported = tempDir(regionFiles('region', [chunk(7, 7, 0, { sections })]))
    const { status, stderr } = await russetHere([
      'world',
      'import',
      makeWorld([chunk(7, 7)]),
      '--source',
      exported,
      '--overwrite',
    ])
    expect([status, stderr]).toEqual([2, expect.stringContaining('look like chunks of minecraft:the_nether')])
  })

  test('is its own source when its region folder is a link to that', async () => {
    const [dir, other] = [makeWorld([chunk(0, 0)]), join(tempDir(), 'other')]
    mkdirSync(other)
    symlinkSync(join(dir, 'region'), join(other, 'region'))
    await expect(exportChunks(findTarget(other), {}, dir, { workers })).rejects.toMatchObject({
      code: 'bad-output',
    })
    await expect(importChunks(findTarget(other), {}, findTarget(dir), { workers })).rejects.toMatchObject({
      code: 'no-offset',
    })
  })
})

describe('what plugins protect', () => {
  test('is spared by the command, unless told otherwise', async () => {
    const uuid = '069a79f4-44e9-4726-a5be-fca90e38aaf5'
    const claims = [{ uuid, name: 'Alex', dimension: 'minecraft:overworld', x: 1, z: 0, radius: 0 }]
    const serverWith = (text) =>
      makeWorld(row(0, 2, 0), {
        '../russet.yml': 'plugins: [keep]\n',
        '../.russet/plugins/keep/claims.json': text,
      })
    const run = (dir, ...flags) => russetHere(['world', 'delete', dir, '-q', 'zPos = 0', ...flags])
    const [dir, damaged] = [serverWith(JSON.stringify({ version: 1, claims })), serverWith('damaged')]
    expect((await run(dir)).stdout).toContain('spared 1')
    expect(chunksAt(dir)).toEqual(['1,0'])
    expect(await run(damaged)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--ignore-protected'),
    })
    expect((await run(damaged, '--ignore-protected')).stdout).toContain('deleted 3 chunks')
  })

  test('is spared when russet.yml is in another folder, which --config names', () => {
    const uuid = '069a79f4-44e9-4726-a5be-fca90e38aaf5'
    const claims = [{ uuid, name: 'Alex', dimension: 'minecraft:overworld', x: 1, z: 0, radius: 0 }]
    const dir = makeWorld(row(0, 2, 0), {
      '../settings/russet.yml': 'server: { dir: .. }\nplugins: [keep]\n',
      '../settings/.russet/plugins/keep/claims.json': JSON.stringify({ version: 1, claims }),
    })
    russet(['world', 'delete', dir, '-q', 'zPos = 0', '--config', join(dir, '../settings')])
    expect(chunksAt(dir)).toEqual(['1,0'])
  })

  test("holds in that dimension of the server's own world, and nowhere else", async () => {
    const dir = makeWorld(row(0, 1, 0), {
      '../server.properties': '',
      '../copy/level.dat': levelDat(),
      ...one('DIM-1'),
      ...one('../copy'),
    })
    const protectedAreas = [{ dimension: 'overworld', area: { minX: 0, minZ: 0, maxX: 9, maxZ: 9 } }]
    const spared = async (path) =>
      (await remove(join(dir, path), { query: 'xPos >= 0' }, { protectedAreas })).chunksProtected
    expect([await spared('.'), await spared('DIM-1'), await spared('../copy')]).toEqual([2, 0, 0])
    await expect(
      swapChunks(findTarget(dir), { x: 0, z: 0 }, { x: 20, z: 0 }, { protectedAreas }),
    ).rejects.toMatchObject({ code: 'protected-chunk' })
  })

  test('stops the tool if the server has no such dimension', async () => {
    const dir = makeWorld(row(0, 1, 0), { '../server.properties': '', ...one('../Plots') })
    const area = { minX: 0, minZ: 0, maxX: 9, maxZ: 9 }
    const claimedIn = (dimension) =>
      remove(dir, { query: 'xPos >= 0' }, { protectedAreas: [{ dimension, area }] })
    await expect(claimedIn('overwrold')).rejects.toThrow('chunks are to be protected in "overwrold"')
    expect(await claimedIn('minecraft:plots')).toMatchObject({ chunks: 2 })
  })
})

test('delete refuses an inverted selection that keeps nothing', async () => {
  const dir = makeWorld(row(0, 1, 0))
  const selection = parseSelection('inverted\n', '')
  await expect(remove(dir, { selection })).rejects.toMatchObject({ code: 'bad-selection' })
  expect(await remove(dir, { selection, query: 'xPos = 0' })).toMatchObject({ chunks: 1 })
})

test('delete clears entities without terrain where their place alone chooses them', async () => {
  const dir = makeWorld([chunk(0, 0)], {
    ...regionFiles('entities', [
      entityChunk(1, 0),
      entityChunk(2, 0),
      entityChunk(40, 0),
      entityChunk(-1, 0),
    ]),
    ...regionFiles('poi', [poiChunk(3, 0)]),
    'chunks.protected': '2,0',
  })
  const before = fileHashes(dir)
  expect(await remove(dir, { query: 'xPos > 0 AND !(InhabitedTime > 5)' })).toMatchObject({
    chunks: 0,
    orphans: 0,
  })
  expect(await remove(dir, { query: 'xPos >= 0' })).toMatchObject({
    chunks: 1,
    orphans: 3,
    chunksProtected: 1,
  })
  expect([chunksAt(dir, 'entities'), chunksAt(dir, 'poi')]).toEqual([['-1,0', '2,0'], []])
  expect(fileHashes(await undone(dir))).toEqual(before)
})

test('an export puts no damaged chunk in the place of another', async () => {
  const out = makeWorld([chunk(1, 0, 900)])
  const before = fileHashes(out)
  const report = await exportChunks(findTarget(makeWorld([JUNK])), {}, out, { workers, overwrite: true })
  expect([report.chunksLeftAlone, fileHashes(out)]).toEqual([1, before])
})

test('a huge chunk of old Spigot is not moved into a file that its game cannot read', async () => {
  const noise = createHash('shake128', { outputLength: 1_100_000 }).update('').digest()
  const huge = oldChunk(0, 0, 5, { noise: new Uint8Array(noise) })
  huge.nbt.DataVersion = 1343
  const dir = makeWorld([huge])
  const [target, before] = [findTarget(dir), fileHashes(dir)]
  const report = await importChunks(target, {}, target, { workers, offset: { x: 1 } })
  expect(report.problems).toMatchObject([{ reason: expect.stringContaining('before 1.15') }])
  await expect(swapChunks(target, { x: 0, z: 0 }, { x: 1, z: 0 })).rejects.toThrow('before 1.15')
  expect(fileHashes(dir)).toEqual(before)
})

test('a script that fails is an error, and a damaged chunk that it reads is not', async () => {
  const scripts = tempDir({
    'bad.ts': 'export default (chunk) => chunk.regoin.value',
    'reads.ts': 'export default (chunk) => chunk.region !== undefined',
  })
  const dir = makeWorld([chunk(0, 0), JUNK, chunk(32, 0)])
  const change = (name) => changeChunks(findTarget(dir), {}, `Script = "${join(scripts, name)}"`, { workers })
  const choose = (name) => select(dir, { script: join(scripts, name) })
  for (const run of [change, choose]) {
    expect(await run('bad.ts')).toMatchObject({ chunksLeftAlone: 3, errors: [{ code: 'bad-script' }] })
    expect(await run('reads.ts')).toMatchObject({ chunksLeftAlone: 1, errors: [] })
  }
})

test('a full disk leaves no half of a selection', async () => {
  const out = tempDir({ 'keep.csv': '5;5\n' })
  const before = fileHashes(out)
  const args = ['world', 'select', makeWorld(row(0, 9, 0)), '-o', join(out, 'keep.csv')]
  expect(await russetWith({ kind: 'fillDisk', on: '^writeFile' }, args)).toMatchObject({ status: 1 })
  expect(fileHashes(out)).toEqual(before)
})
