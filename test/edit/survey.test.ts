import { realpathSync } from 'node:fs'
import { join } from 'node:path'
import { deflateSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { worldInfo } from '../../src/edit/info.ts'
import { describeInfo } from '../../src/edit/info-report.ts'
import { findTargets } from '../../src/edit/survey.ts'
import { verifyWorld } from '../../src/edit/verify.ts'
import { russet } from '../support/cli.ts'
import { CORPUS, copyOfWorld, corpusWorlds, expectedChunks, withCorpus } from '../support/corpus.ts'
import { fileHashes, regionFiles } from '../support/regions.ts'
import { chunk, dat, entityChunk, makeWorld, poiChunk, sharedPeeler } from '../support/worlds.ts'

const peel = sharedPeeler()
const { workers } = peel
const info = (dir, name) => worldInfo(findTargets(dir, name), { workers })
const verify = (dir) => verifyWorld(findTargets(dir), { workers })
const brief = (findings) => findings.map(({ kind, file, x, z }) => `${kind} ${file} ${x},${z}`)

async function expectAgreementWithPeel(dir, rows) {
  const { dimensions } = await info(dir)
  for (const row of rows) {
    const { minInhabited } = dimensions[0].thresholds[row]
    const peeled = await peel(dir, { exact: true, dryRun: true, allDimensions: true, minInhabited })
    for (const { dir, chunksRemoved, bytesRemoved } of peeled.dimensions) {
      const { thresholds } = dimensions.find((dimension) => dimension.dir === dir)
      expect(thresholds[row]).toEqual({ minInhabited, chunksRemoved, bytesRemoved })
    }
  }
}

describe('info', () => {
  test('counts each chunk in one row, and frees what an exact peel would', async () => {
    const chunks = [0, 0, 0, 1, 20, 21, 72_000, 72_001, null].map((ticks, x) => chunk(x, 0, ticks))
    const external = { ...chunk(40, 0, 0, { Status: 'minecraft:noise', DataVersion: 3700 }), external: true }
    const world = makeWorld([...chunks, external, { x: 9, z: 9, payload: Buffer.from('junk') }], {
      ...regionFiles('entities', [entityChunk(2, 0), entityChunk(7, 0)]),
      'chunks.protected': '0,0',
      'data/chunks.dat': dat({ data: { Forced: BigInt64Array.of(1n) } }),
    })
    const report = await info(world)
    expect(report.dimensions[0]).toMatchObject({
      chunks: { region: 11, entities: 2, poi: 0 },
      bytes: { entities: 4 * 4096, poi: 0 },
      chunksUnreadable: 1,
      chunksUnfinished: 1,
      chunksWithoutCounter: 1,
      dataVersions: { 3700: 1, 4189: 9 },
    })
    expect(report.dimensions[0].inhabitedTime.map(({ chunks }) => chunks)).toEqual([
      4, 2, 1, 0, 0, 0, 0, 1, 1,
    ])
    expect(describeInfo(report).join('\n')).toMatch(/up to 1s +2 #{10} +4 chunks/)
    await expectAgreementWithPeel(world, [0, 1, 2, 7])
  })

  test('promises no space where the protection cannot be read', async () => {
    const [report] = (await info(makeWorld([chunk(0, 0)], { 'chunks.protected': 'home' }))).dimensions
    expect(report).toMatchObject({ chunks: { region: 1 }, errors: [{ code: 'bad-protected-line' }] })
    expect(report.thresholds[7].chunksRemoved).toBe(0)
  })

  test('covers every dimension unless one is named, and goes on after a foreign one', async () => {
    const files = { ...regionFiles('DIM-1/region', [chunk(0, 0)]), 'DIM1/region/r.0.0.linear': '' }
    const world = makeWorld([chunk(0, 0), chunk(1, 0)], files)
    const seen = async (...where) =>
      (await info(...where)).dimensions.map(({ chunks, errors }) => errors[0]?.code ?? chunks.region)
    expect(await seen(join(world, '..'))).toEqual([2, 1, 'foreign-format'])
    expect(await seen(world, 'nether')).toEqual([1])
    expect(await seen(join(world, 'DIM-1'))).toEqual([1])
  })
})

describe('verify', () => {
  test.each([
    ['region', chunk],
    ['entities', entityChunk],
    ['poi', poiChunk],
  ])('finds each kind of damage in %s', async (store, make) => {
    const files = regionFiles(store, [
      ...[0, 1, 2, 3].map((x) => make(x, 0)),
      { x: 4, z: 0, payload: deflateSync(Buffer.from([10, 0, 0, 3, 0])) },
      { ...make(-5, 0), x: 5 },
      { ...make(6, 0), external: true },
      { ...make(7, 0), external: true },
    ])
    const file = `${store}/r.0.0.mca`
    files[file][1 * 4 + 3] = 2
    files[file].writeUIntBE(900, 3 * 4, 3)
    delete files[`${store}/c.6.0.mcc`]
    const [{ damage }] = (await verify(makeWorld([chunk(0, 0)], { ...files, [`${store}/r.1.0.mca`]: 'cut' })))
      .dimensions
    expect(brief(damage)).toEqual([
      `overlap ${file} 1,0`,
      `overlap ${file} 2,0`,
      `bad-header ${file} 3,0`,
      `bad-chunk ${file} 4,0`,
      `misplaced ${file} 5,0`,
      `missing-mcc ${file} 6,0`,
      `bad-header ${store}/r.1.0.mca undefined,undefined`,
      `bad-header ${store}/r.1.0.mca 32,0`,
    ])
  })

  test('lists orphans without failing, fails on damage, and changes nothing', () => {
    const world = makeWorld([chunk(0, 0), { ...chunk(1, 0), external: true }], {
      ...regionFiles('entities', [entityChunk(0, 0), entityChunk(-40, 3)]),
      ...regionFiles('poi', [poiChunk(2, 2)]),
      'region/c.0.0.mcc': 'stale',
      'poi/c.-99.99.mcc': 'stale',
      'region/r.7.7.mca': '',
    })
    const before = fileHashes(world)
    const { status, stdout } = russet(['world', 'verify', world, '--json'])
    expect([status, ...brief(JSON.parse(stdout).dimensions[0].orphans)]).toEqual([
      0,
      'orphaned-chunk entities/r.-2.0.mca -40,3',
      'orphaned-mcc poi/c.-99.99.mcc -99,99',
      'orphaned-chunk poi/r.0.0.mca 2,2',
      'orphaned-mcc region/c.0.0.mcc 0,0',
    ])
    expect(fileHashes(world)).toEqual(before)
    expect(russet(['world', 'verify', makeWorld([{ ...chunk(9, 9), x: 1 }])])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('region/r.0.0.mca, chunk 1,9: its data belongs to chunk 9,9'),
    })
  })
})

withCorpus('info and verify on real worlds', () => {
  const tally = (values) =>
    values.reduce((all, value) => Object.assign(all, { [value]: (all[value] ?? 0) + 1 }), {})
  const worlds = corpusWorlds().filter((name) => !/^(mcregion|damaged)/.test(name))

  test.each(worlds)('%s', async (name) => {
    const dir = realpathSync(join(CORPUS, 'worlds', name))
    const rows = expectedChunks(name)
    const found = (await verify(dir)).dimensions
    expect(found.flatMap(({ damage }) => damage.map(({ x, z }) => `${x},${z}`)).sort()).toEqual(
      rows.flatMap(({ isReadable, x, z }) => (isReadable ? [] : `${x},${z}`)).sort(),
    )
    expect(found.reduce((sum, { chunks }) => sum + chunks, 0)).toBe(rows.length)

    for (const dimension of (await info(dir)).dimensions) {
      const all = rows.filter((row) => row.kind === 'region' && join(dir, row.dimension) === dimension.dir)
      const readable = all.filter(({ isReadable }) => isReadable)
      expect([dimension.chunks.region, dimension.chunksUnreadable]).toEqual([
        all.length,
        all.length - readable.length,
      ])
      expect(dimension.dataVersions).toEqual(tally(readable.map(({ dataVersion }) => dataVersion ?? 'none')))
      let soFar = 0
      for (const { maxTicks, chunks } of dimension.inhabitedTime) {
        soFar += chunks
        expect(soFar).toBe(
          readable.filter(({ inhabitedTime }) => inhabitedTime <= (maxTicks ?? Infinity)).length,
        )
      }
    }
  })

  test('every unreadable chunk of the file that was damaged by hand', async () => {
    const [{ damage }] = (await verify(join(CORPUS, 'worlds', 'damaged-by-hand'))).dimensions
    const unreadable = expectedChunks('damaged-by-hand').filter(({ isReadable }) => !isReadable)
    expect(damage.filter(({ kind }) => kind.startsWith('bad-')).map(({ x, z }) => `${x},${z}`)).toEqual(
      expect.arrayContaining(unreadable.map(({ x, z }) => `${x},${z}`)),
    )
  })

  test.each(['vanilla-1.17.1', 'forced-1.18-snapshot', 'upgraded-26.1', 'short-length'])(
    'thresholds agree with a peel of %s',
    (name) => expectAgreementWithPeel(copyOfWorld(name), [0, 4]),
  )
})
