import { lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { protect, unprotect } from '../../../src/app/worlds/protection.ts'
import { rectanglesOf, rowsOf, without } from '../../../src/app/worlds/rectangles.ts'
import { addChunk, emptySelection } from '../../../src/edit/selection.ts'
import { findTarget } from '../../../src/edit/target.ts'
import { tempDir } from '../../support/temp.ts'
import { HOME, makeWorld } from '../../support/worlds.ts'

function selectionOf(chunks) {
  const selection = emptySelection()
  for (const [x, z] of chunks) addChunk(selection, { x, z })
  return selection
}
const box = (minX, maxX, minZ, maxZ) =>
  Array.from({ length: maxX - minX + 1 }, (_, x) =>
    Array.from({ length: maxZ - minZ + 1 }, (_, z) => [minX + x, minZ + z]),
  ).flat()

function worldWith(files) {
  const dir = makeWorld([HOME], files)
  return { dir, target: findTarget(dir), read: (name = 'chunks.protected') => readFileSync(join(dir, name)) }
}

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')
test.each([
  ['UTF-8', '\n', (text) => Buffer.from(text)],
  ['UTF-8 with a mark', '\r\n', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16', '\r\n', utf16],
  ['big-endian UTF-16', '\n', (text) => utf16(text).swap16()],
  ['Latin-1', '\r', (text) => Buffer.from(text, 'latin1')],
])('a file in %s keeps its comments, encoding and line ends', (_, end, encode) => {
  const saved = (text) => encode(text.replaceAll('\n', end))
  const { target, read } = worldWith({
    'chunks.protected': saved('0~2,0  # Zoë\n\n# café\n 9 , 9 # hut\n7,7'),
  })
  protect(target, selectionOf([...box(-3, 40, 20, 35), [1, 0]]))
  expect(read()).toEqual(saved('0~2,0  # Zoë\n\n# café\n 9 , 9 # hut\n7,7\n-3~40,20~35\n'))
  unprotect(
    target,
    selectionOf([
      [1, 0],
      [9, 9],
      [7, 7],
    ]),
  )
  expect(read()).toEqual(saved('0~0,0~0  # Zoë\n2~2,0~0\n\n# café\n# hut\n-3~40,20~35\n'))
})

test('a hole in an endless area leaves the rest endless', () => {
  const { target, read } = worldWith({ 'chunks.protected': '*,*\n' })
  unprotect(target, selectionOf(box(0, 1, 5, 6)))
  expect(String(read())).toBe('*~*,*~4\n*~-1,5~6\n2~*,5~6\n*~*,7~*\n')
})

test("Notepad's file and a linked one are edited where they are", () => {
  const { dir, target, read } = worldWith({ 'chunks.protected.txt': '1,1\n' })
  protect(target, selectionOf([[2, 2]]))
  expect(String(read('chunks.protected.txt'))).toBe('1,1\n2~2,2~2\n')
  const shared = join(tempDir({ shared: '1,1\n3,3\n' }), 'shared')
  symlinkSync(shared, join(dir, 'chunks.protected'))
  expect(unprotect(target, selectionOf([[1, 1]]))).toHaveLength(2)
  expect([readFileSync(shared, 'utf8'), String(read('chunks.protected.txt'))]).toEqual(['3,3\n', '2~2,2~2\n'])
  expect(lstatSync(join(dir, 'chunks.protected')).isSymbolicLink()).toBe(true)
})

test('a file with a bad line, or a selection like a chessboard, changes nothing', () => {
  const { dir, target, read } = worldWith({ 'chunks.protected': '1,1\nspawn\n' })
  for (const edit of [protect, unprotect]) expect(() => edit(target, selectionOf([[1, 1]]))).toThrow('line 2')
  const squares = box(0, 110, 0, 110).filter(([x, z]) => (x + z) % 2)
  expect(() => protect(target, selectionOf(squares))).toThrow('simpler shapes')
  expect(String(read())).toBe('1,1\nspawn\n')
  expect(readdirSync(dir).sort()).toEqual(['chunks.protected', 'level.dat', 'region'])
})

test('rectangles cover each chunk once, and no other', () => {
  const coordinate = fc.integer({ min: -3, max: 3 })
  const covered = (areas) =>
    areas
      .flatMap(({ minX, maxX, minZ, maxZ }) => box(minX, maxX, minZ, maxZ))
      .map(String)
      .sort()
  fc.assert(
    fc.property(
      fc.uniqueArray(fc.tuple(coordinate, coordinate), { selector: String, maxLength: 40, size: 'max' }),
      (chunks) => {
        const [rows, names] = [rowsOf(selectionOf(chunks)), chunks.map(String).sort()]
        expect(covered(rectanglesOf(rows))).toEqual(names)
        const area = { minX: -2, maxX: 4, minZ: -4, maxZ: 2 }
        expect(covered(without(area, rows) ?? [area])).toEqual(
          covered([area]).filter((at) => !names.includes(at)),
        )
      },
    ),
    { seed: 1 },
  )
})
