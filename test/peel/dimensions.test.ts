import { symlinkSync } from 'node:fs'
import { join, relative } from 'node:path'
import { describe, expect, test } from 'vitest'
import { peelHere as peel } from '../support/in-process.ts'
import { regionFiles } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'
import { chunk, chunksAt, dat, HOME, levelDat, makeWorld, row } from '../support/worlds.ts'

/** A folder with a played dimension at each path, and a `level.dat` in each top folder. */
function folderWith(dimensions, files = {}) {
  const levels = dimensions.map((path) => ({ [`${path.split('/')[0]}/level.dat`]: levelDat() }))
  const regions = dimensions.map((path) => regionFiles(`${path}/region`, [HOME, chunk(99, 99)]))
  return tempDir(Object.assign({}, ...levels, ...regions, files))
}

async function outcomes(dir, paths, options = {}) {
  const { dimensions } = await peel(paths, options)
  for (const { dir, status } of dimensions) expect(chunksAt(dir).length === 0).toBe(status === 'peeled')
  return dimensions.map((report) => `${relative(dir, report.dir)} ${report.dimension} ${report.status}`)
}

const MODDED = ['w', 'w/DIM-1', 'w/DIM1', 'w/DIM7', 'w/dimensions/mod/deep/caves']
const MODERN = ['the_end', 'overworld', 'the_nether', 'lobby'].map((name) => `w/dimensions/minecraft/${name}`)
const BUKKIT = ['smp', 'smp_nether/DIM-1', 'smp_the_end/DIM1']

test('the vanilla dimensions are peeled and the others listed', async () => {
  const dir = folderWith(MODDED)
  expect(await outcomes(dir, join(dir, 'w'))).toEqual([
    'w minecraft:overworld peeled',
    'w/DIM-1 minecraft:the_nether peeled',
    'w/DIM1 minecraft:the_end peeled',
    'w/DIM7 DIM7 skipped',
    'w/dimensions/mod/deep/caves mod:deep/caves skipped',
  ])
})

test('dimensions are opted in and out by name', async () => {
  const dir = folderWith(MODDED)
  const dimensions = { 'mod:deep/caves': { enabled: true }, the_end: { enabled: false } }
  expect((await outcomes(dir, dir, { dimensions })).map((line) => line.split(' ')[2])).toEqual([
    'peeled',
    'peeled',
    'skipped',
    'skipped',
    'peeled',
  ])
})

test('a misspelt name stops everything', async () => {
  const dir = folderWith(MODDED)
  await expect(peel(dir, { dimensions: { end: { enabled: false } } })).rejects.toThrow(
    /no dimension "end"; there are .*the_end/,
  )
  expect(chunksAt(join(dir, 'w'))).toEqual(['99,99'])
})

test.each([
  ['nether', {}],
  ['minecraft:nether', {}],
  ['mod:deep/cave', { allDimensions: true }],
])('the rules for a misspelt %s are not dropped for being enabled', async (name, options) => {
  const dimensions = { [name]: { enabled: true, margin: 8 } }
  await expect(peel(folderWith(MODDED), { ...options, dimensions })).rejects.toThrow(`no dimension "${name}"`)
})

test('a dimension that is enabled before it exists is a warning', async () => {
  const dimensions = { 'mod:moon': { enabled: true, margin: 8 }, DIM9: { enabled: true } }
  expect((await peel(folderWith(['w']), { dimensions })).warnings).toEqual([
    expect.stringContaining('"mod:moon"'),
    expect.stringContaining('"DIM9"'),
  ])
})

test.each([
  ['switched off', { dimensions: { creative: { enabled: false } } }],
  [
    'protected',
    { protectedAreas: [{ dimension: 'creative', area: { minX: 99, minZ: 99, maxX: 99, maxZ: 99 } }] },
  ],
])('a world that is %s is not peeled through a link to it', async (_, options) => {
  const dir = folderWith(['world', 'creative'], { 'server.properties': '' })
  symlinkSync(join(dir, 'creative'), join(dir, 'build'))
  await peel(dir, { allDimensions: true, ...options })
  expect([chunksAt(join(dir, 'world')), chunksAt(join(dir, 'creative'))]).toEqual([[], ['99,99']])
})

