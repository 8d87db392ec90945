import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { loadConfig } from '../../src/app/config/load.ts'
import { describeReport } from '../../src/peel/report.ts'
import { THIS_THREAD } from '../support/faults.ts'
import { peelHere, russetHere } from '../support/in-process.ts'
import { tempDir, writeFiles } from '../support/temp.ts'
import { chunk, chunksAt, HOME, makeWorld } from '../support/worlds.ts'

const rule = (text) => ({ text, dir: '.' })
const withBlock = (x, ticks, name) =>
  chunk(x, 100, ticks, { sections: [{ Y: 0, block_states: { palette: [{ Name: `minecraft:${name}` }] } }] })
const xsIn = (world) => chunksAt(world).map((at) => Number.parseInt(at, 10))

test('a chunk stays, with a margin, if the query matches, and by itself if the query cannot judge it', async () => {
  const unknown = chunk(20, 100, 0, { sections: undefined })
  const stones = [1, 2, 21].map((x) => withBlock(x, 0, 'stone'))
  const world = makeWorld([HOME, withBlock(0, 0, 'beacon'), unknown, ...stones])
  const report = await peelHere(world, { margin: 1, keepQuery: rule('Palette contains beacon') })
  expect(xsIn(world)).toEqual([0, 1, 20])
  expect(describeReport(report).slice(1, 3)).toEqual([
    '  kept 1 inhabited, 1 by the query, 1 that the query could not judge, 1 in the margin',
    '  chunk 20,100 stays: for the query, it has no Palette',
  ])
})

test('the query for what else to remove lifts the threshold and nothing more, also with an index', async () => {
  const chunks = [0, 10, 20, 30].map((x) => withBlock(x, 500, x === 20 ? 'beacon' : 'stone'))
  const others = [
    withBlock(31, 500, 'stone'),
    chunk(5, 100, null),
    chunk(15, 100, 500, { DataVersion: undefined }),
  ]
  const world = makeWorld([HOME, ...chunks, ...others], { 'chunks.protected': '10,100' })
  await peelHere(world, {})
  const options = {
    removeQuery: rule('xPos <= 30 AND DataVersion > 0'),
    keepQuery: rule('Palette contains beacon'),
  }
  const { dimensions } = await peelHere(world, options)
  expect(xsIn(world)).toEqual([5, 10, 15, 20, 30, 31])
  expect(dimensions[0]).toMatchObject({ chunksRemoved: 1, chunksRemovedByQuery: 1, errors: [] })
})

test('a region for which the query fails keeps its chunks', async () => {
  const world = makeWorld([HOME, withBlock(0, 0, 'stone')])
  const failure = { failure: { code: 'EIO', message: 'no luck' } }
  const workers = {
    each: (module, inputs, onResult) =>
      module.startsWith('edit/')
        ? [...inputs].map((input) => onResult(failure, input))
        : THIS_THREAD.each(module, inputs, onResult),
  }
  expect(await peelHere(world, { workers, keepQuery: rule('Palette contains beacon') })).toMatchObject({
    failed: true,
  })
  expect(xsIn(world)).toEqual([0])
})

test.each([
  [
    'peel:\n  dimensions:\n    the_end:\n      removeQuery: xPos >> 1',
    /russet.yml:4: peel.dimensions.the_end.removeQuery: .*\^/s,
  ],
  ['peel:\n  keepQuery: Selection = gone.csv', /russet.yml:2: .*no such file/],
  ['peel:\n  keepQuery: #Entities > 0', /russet.yml:2: .*in single quotes/],
])('a bad query is refused when the configuration loads: %j', (text, message) => {
  expect(() => loadConfig(join(tempDir({ 'russet.yml': text }), 'russet.yml'), {})).toThrow(message)
})

test("a dimension's own query names files beside the configuration, and holds for an exact peel", async () => {
  const world = makeWorld([HOME, ...[0, 1, 2].map((x) => withBlock(x, 5, 'stone'))])
  writeFiles(dirname(world), {
    'russet.yml':
      'peel:\n  exact: true\n  keepQuery: xPos = 0\n  dimensions:\n    overworld:\n      keepQuery: Selection = a.csv',
    'a.csv': '0;3;1;100',
  })
  expect((await russetHere(['peel', world, '--remove-query', 'zPos = 100'])).stdout).toContain(
    'removed 2 inhabited chunks by the query',
  )
  expect(xsIn(world)).toEqual([1])
})
