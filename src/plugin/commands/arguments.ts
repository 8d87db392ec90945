import type { Argument } from '../api/commands.ts'
import type { Player } from '../api/player.ts'

export interface NamedArgument extends Argument {
  name: string
}

export type Parsed = { values: Record<string, unknown> } | { mistake: string }

const INTEGER = /^-?\d+$/
const NUMBER = /^-?(\d+\.?\d*|\.\d+)$/
const BOOLEANS = ['true', 'false']
const MAX_QUOTED_LENGTH = 40

export function parseArguments(args: NamedArgument[], line: string, players: readonly Player[]): Parsed {
  const values: Record<string, unknown> = {}
  let rest = line.trim()
  for (const argument of args) {
    if (rest === '') return argument.optional ? { values } : { mistake: `${argument.name} is missing` }
    const [word, after] = argument.type === 'text' ? [rest, ''] : splitWord(rest)
    const value = readValue(argument, word, players)
    if (value === undefined) {
      return { mistake: `${argument.name} must be ${expectationOf(argument)}, not ${quoted(word)}` }
    }
    values[argument.name] = value
    rest = after
  }
  return rest === '' ? { values } : { mistake: `${quoted(rest)} is more than this command takes` }
}

export function splitWord(line: string): [word: string, rest: string] {
  const end = line.indexOf(' ')
  return end < 0 ? [line, ''] : [line.slice(0, end), line.slice(end).trimStart()]
}

export function usageOf({ name, type, optional }: NamedArgument): string {
  const label = typeof type === 'string' ? name : type.join('|')
  return optional ? `[${label}]` : `<${label}>`
}

export async function suggestionsFor(
  { type, suggest }: Argument,
  player: Player,
  players: readonly Player[],
): Promise<readonly string[]> {
  if (suggest) return suggest(player)
  if (type === 'player') return players.map(({ name }) => name)
  if (type === 'boolean') return BOOLEANS
  return typeof type === 'string' ? [] : type
}

function readValue(argument: Argument, word: string, players: readonly Player[]): unknown {
  const { type, min = -Infinity, max = Infinity } = argument
  const isTyped = (candidate: string) => candidate.toLowerCase() === word.toLowerCase()
  switch (type) {
    case 'word':
    case 'text':
      return word
    case 'integer':
    case 'number': {
      const value = (type === 'integer' ? INTEGER : NUMBER).test(word) ? Number(word) : Number.NaN
      return value >= min && value <= max && Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : undefined
    }
    case 'boolean':
      return BOOLEANS.some(isTyped) ? isTyped('true') : undefined
    case 'player':
      // On an offline server, Bob and bob are two players.
      return players.find(({ name }) => name === word) ?? players.find(({ name }) => isTyped(name))
    default:
      return type.includes(word) ? word : type.find(isTyped)
  }
}

function expectationOf({ type, min, max }: Argument): string {
  if (typeof type !== 'string') return `one of ${type.join(', ')}`
  if (type === 'boolean') return 'true or false'
  if (type === 'player') return 'a player who is online'
  const kind = type === 'integer' ? 'a whole number' : 'a number'
  if (min !== undefined)
    return max === undefined ? `${kind} of ${min} or more` : `${kind} from ${min} to ${max}`
  return max === undefined ? kind : `${kind} of ${max} or less`
}

function quoted(typed: string): string {
  return `"${typed.length > MAX_QUOTED_LENGTH ? `${typed.slice(0, MAX_QUOTED_LENGTH)}...` : typed}"`
}
