import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { RUSSET, russet } from '../support/cli.ts'
import { russetHere } from '../support/in-process.ts'
import { regionFiles } from '../support/regions.ts'
import { chunk, chunksAt, levelDat, makeWorld, row } from '../support/worlds.ts'

const land = [chunk(50, 0, 100), ...row(51, 55, 0), chunk(60, 0, null)]
const twoDimensions = (files) => makeWorld(land, { ...regionFiles('DIM1/region', land), ...files })
const counts = (world) => [world, join(world, 'DIM1')].map((dir) => chunksAt(dir).length)

test('the report says what went, what stayed and why', () => {
  const world = makeWorld(land, regionFiles('DIM7/region', land))
  const { status, stdout, stderr } = russet(['peel', world, '--no-undo'])
  expect([status, stderr]).toEqual([0, ''])
  expect(stdout.split('\n')).toEqual([
    'world minecraft:overworld: peeled, removed 3 of 7 chunks (12.0 KiB)',
    '  kept 1 without InhabitedTime, 1 inhabited, 2 in the margin',
    '  chunk 60,0 stays: it has no InhabitedTime',
    'world DIM7: skipped (a custom dimension; to peel it, include DIM7)',
    'Removed 3 chunks (12.0 KiB).',
    '',
  ])
})

test('--json is the report and nothing else', async () => {
  const { stdout } = await russetHere([
    'peel',
    '--world-dirs',
    makeWorld(land),
    '--exact',
    '--dry-run',
    '--json',
    '--min-inhabited',
    '5s',
  ])
  expect(JSON.parse(stdout)).toMatchObject({
    dryRun: true,
    failed: false,
    chunksRemoved: 6,
    dimensions: [
      { dimension: 'minecraft:overworld', kept: { 'no-counter': 1 }, problems: [{ x: 60, z: 0 }] },
    ],
  })
})

test('guards are set and switched off by flags', async () => {
  const world = makeWorld(land, { 'level.dat': levelDat({ SpawnX: 55 * 16, SpawnZ: 0 }) })
  const keptWith = async (...flags) =>
    JSON.parse((await russetHere(['peel', world, '--dry-run', '--json', ...flags])).stdout).dimensions[0].kept
  expect(await keptWith('--margin', '1', '--keep-spawn', '0')).toMatchObject({ margin: 1, spawn: 1 })
  expect(await keptWith('--no-keep-spawn')).not.toHaveProperty('spawn')
})

test('a dimension that is stopped gives status 1, with the line on standard error', () => {
  const world = twoDimensions({ 'chunks.protected': '\x1b[2Jbase' })
  const { status, stdout, stderr } = russet(['peel', world])
  expect([status, counts(world)]).toEqual([1, [7, 4]])
  expect(stderr).toMatch(/chunks\.protected, line 1: .*base/)
  expect(stdout + stderr).not.toContain('\x1b')
})

test.each([
  [[], 'give a world'],
  [['nowhere'], 'nowhere: there is no such folder'],
  [['.', '--min-inhabited', 'soon'], 'expected a number of ticks'],
  [['.', '--exact', '--margin', '1'], 'cannot be used with'],
  [['.', '--dry-rnu'], 'Did you mean --dry-run?'],
])('wrong usage %j gives status 2 and changes nothing', async (args, message) => {
  const world = makeWorld(land)
  const { status, stderr } = await russetHere(['peel', ...args], { cwd: world })
  expect([status, chunksAt(world).length]).toEqual([2, 7])
  expect(stderr).toContain(message)
})

test.each([
  [[], [3, 7]],
  [
    ['--margin', '3', '--include', 'minecraft:the_end'],
    [5, 2],
  ],
  [['--no-config'], [4, 4]],
])("the server's russet.yml applies under the flags %j", async (flags, expected) => {
  const world = twoDimensions({
    '../russet.yml': 'peel:\n  margin: 1\n  dimensions:\n    the_end: { enabled: false, margin: 0 }\n',
  })
  expect((await russetHere(['peel', world, ...flags])).status).toBe(0)
  expect(counts(world)).toEqual(expected)
})

test("a misspelt key in a dimension's rules is reported with its line", async () => {
  const world = twoDimensions({
    '../russet.yml': 'peel:\n  dimensions:\n    the_end:\n      enabeld: false\n',
  })
  const { status, stderr } = await russetHere(['peel', world])
  expect([status, counts(world)]).toEqual([2, [7, 7]])
  expect(stderr).toMatch(
    /russet\.yml:4: peel\.dimensions\.the_end\.enabeld: unknown key; did you mean enabled\?/,
  )
})

test('a terminal gets a progress bar', ({ skip }) => {
  const env = { ...process.env, NODE: process.execPath, RUSSET, WORLD: makeWorld(land) }
  const { error, stdout } = spawnSync('script', ['-qec', '"$NODE" "$RUSSET" peel "$WORLD"', '/dev/null'], {
    env,
    encoding: 'utf8',
  })
  if (error || process.platform !== 'linux') skip("skipped: this needs util-linux's script for a terminal")
  expect(stdout).toMatch(/Peeling \[[-=]+\] \d+%/)
})

test('warns of an option that moves the worlds of the server', async () => {
  const world = twoDimensions({ '../russet.yml': 'server: { args: [--universe, elsewhere] }' })
  expect((await russetHere(['peel', '--dry-run', world])).stderr).toContain(
    'the server is started with --universe',
  )
})

describe("the server's plugins", () => {
  const withClaims = (claims) =>
    twoDimensions({ '../russet.yml': 'plugins: [keep]\n', '../.russet/plugins/keep/claims.json': claims })
  const uuid = '069a79f4-44e9-4726-a5be-fca90e38aaf5'
  const claims = [{ uuid, name: 'Alex', dimension: 'minecraft:the_end', x: 55, z: 0, radius: 0 }]

  test.each([
    [[], 'DIM1'],
    [['--world-dirs'], 'DIM1'],
    [['--world-dirs'], 'DIM1/region'],
  ])('protect their chunks from a peel by hand %j %s', async (flags, path) => {
    const world = withClaims(JSON.stringify({ version: 1, claims }))
    expect((await russetHere(['peel', '--exact', ...flags, join(world, path)])).status).toBe(0)
    expect(chunksAt(join(world, 'DIM1'))).toEqual(['50,0', '55,0', '60,0'])
  })

  test('do not stand in the way when their chunks are in another dimension', async () => {
    const world = withClaims(JSON.stringify({ version: 1, claims }))
    expect((await russetHere(['peel', '--exact', '--world-dirs', world])).status).toBe(0)
    expect(counts(world)).toEqual([2, 7])
  })

  test('call it off when there are claims and keep is no longer listed', async () => {
    const world = twoDimensions({ '../russet.yml': '', '../.russet/plugins/keep/claims.json': '{}' })
    const { status, stderr } = await russetHere(['peel', world])
    expect([status, counts(world)]).toEqual([1, [7, 7]])
    expect(stderr).toContain('the plugin keep is not loaded')
  })

  test('call it off when they cannot say what they protect', async () => {
    const world = withClaims('damaged')
    const { status, stderr } = await russetHere(['peel', world])
    expect([status, counts(world)]).toEqual([1, [7, 7]])
    expect(stderr).toContain('claims.json')
  })
})
