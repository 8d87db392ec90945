import type { Text } from '../../protocol/text/component.ts'
import type { Player } from './player.ts'

/** `text` takes the rest of the line. A list is a choice of words. */
export type ArgumentType = 'word' | 'text' | 'integer' | 'number' | 'boolean' | 'player' | readonly string[]

export interface Argument {
  type: ArgumentType
  optional?: boolean
  min?: number
  max?: number
  suggest?(player: Player): string[] | Promise<string[]>
}

type ValueOf<Type> = Type extends 'integer' | 'number'
  ? number
  : Type extends 'boolean'
    ? boolean
    : Type extends 'player'
      ? Player
      : Type extends readonly (infer Word)[]
        ? Word
        : string

export type Arguments = Record<string, ArgumentType | Argument>

export type ArgumentValues<Args extends Arguments> = {
  [Name in keyof Args]: Args[Name] extends Argument
    ? ValueOf<Args[Name]['type']> | (Args[Name] extends { optional: true } ? undefined : never)
    : ValueOf<Args[Name]>
}

export interface Command<Args extends Arguments = Arguments> {
  /** Without the slash. Further words make it a subcommand, as in `keep list`. */
  name: string
  description?: string
  /** In the order in which they are typed. */
  args?: Args
  /** By default `command.<name>`, which operators have. `false` lets everyone use it. */
  permission?: string | false
  run(context: { player: Player; args: ArgumentValues<Args>; reply(text: Text): void }): unknown
}
