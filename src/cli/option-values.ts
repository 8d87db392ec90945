// Parsers for the values of flags. Commander puts the flag's name before their complaints.
import { existsSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { InvalidArgumentError, Option } from 'commander'
import { parseDuration, parseTicks } from '../codec/duration.ts'
import { messageOf } from '../codec/errors.ts'
import type { Position } from '../region/coordinates.ts'

export const ticks = explained(parseTicks)
export const duration = explained(parseDuration)

/** Follows a usage error where `init` would have taken a folder. */
export const FOLDER_HINT = '(For a server in another folder, give --config <folder>.)'

/** `--config`, which is the same in every command that has it. */
export function configOption(description: string): Option {
  return new Option('-c, --config <path>', `a russet.yml or its folder, ${description}`).argParser((text) =>
    existsSync(path(text)) && statSync(text).isDirectory() ? join(text, 'russet.yml') : text,
  )
}

export function threadsOption(): Option {
  return new Option('--threads <count>', 'how many threads to use (default: one a core, up to 4)').argParser(
    wholeNumber(1, 64),
  )
}

/** An unset variable in a script must not pass for the current folder. */
export function path(text: string): string {
  if (text.trim() !== '') return text
  throw new InvalidArgumentError('the path is empty; write . for the current folder')
}

export function paths(text: string, earlier: string[] = []): string[] {
  return [...earlier, path(text)]
}

export function chunk(text: string): Position {
  const [, x, z] = /^\s*(-?\d{1,8})\s*[,;]\s*(-?\d{1,8})\s*$/.exec(text) ?? []
  if (x === undefined) throw new InvalidArgumentError('expected chunk coordinates such as 3,-12')
  // So that -0 is 0.
  return { x: Number(x) | 0, z: Number(z) | 0 }
}

/** Items between commas. The flag may also be given more than once. */
export function list(text: string, earlier: string[] = []): string[] {
  const items = text
    .split(',')
    .map((item) => item.trim())
    .filter((item) => item !== '')
  if (items.length === 0) throw new InvalidArgumentError('expected names with commas between them')
  return [...earlier, ...items]
}

/** For a flag whose second use would silently take the place of its first. */
export function once(text: string, earlier: unknown): string {
  if (earlier === undefined) return text
  throw new InvalidArgumentError('it may be given only once')
}

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^-?\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text)
    throw new InvalidArgumentError(`expected a whole number from ${min} to ${max}`)
  }
}

function explained<T>(parse: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return parse(text)
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error))
    }
  }
}
