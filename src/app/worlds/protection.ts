// Edits to `chunks.protected`. Lines that are not concerned keep their bytes.
import { existsSync } from 'node:fs'
import { UsageError } from '../../codec/errors.ts'
import { openTextFile } from '../../codec/text-file.ts'
import { formatCount } from '../../codec/wording.ts'
import type { Selection } from '../../edit/selection.ts'
import type { Target } from '../../edit/target.ts'
import { readIfPresent } from '../../region/region-folder.ts'
import type { Area } from '../../world/chunk-summary.ts'
import { replaceFile } from '../../world/durable-files.ts'
import { orFailure } from '../../world/failure.ts'
import {
  areasByLine,
  copyAheadOfUpgrade,
  lineFor,
  protectedFilesOf,
  readProtectedAreas,
} from '../../world/protected-areas.ts'
import { rectanglesOf, rowsOf, without } from './rectangles.ts'

/** Every peel and every edit goes through all of them. */
const MAX_NEW_LINES = 5000
const LINE_END = /(\r+\n|\r|\n)/

/** These two return the areas that are protected afterwards. */
export function protect(target: Target, selection: Selection): Area[] {
  const { world, dimension } = target
  const rectangles = rectanglesOf(rowsOf(selection))
  refuseTooMany(rectangles.length)
  const known = readProtectedAreas(world, dimension)
  const added = rectangles.filter((area) => !known.some((other) => contains(other, area)))
  if (added.length === 0) return known
  const inOwnFolder = protectedFilesOf(world, dimension).slice(0, 2)
  const path = inOwnFolder.find(existsSync) ?? inOwnFolder[0]!
  const { text, encode } = openTextFile(readIfPresent(path) ?? Buffer.alloc(0))
  const end = lineEndOf(text)
  const gap = /[^\r\n\uFEFF]$/.test(text) ? end : ''
  replaceFile(path, encode(text + gap + added.map((area) => lineFor(area) + end).join('')))
  return settle(target)
}

export function unprotect(target: Target, selection: Selection): Area[] {
  const rows = rowsOf(selection)
  const files = protectedFilesOf(target.world, target.dimension).flatMap((path) => {
    const bytes = readIfPresent(path)
    if (!bytes) return []
    const rests = areasByLine(bytes, path).map(([area]) => area && without(area, rows))
    refuseTooMany(rests.reduce((sum, rest) => sum + (rest ? rest.length - 1 : 0), 0))
    return rests.some(Boolean) ? { path, bytes: withLinesReplaced(bytes, rests) } : []
  })
  for (const { path, bytes } of files) replaceFile(path, bytes)
  return settle(target)
}

function withLinesReplaced(bytes: Buffer, rests: (Area[] | undefined)[]): Buffer {
  const { text, encode } = openTextFile(bytes)
  const mark = /^\uFEFF*/.exec(text)![0]
  const parts = text.slice(mark.length).split(LINE_END)
  const lines = rests.map((rest, index) => {
    const [line, end = ''] = [parts[2 * index]!, parts[2 * index + 1]]
    if (!rest) return line + end
    const [first = '', ...more] = rest.map(lineFor)
    const written = [(first + commentIn(line)).trimStart(), ...more].join(lineEndOf(text))
    return written && written + end
  })
  return encode(mark + lines.join(''))
}

/** A legacy code page may have a mark of its own for a comment, so such a line is kept whole, as one. */
function commentIn(line: string): string {
  return /[ \t]*[#＃﹟].*/s.exec(line)?.[0] ?? (/[\x80-\xff]/.test(line) ? ` # was ${line}` : '')
}

function settle({ world, dimension }: Target): Area[] {
  // The next peel tries again, and reports a failure.
  orFailure(() => copyAheadOfUpgrade(world, dimension) ?? {})
  return readProtectedAreas(world, dimension)
}

function lineEndOf(text: string): string {
  return LINE_END.exec(text)?.[0] ?? '\n'
}

function contains(outer: Area, { minX, minZ, maxX, maxZ }: Area): boolean {
  return outer.minX <= minX && outer.minZ <= minZ && outer.maxX >= maxX && outer.maxZ >= maxZ
}

function refuseTooMany(lines: number): void {
  if (lines <= MAX_NEW_LINES) return
  const reason = `this would add ${formatCount(lines)} lines to chunks.protected, and ${formatCount(MAX_NEW_LINES)} is the most; select simpler shapes`
  throw new UsageError('too-many-areas', reason)
}
