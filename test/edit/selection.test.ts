import { join } from 'node:path'
import { expect, test } from 'vitest'
import { withRadius } from '../../src/edit/selection.ts'
import { formatSelection, parseSelection, readSelection } from '../../src/edit/selection-csv.ts'
import { placesIn } from '../support/choosing.ts'
import { tempDir } from '../support/temp.ts'

const CLEAN = 'inverted\n-1;0;-5;12\n-1;0;-32;31\n2;-3\n'

test('a selection is written as it was read', () => {
  const selection = parseSelection(CLEAN, 'a.csv')
  expect(placesIn(selection).slice(0, 3)).toEqual(['-32,31', '-5,12', '64,-96'])
  expect(placesIn(selection)).toHaveLength(1026)
  expect(formatSelection(selection)).toBe(CLEAN)
})

test.each([
  ['padded rows and CRLF', 'inverted;;;\r\n-1;0;-5;12\r\n;;;\r\n-1;0;-32;31\r\n2;-3;;\r\n'],
  [
    'commas, a mark and a heading',
    '\ufeffInverted,,,\nregion_x,region_z,x,z\n2,-3,,\n-1,0,-5,12\n-1,0,-32,31',
  ],
  ['quoted cells and decimals', 'sep=;\n"inverted"\n"-1";"0";"-5,0";"12.00"\n"-1;0;-32;31"\n 2 ; −3'],
  ['UTF-16 with tabs', Buffer.from(`\ufeff${CLEAN.replaceAll(';', '\t')}`, 'utf16le')],
])('as a spreadsheet saves it: %s', (_, bytes) => {
  expect(formatSelection(readSelection(join(tempDir({ 'a.csv': bytes }), 'a.csv')))).toBe(CLEAN)
})

test.each([
  ['0;0\n0;0;32;0', 'line 2: chunk 32;0 is in region 1;0'],
  ['0;0\ninverted', 'line 2'],
  ['invertd\n0;0', 'line 1'],
  ['x;z\n5;7', 'line 1'],
  ['0;0;1', 'line 1'],
  ['0;0;;1', 'line 1'],
  ['1.000;0', 'line 1'],
])('%j is refused', (text, message) => {
  expect(() => parseSelection(text, 'a.csv')).toThrow(`a.csv, ${message}`)
})

test.each([1, 5, 40])('a radius of %i is a circle around each chunk, across regions', (radius) => {
  const centres = [
    [-1, 31],
    [3, 20],
  ]
  const expected = []
  for (let x = -50; x < 50; x++) {
    for (let z = -50; z < 80; z++) {
      if (centres.some(([a, b]) => Math.hypot(x - a, z - b) <= radius + 0.3)) expected.push(`${x},${z}`)
    }
  }
  expect(placesIn(withRadius(parseSelection('-1;0;-1;31\n0;0;3;20', ''), radius))).toEqual(expected)
})

test('a radius stays within its bounds', () => {
  const widened = withRadius(parseSelection('0;0;0;0', ''), 1, parseSelection('inverted\n-1;0', ''))
  expect(placesIn(widened)).toEqual(['0,-1', '0,0', '0,1', '1,0'])
})