test('each dimension can have rules of its own', async () => {
  const land = [chunk(50, 0, 10), ...row(51, 55, 0)]
  const world = makeWorld(land, { ...regionFiles('DIM-1/region', land), ...regionFiles('DIM1/region', land) })
  await peel(world, {
    margin: 1,
    dimensions: { the_nether: { margin: 3 }, 'minecraft:the_end': { minInhabited: 10 } },
  })
  expect(['.', 'DIM-1', 'DIM1'].map((dir) => chunksAt(join(world, dir)).length)).toEqual([2, 4, 0])
})

test('the layout of 26.1', async () => {
  const dir = folderWith(MODERN)
  expect(await outcomes(dir, join(dir, 'w'))).toEqual([
    'w/dimensions/minecraft/lobby minecraft:lobby skipped',
    'w/dimensions/minecraft/overworld minecraft:overworld peeled',
    'w/dimensions/minecraft/the_end minecraft:the_end peeled',
    'w/dimensions/minecraft/the_nether minecraft:the_nether peeled',
  ])
})

test("a Bukkit server's own worlds are peeled, and a backup beside them is not", async () => {
  const dir = folderWith([...BUKKIT, 'world'], { 'server.properties': 'level-name=smp\r\n' })
  expect(await outcomes(dir, dir, { dimensions: { overworld: { enabled: true } } })).toEqual([
    'smp minecraft:overworld peeled',
    'smp_nether/DIM-1 minecraft:the_nether peeled',
    'smp_the_end/DIM1 minecraft:the_end peeled',
    'world minecraft:overworld skipped',
  ])
  expect(await outcomes(dir, dir, { dimensions: { world: { enabled: true } } })).toContain(
    'world minecraft:overworld peeled',
  )
})

test("Bukkit's world-container is followed", async () => {
  const files = { 'bukkit.yml': 'settings:\n  world-container: maps\n', 'server.properties': '' }
  const dir = tempDir({ ...files, ...regionFiles('maps/world/region', [HOME]) })
  expect(await outcomes(dir, dir)).toEqual(['maps/world minecraft:overworld peeled'])
})

test('a folder of unrelated worlds is not guessed at', async () => {
  await expect(peel(folderWith(['a', 'b']))).rejects.toThrow('give the path of one of these: a, b')
})

describe('--world-dirs takes one dimension a path', () => {
  test.each([
    [MODDED, 'w', 'w minecraft:overworld'],
    [MODDED, 'w/DIM7', 'w/DIM7 DIM7'],
    [MODDED, 'w/DIM-1/region', 'w/DIM-1 minecraft:the_nether'],
    [BUKKIT, 'smp_the_end', 'smp_the_end/DIM1 minecraft:the_end'],
    [MODERN, 'w', 'w/dimensions/minecraft/overworld minecraft:overworld'],
    [MODERN, 'w/dimensions/minecraft/lobby', 'w/dimensions/minecraft/lobby minecraft:lobby'],
  ])('path %#', async (layout, path, expected) => {
    const dir = folderWith(layout)
    expect(await outcomes(dir, { worldDirs: [join(dir, path)] })).toEqual([`${expected} peeled`])
  })

  test('a 26.1 world whose overworld is empty does not lose its End', async () => {
    const dir = folderWith([MODERN[0]], { 'w/dimensions/minecraft/overworld/data/x': '' })
    expect((await peel({ worldDirs: [join(dir, 'w')] })).chunksRemoved).toBe(0)
  })

  test('two paths to one dimension peel it once', async () => {
    const dir = folderWith(MODDED)
    symlinkSync(join(dir, 'w/DIM1'), join(dir, 'end'))
    const worldDirs = [join(dir, 'end'), join(dir, 'w/DIM1')]
    expect(await outcomes(dir, { worldDirs })).toEqual(['w/DIM1 minecraft:the_end peeled'])
  })
})

describe('foreign formats are refused by name', () => {
  test.each([
    ['Linear', 'region/r.0.0.linear'],
    ['Linear', 'region/r.0.0.o_linear'],
    ['Buffered Linear', 'region/r.0.0.b_linear'],
    ['Cubic Chunks', 'region3d/0.0.0.3dr'],
  ])('%s', async (name, path) => {
    const world = makeWorld([HOME, chunk(99, 99)], { [path]: 'x' })
    const [error] = (await peel(world, { exact: true })).dimensions[0].errors
    expect(error).toEqual({ code: 'foreign-format', message: expect.stringContaining(`the ${name} format`) })
    expect(chunksAt(world)).toEqual(['99,99'])
  })

  test.each([
    ['Slime', 'lobby.slime'],
    ['Bedrock', 'db/CURRENT'],
  ])('%s', (name, path) => expect(peel(tempDir({ [path]: 'x' }))).rejects.toThrow(name))
})

