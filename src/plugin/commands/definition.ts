import { RussetError } from '../../protocol/errors.ts'
import type { Argument, Command } from '../api/commands.ts'
import type { Player } from '../api/player.ts'
import type { Owner } from '../owner.ts'
import { type NamedArgument, splitWord, usageOf } from './arguments.ts'

const WORD = /^[\p{Ll}\p{Lo}\d_][\p{Ll}\p{Lo}\d_.:-]*$/u
const TYPES = ['word', 'text', 'integer', 'number', 'boolean', 'player']

/** A plugin's command, checked. */
export class Definition {
  readonly command: Command
  readonly owner: Owner
  readonly words: string[]
  readonly args: NamedArgument[]

  constructor(command: Command, owner: Owner) {
    this.command = command
    this.owner = owner
    this.words = String(command.name ?? '').split(' ')
    this.args = Object.entries(command.args ?? {}).map(([name, argument]) =>
      typeof argument === 'string' || Array.isArray(argument)
        ? { name, type: argument }
        : { ...(argument as Argument), name },
    )
    const mistake = mistakeIn(this)
    if (mistake) throw new RussetError('bad-command', mistake, { place: `command "${command.name}"` })
  }

  get usage(): string {
    return `/${[...this.words, ...this.args.map(usageOf)].join(' ')}`
  }

  isOpenTo(player: Player): boolean {
    const { permission = `command.${this.words.join('.')}` } = this.command
    return permission === false || player.hasPermission(permission)
  }

  /** What follows this command's name in a line, or undefined if the line starts otherwise. */
  restOf(line: string): string | undefined {
    let rest = line
    for (const expected of this.words) {
      const [word, after] = splitWord(rest)
      if (word.toLowerCase() !== expected) return undefined
      rest = after
    }
    return rest
  }
}

/** The command that a line names. A subcommand wins over its parent's argument. */
export function longestMatch(definitions: Definition[], line: string): Definition | undefined {
  return definitions
    .filter((definition) => definition.restOf(line) !== undefined)
    .sort((a, b) => b.words.length - a.words.length)[0]
}

function mistakeIn({ command, words, args }: Definition): string | undefined {
  if (!words.every((word) => WORD.test(word))) {
    return 'a name is lower-case words with one space between them, and has no slash'
  }
  if (typeof command.run !== 'function') return 'it has no run function'
  for (const [index, { name, type, optional, min = -Infinity, max = Infinity }] of args.entries()) {
    const isChoice = Array.isArray(type) && type.length > 0 && type.every((word) => /^\S+$/.test(word))
    if (!isChoice && !TYPES.includes(type as string)) {
      return `the type of ${name} must be a list of words or one of ${TYPES.join(', ')}`
    }
    if (!(min <= max)) return `the min of ${name} is above its max`
    const previous = args[index - 1]
    if (previous?.type === 'text') return `${name} follows ${previous.name}, which takes the rest of the line`
    if (previous?.optional && !optional) return `${name} must be optional, since ${previous.name} is`
  }
  return undefined
}
