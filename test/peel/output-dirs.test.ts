import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { copyOfWorld, withCorpus } from '../support/corpus.ts'
import { peelHere as peel } from '../support/in-process.ts'
import { external } from '../support/played-world.ts'
import { chunkHashes, fileHashes, regionFiles } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'
import { chunk, chunksAt, entityChunk, makeWorld, poiChunk } from '../support/worlds.ts'

const STORES = ['region', 'entities', 'poi']
const copy = (world, output, options = {}) =>
  peel({ worldDirs: [world].flat(), outputDirs: [output].flat() }, { exact: true, ...options })

function playedWorld() {
  return makeWorld(
    [chunk(0, 0, 9), chunk(1, 0), external(chunk(2, 0, 9)), external(chunk(3, 0)), chunk(40, 0, 9)],
    {
      ...regionFiles('entities', [entityChunk(0, 0), entityChunk(1, 0), external(entityChunk(2, 0))]),
      ...regionFiles('poi', [poiChunk(0, 0), poiChunk(1, 0)]),
      ...regionFiles('DIM-1/region', [chunk(0, 0, 9)]),
    },
  )
}

test('the copy has all that stays, and the original is untouched', async () => {
  const [world, output] = [playedWorld(), join(tempDir(), 'new', 'folder')]
  const before = fileHashes(world)
  expect(await copy(world, output)).toMatchObject({ failed: false, chunksRemoved: 2 })
  expect([fileHashes(world), readdirSync(dirname(world))]).toEqual([before, ['world']])
  expect(STORES.map((store) => chunksAt(output, store))).toEqual([
    ['0,0', '2,0', '40,0'],
    ['0,0', '2,0'],
    ['0,0'],
  ])
  expect(readdirSync(join(output, 'region'))).toEqual(['c.2.0.mcc', 'r.0.0.mca', 'r.1.0.mca'])
  for (const store of STORES) {
    expect(chunkHashes(join(world, store))).toMatchObject(chunkHashes(join(output, store)))
  }
})

test('a dry run writes nothing', async () => {
  const output = join(tempDir(), 'out')
  expect((await copy(playedWorld(), output, { dryRun: true })).chunksRemoved).toBe(2)
  expect(existsSync(output)).toBe(false)
})

test('a region that is there already is skipped, with a warning', async () => {
  const output = tempDir({ 'region/r.0.0.mca': 'mine' })
  const { dimensions } = await copy(playedWorld(), output)
  expect(dimensions[0].warnings).toEqual([expect.stringMatching(/r\.0\.0\.mca is in .* already/)])
  expect(Object.keys(fileHashes(output))).toEqual(['region/r.0.0.mca', 'region/r.1.0.mca'])
  expect(readFileSync(join(output, 'region/r.0.0.mca'), 'utf8')).toBe('mine')
})

test('entities that are there already stay, and do not keep the terrain out', async () => {
  const output = tempDir({ 'entities/r.0.0.mca': 'mine' })
  await copy(playedWorld(), output)
  expect(chunksAt(output)).toEqual(['0,0', '2,0', '40,0'])
  expect(readFileSync(join(output, 'entities/r.0.0.mca'), 'utf8')).toBe('mine')
})

test.each([
  ['the world itself', ['world'], ['world']],
  ['a link to it', ['world'], ['link']],
  ['another of its dimensions', ['world'], ['world/DIM-1']],
  ['one folder for two dimensions', ['world', 'world/DIM-1'], ['out', 'out']],
  ['two folders for one dimension', ['world', 'link'], ['a', 'b']],
])('%s is refused as output', async (_, inputs, outputs) => {
  const world = playedWorld()
  const before = fileHashes(world)
  const inServer = (path) => join(dirname(world), path)
  symlinkSync(world, inServer('link'))
  await expect(copy(inputs.map(inServer), outputs.map(inServer))).rejects.toMatchObject({
    code: 'bad-output-dirs',
  })
  expect([fileHashes(world), readdirSync(dirname(world))]).toEqual([before, ['link', 'world']])
})

withCorpus('real worlds', () => {
  test.each([
    ['damaged-by-hand', '.'],
    ['tickets-1.21.10', '.'],
    ['played-26.1', 'dimensions/minecraft/overworld'],
  ])('the copy of %s equals a peel in place', async (name, dimension) => {
    const [world, output] = [copyOfWorld(name), tempDir()]
    const chunksIn = (dir) => STORES.map((store) => chunkHashes(join(dir, dimension, store)))
    await copy(world, output)
    await peel({ worldDirs: [world] }, { exact: true })
    expect(chunksAt(join(output, dimension))).not.toEqual([])
    expect(chunksIn(output)).toEqual(chunksIn(world))
  })
})
