// MCA Selector's selection files: `rx;rz` is a whole region, and `rx;rz;cx;cz` one chunk in it.
import { readFileSync } from 'node:fs'
import { messageOf, UsageError } from '../codec/errors.ts'
import { decodeTextFile } from '../codec/text-file.ts'
import { chunkAt, SLOTS } from '../region/coordinates.ts'
import { addChunk, addSlots, emptySelection, listedRegions, type Selection } from './selection.ts'

/** A spreadsheet may add decimals. Three of them would look like a thousands separator. */
const WHOLE_NUMBER = /^([+-]?\d{1,7})(?:[.,]0{1,2})?$/
const HEADING = /^r(egion)?x,r(egion)?z(,(c|chunk)?x,(c|chunk)?z)?$/

export function readSelection(path: string): Selection {
  let bytes: Buffer
  try {
    bytes = readFileSync(path)
  } catch (cause) {
    throw new UsageError('bad-selection', `cannot be read (${messageOf(cause)})`, { place: path, cause })
  }
  return parseSelection(decodeTextFile(bytes), path)
}

export function parseSelection(text: string, place: string): Selection {
  const selection = emptySelection()
  for (const [index, line] of text.split('\n').entries()) {
    const cells = cellsOf(line)
    const problem =
      cells.length === 0 || readPreamble(cells, selection) ? undefined : readRow(cells, selection)
    if (problem === undefined) continue
    throw new UsageError('bad-selection', `${problem}, not ${JSON.stringify(line.slice(0, 80))}`, {
      place: `${place}, line ${index + 1}`,
    })
  }
  return selection
}

export function formatSelection(selection: Selection): string {
  const regions = listedRegions(selection).map(({ region, slots }) => {
    if (slots.length === SLOTS) return `${region.x};${region.z}\n`
    const chunks = slots.map((slot) => chunkAt(region, slot))
    return chunks.map(({ x, z }) => `${region.x};${region.z};${x};${z}\n`).join('')
  })
  return (selection.isInverted ? 'inverted\n' : '') + regions.join('')
}

/** Spreadsheets choose their own separator, pad short rows, and quote a row that they took for one cell. */
function cellsOf(line: string): string[] {
  const plain = line
    .normalize('NFKC')
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(/["\u200b\ufeff]/g, '')
  const cells = plain
    .split([';', '\t'].find((mark) => plain.includes(mark)) ?? ',')
    .map((cell) => cell.trim())
  return cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1)
}

/** True for the rows that may stand above the coordinates. */
function readPreamble(cells: string[], selection: Selection): boolean {
  if (selection.regions.size > 0) return false
  const words = cells.join().toLowerCase().replace(/[ _-]/g, '')
  if (words === 'inverted') selection.isInverted = true
  return words === 'inverted' || words === 'sep=' || HEADING.test(words)
}

/** Returns what was expected of a bad row. */
function readRow(cells: string[], selection: Selection): string | undefined {
  const numbers = cells.map((cell) => Number(WHOLE_NUMBER.exec(cell)?.[1]) + 0)
  if (numbers.some(Number.isNaN) || (numbers.length !== 2 && numbers.length !== 4)) {
    return 'expected a region such as -1;0, a region and its chunk such as -1;0;-5;12, or first of all "inverted"'
  }
  const [regionX, regionZ, x, z] = numbers as [number, number, number?, number?]
  if (x === undefined || z === undefined) addSlots(selection, { x: regionX, z: regionZ })
  else if (x >> 5 === regionX && z >> 5 === regionZ) addChunk(selection, { x, z })
  else return `chunk ${x};${z} is in region ${x >> 5};${z >> 5}, so expected that`
  return undefined
}
