import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { russet } from '../support/cli.ts'
import { flat, hueOf, pixelsOf } from '../support/pictures.ts'
import { fileHashes, regionFiles } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'
import { chunk, makeWorld } from '../support/worlds.ts'

test('world image takes its flags', () => {
  const world = makeWorld([flat(0, 0, 'stone'), flat(1, 0, 'stone', { ticks: 20 })])
  const path = join(tempDir(), 'map.png')
  const flags =
    '--zoom 2 --height -5 --no-shade --overlay InhabitedTime --overlay-max 1s --overlay-min-hue .33'
  const { stdout, status } = russet([
    'world',
    'image',
    world,
    '-o',
    path,
    '--threads',
    '1',
    ...flags.split(' '),
  ])
  expect(status).toBe(0)
  expect(stdout).toContain(
    '16 by 8 pixels, 2 blocks a pixel, from x 0, z 0.\n  InhabitedTime goes from 0 to 20',
  )
  expect([0, 8].map((x) => hueOf(pixelsOf(path).at(x, 0)))).toEqual(['green', 'red'])
})

test('world cache writes one zoom when asked', () => {
  const output = join(tempDir(), 'tiles')
  const flags = ['-o', output, '--zoom', '4', '--threads', '1']
  expect(russet(['world', 'cache', makeWorld([chunk(0, 0)]), ...flags]).stdout).toContain(
    '1 region, 1 drawn anew',
  )
  expect(readdirSync(output, { recursive: true })).toEqual(['4', join('4', 'r.0.0.png')])
})

test('a dry run draws each verdict in its colour, with a legend, for each dimension', () => {
  const chunks = [chunk(0, 0, 500), chunk(1, 0), chunk(2, 0), chunk(3, 0)]
  const world = makeWorld(chunks.concat(chunk(6, 0)), {
    'chunks.protected': '6,0',
    ...regionFiles('DIM-1/region', [chunk(90, 90)]),
  })
  const [before, dir] = [fileHashes(world), tempDir()]
  const flags = ['--dry-run', '--margin', '1', '--no-keep-spawn', '--json', '--threads', '1']
  const { stdout } = russet(['peel', world, ...flags, '--image', join(dir, 'out.png')])
  expect(JSON.parse(stdout).dimensions[0]).toMatchObject({
    chunksRemoved: 2,
    kept: { margin: 1, protected: 1 },
  })
  expect(readdirSync(dir)).toEqual(['out.png', 'out.the_nether.png'])
  expect(fileHashes(world)).toEqual(before)

  const { at, height } = pixelsOf(join(dir, 'out.png'))
  const row = [0, 1, 2, 3, 6].map((x) => at(16 + x * 16 + 4, 16))
  expect(row.map(hueOf)).toEqual(['blue', 'blue', 'orange', 'orange', 'green'])
  expect(row[0]).not.toEqual(row[1])
  const inLegend = Array.from({ length: height }, (_, y) => at(7 * 16 + 32 + 4, y))
  for (const okabeIto of [
    [0xd5, 0x5e, 0],
    [0, 0x72, 0xb2],
    [0x56, 0xb4, 0xe9],
    [0, 0x9e, 0x73],
  ]) {
    expect(inLegend).toContainEqual([...okabeIto, 255])
  }
})

test.each([
  [['--image', 'out.png'], '--image needs --dry-run'],
  [['--dry-run', '--image', 'level.dat'], 'ends in .png'],
])('peel %j is refused before anything is done', (flags, message) => {
  const world = makeWorld([chunk(0, 0, 500), chunk(50, 50)])
  const before = fileHashes(world)
  expect(russet(['peel', world, ...flags], { cwd: world })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  })
  expect(fileHashes(world)).toEqual(before)
})
