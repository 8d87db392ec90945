import { expect, test } from 'vitest'
import { parsePlace } from '../../../src/admin/dashboard/map/address.ts'
import { RegionLoader } from '../../../src/admin/dashboard/map/canvas/region-loader.ts'
import { boxBetween, encodeSelection, selectBox } from '../../../src/admin/dashboard/map/chunk-sets.ts'
import { pagesFor } from '../../../src/admin/dashboard/shell/pages.tsx'

test.each([
  ['120 -340', { x: 120, z: -340 }],
  ['XYZ: -0.5 / 64.00000 / 17.9', { x: -1, z: 17 }],
  ['/tp 5 70 −9', { x: 5, z: -9 }],
  ['Chunk 2, -1', { x: 40, z: -8 }],
  ['r.-1.0', { x: -256, z: 256 }],
  [' r.1.0.mca', { x: 768, z: 256 }],
  ['12', undefined],
  ['0 99999999', undefined],
])('the place %s', (text, block) => {
  expect(parsePlace(text)).toEqual(block)
})

test('a box over half the world takes only the regions that exist', () => {
  const box = boxBetween({ x: 1e6, z: 1e6 }, { x: -32, z: -1e6 })
  const existing = [-2, -1, 9].map((x) => ({ x, z: 0 }))
  expect(encodeSelection(selectBox(box, existing))).toEqual({ regions: existing.slice(1) })
})

test('requests for regions that leave the view are aborted, and those that wait are never made', () => {
  const signals = new Map()
  const load = ({ x }, signal) => new Promise(() => signals.set(x, signal))
  const loader = new RegionLoader(expect.unreachable)
  const want = (...xs) =>
    loader.want(
      xs.map((x) => ({ x, z: 0 })),
      load,
    )
  want(0, 1, 2, 3)
  want(2, 8, 9, 10)
  expect([...signals].map(([x, { aborted }]) => `${x} ${aborted}`)).toEqual([
    '0 true',
    '1 true',
    '2 false',
    '8 false',
    '9 false',
  ])
})

test('a server that is run elsewhere has no map, since no world will ever come', () => {
  const hasMap = (isWrapped) => pagesFor({ mode: 'server', isWrapped }).some(({ name }) => name === 'map')
  expect([hasMap(true), hasMap(false)]).toEqual([true, false])
})
