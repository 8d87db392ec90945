// Servers as they are found in use: plugins' worlds, links, upgrades, and paths that are nearly right.
import { mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { peelHere as peel } from '../support/in-process.ts'
import { regionFiles } from '../support/regions.ts'
import { tempDir, writeFiles } from '../support/temp.ts'
import { chunk, chunksAt, dat, HOME, inFolder, levelDat, makeWorld } from '../support/worlds.ts'

const PLAYER = 'playerdata/069a79f4-44e9-4726-a5be-fca90e38aaf5.dat'
const LAND = [HOME, chunk(100, 0), chunk(200, 0)]
const pos = Int32Array.of(1600, 64, 0)
const everything = { allDimensions: true }

function bukkitWorld(name, dimension = '.', files = {}) {
  const own = { 'level.dat': levelDat(), 'uid.dat': name, ...regionFiles(`${dimension}/region`, LAND) }
  return inFolder(name, { ...own, ...files })
}

describe('the spawn', () => {
  test("of each of Paper's dimensions from 26.1, which names no dimension", async () => {
    const files = {
      ...regionFiles('region', LAND),
      'data/paper/level_overrides.dat': dat({ data: { spawn: { pos, yaw: 0, pitch: 0 } } }),
    }
    const world = makeWorld([], inFolder('dimensions/minecraft/lobby', files))
    await peel(world, everything)
    expect(chunksAt(join(world, 'dimensions/minecraft/lobby'))).toEqual(['100,0'])
  })

  test("of a plugin's world, which calls its dimension by the world's name", async () => {
    const level = levelDat({ spawn: { pos, dimension: 'minecraft:creative' } })
    const world = join(tempDir(bukkitWorld('creative', '.', { 'level.dat': level })), 'creative')
    await peel(world)
    expect(chunksAt(world)).toEqual(['100,0'])
  })

  test('is said to be unknown where there is no level.dat', async () => {
    const dir = tempDir(regionFiles('region', LAND))
    expect((await peel(dir)).dimensions[0].warnings).toEqual([expect.stringContaining('no level.dat')])
    expect((await peel(dir, { exact: true })).dimensions[0].warnings).toEqual([])
  })
})

test("a plugin's End keeps its island from 26.1", async () => {
  const files = {
    ...regionFiles('region', [...LAND, chunk(12, 0)]),
    'data/minecraft/ender_dragon_fight.dat': dat({ data: {} }),
  }
  const world = makeWorld([], inFolder('dimensions/minecraft/arena', files))
  await peel(world, everything)
  expect(chunksAt(join(world, 'dimensions/minecraft/arena'))).toEqual(['12,0'])
})

describe('players', () => {
  const sleeper = { [PLAYER]: dat({ respawn: { pos, dimension: 'minecraft:my_plots' } }) }

  test.each([
    ['DIM7', { Spawns: [{ Dim: 7, SpawnX: 1600, SpawnZ: 0 }] }],
    ['DIM_MYST7', { Dimension: 7, Pos: [1600.5, 64.5, 0.5] }],
  ])("in old Forge's %s", async (folder, player) => {
    const world = makeWorld([HOME], { [PLAYER]: dat(player), ...regionFiles(`${folder}/region`, LAND) })
    await peel(world, everything)
    expect(chunksAt(join(world, folder))).toEqual(['100,0'])
  })

  test.each([
    ['no server.properties', 'smp', {}],
    ['a level-name with a folder', 'maps/smp', { 'server.properties': 'level-name=maps/smp' }],
    ['a level-name in Latin-1', 'Wörld', { 'server.properties': Buffer.from('level-name=Wörld', 'latin1') }],
    ['an escaped level-name', '世界', { 'server.properties': 'level-name=\\u4e16\\u754c' }],
  ])("of a plugin's world are found with %s", async (_, first, files) => {
    const plots = join(first, '../My Plots')
    const dir = tempDir({ ...files, ...bukkitWorld(first, '.', sleeper), ...bukkitWorld(plots) })
    await peel(join(dir, plots))
    expect(chunksAt(join(dir, plots))).toEqual(['100,0'])
  })
})

test("Paper's settings count for worlds in a container far from the server", async () => {
  const container = tempDir(bukkitWorld('world'))
  const server = tempDir({
    'server.properties': '',
    'bukkit.yml': `settings:\n  world-container: ${container}\n`,
    'config/paper-world-defaults.yml': 'chunks:\n  fixed-chunk-inhabited-time: 0\n',
  })
  expect((await peel(server)).dimensions[0].errors).toMatchObject([{ code: 'untrusted-counter' }])
})

test('a folder between a world and its only dimension is not taken for a server', async () => {
  const world = makeWorld([], regionFiles('dimensions/minecraft/overworld/region', LAND))
  await expect(peel(join(world, 'dimensions/minecraft'))).rejects.toThrow(`part of a world; give ${world},`)
  await expect(peel(join(world, 'level.dat'))).rejects.toThrow('this is a file')
})

describe("a plugin's world", () => {
  const server = () =>
    tempDir({ 'server.properties': '', ...bukkitWorld('world'), ...bukkitWorld('arena', 'DIM1') })

  test.each(['arena', 'arena/DIM1'])('keeps its own rules when given as %s', async (path) => {
    const dir = server()
    await peel(join(dir, path), { dimensions: { arena: { enabled: true, keepEndIsland: 100 } } })
    expect(chunksAt(join(dir, 'arena/DIM1'))).toEqual(['100,0'])
  })

  test('is spared when all dimensions but its kind are asked for', async () => {
    const { dimensions } = await peel(server(), {
      ...everything,
      dimensions: { the_end: { enabled: false } },
    })
    expect(dimensions.map(({ status }) => status)).toEqual(['peeled', 'skipped'])
  })
})

describe('chunks.protected', () => {
  const options = { ...everything, exact: true }

  test("counts at the top of Bukkit's Nether too", async () => {
    const dir = tempDir(bukkitWorld('world_nether', 'DIM-1', { 'chunks.protected': '100,0' }))
    await peel(join(dir, 'world_nether'), options)
    expect(chunksAt(join(dir, 'world_nether/DIM-1'))).toEqual(['100,0'])
  })

  test('counts in the former folder beside a world that is a link', async () => {
    const dir = tempDir({ 'world_nether/DIM-1/chunks.protected': '100,0' })
    symlinkSync(
      makeWorld([], regionFiles('dimensions/minecraft/the_nether/region', LAND)),
      join(dir, 'world'),
    )
    await peel(join(dir, 'world'), options)
    expect(chunksAt(join(dir, 'world/dimensions/minecraft/the_nether'))).toEqual(['100,0'])
  })

  describe.each([
    ['world_nether', 'DIM-1', 'the_nether'],
    ['My Plots', '.', 'my_plots'],
  ])("of %s, whose folder Paper's upgrade to 26.1 deletes", (name, folder, id) => {
    async function keptAfterUpgrade(...versions) {
      const dir = tempDir({ 'server.properties': '', ...bukkitWorld('world'), ...bukkitWorld(name, folder) })
      for (const text of versions) {
        writeFiles(join(dir, name, folder), { 'chunks.protected': text })
        await peel(dir, options)
      }
      const moved = join(dir, 'world/dimensions/minecraft', id)
      mkdirSync(moved, { recursive: true })
      renameSync(join(dir, name, folder, 'region'), join(moved, 'region'))
      rmSync(join(dir, name), { recursive: true })
      writeFiles(moved, regionFiles('region', LAND))
      await peel(dir, options)
      return chunksAt(moved)
    }

    test('still holds', async () => expect(await keptAfterUpgrade('200,0', '*~150,*')).toEqual(['100,0']))
    test('unless it was emptied before', async () => expect(await keptAfterUpgrade('*,*', '')).toEqual([]))
  })
})

describe('the report', () => {
  test('does not call a dimension peeled that was never reached', async () => {
    const report = await peel(makeWorld(LAND), { signal: AbortSignal.abort() })
    expect(report).toMatchObject({ interrupted: true, dimensions: [{ status: 'skipped' }] })
  })

  test('does not count space as freed by a copy', async () => {
    const report = await peel({ worldDirs: [makeWorld(LAND)], outputDirs: [tempDir()] })
    expect(report).toMatchObject({ chunksRemoved: 2, bytesFreedNow: 0 })
  })
})
