import { readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { peel } from '../../src/peel/peel.ts'
import { undoLastChange } from '../../src/world/undo.ts'
import { russetWith, THIS_THREAD, withSteps } from '../support/faults.ts'
import { allChunks, peeled, playedWorld, undone } from '../support/played-world.ts'
import { fileHashes, regionFiles } from '../support/regions.ts'
import { chunk, chunksAt, HOME, makeWorld } from '../support/worlds.ts'

const manyRegions = () => makeWorld([HOME, ...Array.from({ length: 60 }, (_, index) => chunk(index * 32, 0))])

test.each([
  ['a new region file', String.raw`^fsync .*entities.r\.0\.0\.mca\.`],
  ['the undo data', String.raw`^fsync .*1\.record$`],
])('if %s reads back wrong, the region stays as it was', async (_, on) => {
  const [original, world] = [playedWorld(), playedWorld()]
  const { status, stderr } = await russetWith({ kind: 'garble', on }, ['peel', world, '--exact'])
  expect(status).toBe(1)
  expect(stderr).toMatch(/r\.0\.0\.mca: .*does not read back as written/)
  const { 'region/r.1.0.mca': _terrain, 'entities/r.1.0.mca': _entities, ...rest } = fileHashes(original)
  expect(fileHashes(world)).toEqual(rest)
  expect(fileHashes(await undone(world))).toEqual(fileHashes(original))
})

test('if a restored file reads back wrong, the undo data stays for another try', async () => {
  const world = await peeled(playedWorld())
  const { status, stdout } = await russetWith(
    { kind: 'garble', on: String.raw`^fsync .*region.r\.1\.0\.mca\.` },
    ['undo', world],
  )
  expect([status, stdout]).toEqual([1, expect.stringContaining('1 region could not be restored')])
  expect(chunksAt(world)).toEqual(['0,0', '1,0', '2,0', '3,0'])
  expect(fileHashes(await undone(world))).toEqual(fileHashes(playedWorld()))
})

test.each([
  ['before', String.raw`^rename .*region.r\.0\.0\.mca`, ['0,0', '1,0', '2,0', '3,0'], ['0,0', '2,0']],
  ['after', String.raw`^rename .*entities.r\.0\.0\.mca`, ['0,0', '1,0'], ['0,0']],
])(
  'a worker that dies %s the decision leaves its region whole and tidy',
  async (_, on, terrain, entities) => {
    const world = playedWorld()
    const fault = { kind: 'exhaustMemory', on }
    const { status, stderr } = await russetWith(fault, ['peel', world, '--exact'], '--max-old-space-size=48')
    expect([status, stderr]).toEqual([1, expect.stringMatching(/mca: .*memory/)])
    expect([chunksAt(world), chunksAt(world, 'entities')]).toEqual([terrain, entities])
    expect(Object.keys(fileHashes(world)).join()).not.toContain('russet-tmp')
    expect(fileHashes(await undone(world))).toEqual(fileHashes(playedWorld()))
  },
)

test('after a worker has died, another does the remaining regions', async () => {
  const world = manyRegions()
  const fault = { kind: 'exhaustMemory', on: '^rename .*mca' }
  const { status } = await russetWith(
    fault,
    ['peel', world, '--exact', '--no-undo'],
    '--max-old-space-size=48',
  )
  expect(status).toBe(1)
  // It had the next region in hand too.
  expect([1, 2]).toContain(chunksAt(world).length)
})

test('Ctrl-C stops a peel and an undo between regions, and the next undo does the rest', async () => {
  const world = manyRegions()
  const original = fileHashes(world)
  const interrupted = async (at, ...args) => {
    const { status, stdout } = await russetWith({ kind: 'interrupt', at, on: '^rename .*mca' }, [
      ...args,
      world,
      '--json',
    ])
    expect(Object.keys(fileHashes(world)).join()).not.toContain('russet-tmp')
    expect([status, JSON.parse(stdout).interrupted]).toEqual([1, true])
    return JSON.parse(stdout)
  }
  const { chunksRemoved } = await interrupted(30, 'peel', '--exact')
  expect(chunksRemoved).toBeLessThan(60)
  expect(chunksAt(world)).toHaveLength(60 - chunksRemoved)
  const { chunksRestored } = await interrupted(0, 'undo')
  expect(chunksAt(world)).toHaveLength(60 - chunksRemoved + chunksRestored)
  expect(fileHashes(await undone(world))).toEqual(original)
})

test('a rename that happens but reports failure keeps its undo data', async () => {
  const world = playedWorld()
  const onStep = ({ call, path }) => {
    if (call !== 'rename' || !path.startsWith(join(world, 'region', 'r.0.0.mca'))) return
    renameSync(path, join(world, 'region', 'r.0.0.mca'))
    throw new Error('the reply was lost')
  }
  const report = await withSteps(onStep, () => peel({ dirs: [world] }, { exact: true, workers: THIS_THREAD }))
  expect([report.failed, chunksAt(world)]).toEqual([true, ['0,0', '1,0']])
  expect(fileHashes(await undone(world))).toEqual(fileHashes(playedWorld()))
})

test('new files and undo data are flushed before the first rename, and folders after the last', async () => {
  const world = playedWorld()
  const steps = []
  await withSteps(
    ({ call, path }) => steps.push(`${call} ${path.replaceAll('\\', '/')}`),
    () => peeled(world),
  )
  const inOrder = [
    /^fsync .*region\/r\.0\.0\.mca\./,
    /^fsync .*entities\/r\.0\.0\.mca\./,
    /^fsync .*record$/,
    /^fsync .*undo\/[\w-]+$/,
    /^rename .*region\/r\.0\.0\.mca/,
    /^rename .*entities\/r\.0\.0\.mca/,
    /^fsync .*entities$/,
    /^rm .*entities\/c\.2\.0\.mcc$/,
    /^fsync .*region$/,
    /^fsync .*poi$/,
  ]
  for (const step of steps) if (inOrder[0]?.test(step)) inOrder.shift()
  expect(inOrder).toEqual([])
})

test('a region file that is a symbolic link is left alone, and so are the files that go with it', async () => {
  const world = playedWorld()
  const [link, target] = [join(world, 'entities', 'r.1.0.mca'), join(dirname(world), 'elsewhere.mca')]
  renameSync(link, target)
  symlinkSync(target, link)
  const { dimensions } = await peel({ dirs: [world] }, { exact: true, workers: THIS_THREAD })
  expect(dimensions[0].errors).toMatchObject([{ code: 'linked-file' }])
  expect(Object.keys(allChunks(world)).filter((at) => at.endsWith('32,0'))).toHaveLength(2)
  expect(readFileSync(link).equals(readFileSync(target))).toBe(true)
})

test.each([true, false])(
  'a header that leads to the wrong chunk costs no chunk of its region (exact: %s)',
  async (exact) => {
    // After a power cut: the header still names sectors that have been given to another chunk.
    const files = regionFiles('region', [chunk(0, 0, 9000), chunk(1, 0), chunk(20, 20)])
    const header = files['region/r.0.0.mca']
    header.copyWithin(0, 4, 8).fill(0, 4, 8)
    const world = makeWorld([HOME, { ...chunk(0, 0), x: 320 }], files)
    const { dimensions } = await peel({ dirs: [world] }, { exact, workers: THIS_THREAD })
    expect(dimensions[0].problems).toEqual([{ x: 0, z: 0, reason: expect.stringContaining('another chunk') }])
    expect(readFileSync(join(world, 'region', 'r.0.0.mca')).equals(header)).toBe(true)
    // A file that was only renamed is peeled as usual.
    expect(chunksAt(world)).toEqual(['0,0', '20,20'])
  },
)

test('the chunk that such a header has lost outlasts blending, and an undo that rewrites its file', async () => {
  const lost = chunk(0, 0, 9000)
  const world = makeWorld([HOME, lost, chunk(1, 0, 1), chunk(31, 0, 1), chunk(20, 20)])
  const options = { margin: 0, workers: THIS_THREAD }
  await peel({ dirs: [world] }, options)
  const path = join(world, 'region', 'r.0.0.mca')
  const bytes = readFileSync(path)
  const start = (bytes.readUInt32BE(0) >> 8) * 4096
  const sector = bytes.subarray(start, start + 4096)
  writeFileSync(path, bytes.copyWithin(0, 4, 8).fill(0, 4, 8))
  const beside = regionFiles('region', [chunk(32, 0)])['region/r.1.0.mca']
  writeFileSync(join(world, 'region', 'r.1.0.mca'), beside)

  const blending = await peel({ dirs: [world] }, { ...options, blendEdges: true, undoExpiry: 0 })
  expect(blending.chunksRemoved).toBe(1)
  expect(readFileSync(path).equals(bytes)).toBe(true)
  expect((await undoLastChange(world, { workers: THIS_THREAD })).chunksRestored).toBe(1)
  expect(readFileSync(path).includes(sector)).toBe(true)
})

test('neither a broken dimension nor an unusable .russet stops a peel without undo', async () => {
  const world = playedWorld({ 'DIM7/region/r.0.0.mca': '', 'DIM7/entities': 'not a folder' })
  writeFileSync(join(dirname(world), '.russet'), 'not a folder')
  await expect(peeled(world)).rejects.toMatchObject({ code: 'cannot-keep-undo' })
  expect(chunksAt(await peeled(world, { undoExpiry: 0 }))).toEqual(['0,0', '1,0'])
})