describe('a counter that cannot be trusted', () => {
  const fixed = (ticks) => `chunks:\n  fixed-chunk-inhabited-time: ${ticks}\n`
  const ranges = (section) => `world-settings:\n  ${section}\n`
  const paper = { 'paper-world.yml': '_version: 31\n' }
  const noMobs = { 'level.dat': levelDat({ GameRules: { doMobSpawning: 'false' } }) }
  const land = [HOME, chunk(99, 99)]

  test.each([
    ['fixed-chunk-inhabited-time', land, { '../config/paper-world-defaults.yml': fixed(0) }],
    [
      'fixed-chunk-inhabited-time',
      land,
      { '../config/paper-world-defaults.yml': fixed(-1), 'paper-world.yml': `\ufeff${fixed(3600)}` },
    ],
    [
      'fixed-chunk-inhabited-time',
      land,
      { '../paper.yml': 'world-settings:\n  world:\n    fixed-chunk-inhabited-time: 0\n' },
    ],
    ['mob spawning is off', land, { ...paper, ...noMobs }],
    [
      'mob spawning is off',
      land,
      { 'level.dat': levelDat({ ServerBrands: ['Purpur'], game_rules: { 'minecraft:spawn_mobs': false } }) },
    ],
    [
      'mob spawning is off',
      land,
      { ...paper, 'data/minecraft/game_rules.dat': dat({ data: { 'minecraft:spawn_mobs': false } }) },
    ],
    [
      'ticking.chunks is off',
      land,
      { 'paper-world.yml': 'unsupported-settings: {ticking: {chunks: false}}' },
    ],
    ['mob-spawn-range is 0', land, { ...paper, '../spigot.yml': ranges('default: {mob-spawn-range: 0}') }],
    [
      'mob-spawn-range is 0',
      land,
      { ...paper, '../spigot.yml': ranges('minecraft:overworld: {mob-spawn-range: 0}') },
    ],
    ['no chunk at all is inhabited', [chunk(99, 99)], {}],
    ['no chunk at all is inhabited', [chunk(99, 99)], regionFiles('DIM-1/region', [HOME])],
  ])('%s (%#) is refused, overridden, and with --exact only a warning', async (cause, chunks, files) => {
    const world = makeWorld(chunks, files)
    const [error] = (await peel(world)).dimensions[0].errors
    expect(error).toEqual({
      code: 'untrusted-counter',
      message: expect.stringMatching(`${cause}.*--trust-counter`),
    })
    expect(chunksAt(world)).toEqual(['99,99'])
    for (const override of [{ exact: true, dryRun: true }, { trustCounter: true }]) {
      const [report] = (await peel(world, override)).dimensions
      expect(report).toMatchObject({
        status: 'peeled',
        chunksRemoved: 1,
        warnings: [expect.stringContaining(cause)],
      })
    }
  })

  test.each([
    ['mob spawning off on vanilla', noMobs],
    [
      'a world that switches the fixed time off again',
      { '../config/paper-world-defaults.yml': fixed(0), 'paper-world.yml': fixed(-1) },
    ],
  ])('%s is fine', async (_, files) => expect((await peel(makeWorld(land, files))).chunksRemoved).toBe(1))

  test("a plugin's world is judged by itself, also where Paper keeps it among the dimensions", async () => {
    const files = ['creative', 'smp', 'smp_nether'].map((name) => ({
      ...regionFiles(`w/dimensions/minecraft/${name}/region`, name === 'smp' ? land : [chunk(99, 99)]),
      [`w/dimensions/minecraft/${name}/data/paper/metadata.dat`]: dat({ data: {} }),
    }))
    const dir = folderWith([MODERN[1]], Object.assign({}, ...files))
    expect((await outcomes(dir, dir, { allDimensions: true })).map((line) => line.split(':')[1])).toEqual([
      'creative failed',
      'overworld peeled',
      'smp peeled',
      'smp_nether peeled',
    ])
  })

  test('a Nether that nobody has entered is fine beside a played overworld', async () => {
    const world = makeWorld([HOME], regionFiles('../world_nether/DIM-1/region', [chunk(99, 99)]))
    expect(await peel(join(world, '..'))).toMatchObject({ failed: false, chunksRemoved: 1 })
  })
})
