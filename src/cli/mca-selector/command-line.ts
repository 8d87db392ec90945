// Reads arguments as Apache Commons CLI does for MCA Selector.
import { UsageError } from '../../codec/errors.ts'
import { nearest } from '../../codec/nearest.ts'
import { printable } from '../../codec/wording.ts'
import { isJvmOption, JVM_OPTION_WITH_VALUE } from '../potato-peeler/recognize.ts'
import {
  CURRENT_FLAGS,
  IGNORED_FLAGS,
  LEAST_NUMBERS,
  OTHER_FLAGS,
  RENAMED,
  SHORT_FLAGS,
  SWITCHES,
} from './flags.ts'
import { ALTERNATIVE_PARSING } from './recognize.ts'

/** The flags of a line by today's long names. It knows which were taken, so that none is dropped unsaid. */
export class Flags {
  readonly repeated = new Set<string>()
  /** A switch has an empty value. */
  readonly #values = new Map<string, string>()
  readonly #taken = new Set(IGNORED_FLAGS)

  add(name: string, value: string): void {
    if (this.has(name)) this.repeated.add(name)
    else this.#values.set(name, value)
  }

  has(name: string): boolean {
    return this.#values.has(name)
  }

  take(name: string): string | undefined {
    this.#taken.add(name)
    return this.#values.get(name)
  }

  need(name: string): string {
    if (!this.has(name)) throw badLine(`--${name} is missing`)
    return this.take(name)!
  }

  /** Unless the line has the new name too. */
  rename(from: string, to: string): void {
    if (!this.has(from) || this.has(to)) return
    this.add(to, this.take(from)!)
    this.#values.delete(from)
  }

  unused(): string[] {
    return [...this.#values.keys()].filter((name) => !this.#taken.has(name))
  }
}

type Flag = [name: string, value?: string | undefined]

/** So `-5` and `-4:0` are values. */
const FLAG = /^--?[a-z]/i
const WORD = /\s*(?:"((?:[^"\\]|\\["\\])*)"|'((?:[^'\\]|\\['\\])*)'|([^\s"']\S*))/gy

/** Throws the first mistake, but only when `flags` has all that could be read. */
export function parseCommandLine(given: string[], flags = new Flags()): Flags {
  const args = withoutJavaOptions(given.includes(ALTERNATIVE_PARSING) ? splitAgain(given) : given)
  let mistake: unknown
  if (args.at(-1) === '--') args.pop()
  for (let arg = args.shift(); arg !== undefined; arg = args.shift()) {
    try {
      if (!FLAG.test(arg)) throw badLine(`${JSON.stringify(arg)} belongs to no flag; are quotes missing?`)
      for (const [name, attached] of flagsIn(arg))
        flags.add(name, checked(name, takeValue(name, attached, args)))
    } catch (error) {
      mistake ??= error
    }
  }
  if (mistake) throw mistake
  return flags
}

export function badLine(reason: string): UsageError {
  return new UsageError('bad-argument', printable(reason))
}

function takeValue(name: string, attached: string | undefined, rest: string[]): string {
  if (SWITCHES.has(name)) {
    if (attached !== undefined) throw badLine(`--${name} takes no value`)
    // MCA Selector passes over any word here. Only this one says what then happens.
    if (rest[0] === 'true') rest.shift()
    return ''
  }
  if (attached !== undefined) return attached
  const [next] = rest
  if (name === 'mode' && (next === '--help' || next === '-h')) return ''
  if (next === undefined || FLAG.test(next)) throw badLine(`--${name} needs a value`)
  return rest.shift()!.replace(/^"([^"]*)"$/, '$1')
}

/** Also where the mode ignores the flag: `-dryrun` reads as `-d -r yrun`, and must not start a real run. */
function checked(name: string, value: string): string {
  if (name === 'script' && /\.groovy$/i.test(value)) {
    const reason = 'Groovy is not supported; give a TypeScript or JavaScript module in its place'
    throw new UsageError('groovy-script', reason, { place: printable(value) })
  }
  const least = LEAST_NUMBERS.get(name)
  if (least === undefined) return value
  if (/^[+-]?\d{1,10}$/.test(value) && Number(value) >= least) return String(Number(value))
  const range = Number.isFinite(least) ? ` from ${least}` : ''
  throw badLine(`--${name} takes a whole number${range}, not ${JSON.stringify(value)}`)
}

/** One argument: `--name`, `--name=value`, the same shortened or with one dash, `-namevalue`, `-r5` or `-dr5`. */
function flagsIn(arg: string): Flag[] {
  const [, dashes, word = '', value] = /^(--?)([^=]*)(?:=(.*))?$/s.exec(arg)!
  const name = (dashes === '-' ? SHORT_FLAGS.get(word) : undefined) ?? longFlag(word)
  if (name) return [[name, value]]
  if (dashes === '--') throw unknown(arg, word)
  const glued = CURRENT_FLAGS.filter((flag) => word.startsWith(flag) && !SWITCHES.has(flag))
  const [longest] = glued.sort((a, b) => b.length - a.length)
  if (longest) return [[longest, arg.slice(longest.length + 1)]]

  const flags: Flag[] = []
  for (let at = 1; at < arg.length; at++) {
    const short = SHORT_FLAGS.get(arg[at]!)
    if (!short) throw unknown(arg, word)
    if (!SWITCHES.has(short)) return [...flags, [short, arg.slice(at + 1).replace(/^=/, '') || undefined]]
    flags.push([short])
  }
  return flags
}

function longFlag(word: string): string | undefined {
  if (CURRENT_FLAGS.includes(word) || OTHER_FLAGS.includes(word)) return word
  const matches = CURRENT_FLAGS.filter((name) => name.startsWith(word))
  if (matches.length > 1) throw badLine(`--${word} could be --${matches.join(' or --')}`)
  return RENAMED.get(word) ?? matches[0]
}

function unknown(arg: string, word: string): UsageError {
  const { name, isClose } = nearest(word, [...CURRENT_FLAGS, ...OTHER_FLAGS])
  return badLine(`unknown flag ${arg}${isClose ? `; did you mean --${name}?` : ''}`)
}

/** For a script in which only `java` was replaced. */
function withoutJavaOptions(args: string[]): string[] {
  const [first = ''] = args
  if (first === '-jar' || JVM_OPTION_WITH_VALUE.test(first)) return withoutJavaOptions(args.slice(2))
  return isJvmOption(first) ? withoutJavaOptions(args.slice(1)) : [...args]
}

/** For shells that split at every space and leave the quotes in. */
function splitAgain(args: string[]): string[] {
  const text = args.join(' ').trim()
  const words = [...text.matchAll(WORD)]
  const rest = text.slice(words.reduce((length, [word]) => length + word.length, 0))
  if (rest !== '') throw badLine(`a quote is not closed, or a backslash is not doubled, in ${rest.trim()}`)
  return words
    .map(([, double, single, bare]) => bare ?? (double ?? single)!.replace(/\\(.)/g, '$1'))
    .filter((word) => word !== ALTERNATIVE_PARSING)
}
