import { PROTOCOL } from '../../protocol/states.ts'
import type { Packet, PacketSubscriber } from '../api/packets.ts'
import type { Player } from '../api/player.ts'
import type { Unsubscribe } from '../api/subscription.ts'
import { Pace } from '../pace.ts'
import { splitWord, suggestionsFor } from './arguments.ts'
import { type Definition, longestMatch } from './definition.ts'

const MAX_SUGGESTIONS = 1000
const MAX_SUGGESTION_LENGTH = 256
/** A client asks at every key. What is faster than typing goes to the server, and its guard against spam. */
const PACE = { requests: 100, milliseconds: 5000 }

/** Answers the tab key for plugins' commands. */
export class Completion {
  readonly #openTo: (player: Player) => Definition[]
  readonly #players: () => readonly Player[]
  /** Before 1.13 the server also completes a command's name, and these are added to its next answer. */
  readonly #namesToAdd = new WeakMap<Player, string[]>()
  readonly #pace = new Pace(PACE.milliseconds)

  constructor(openTo: (player: Player) => Definition[], players: () => readonly Player[]) {
    this.#openTo = openTo
    this.#players = players
  }

  subscribe(subscriber: PacketSubscriber): Unsubscribe[] {
    return [
      subscriber.onServerbound('play', 'tab_complete', (packet, player) => this.#onRequest(packet, player), {
        order: 'last',
      }),
      subscriber.onClientbound('play', 'tab_complete', (packet, player) => {
        const names = this.#namesToAdd.get(player)
        if (!names?.length) return
        this.#namesToAdd.delete(player)
        packet.fields = { matches: [...new Set([...(packet.fields.matches as string[]), ...names])] }
      }),
    ]
  }

  #onRequest(packet: Packet<'play', 'serverbound', 'tab_complete'>, player: Player): void {
    const { text, transactionId } = packet.fields
    this.#namesToAdd.delete(player)
    if (!text.startsWith('/') || this.#pace.count(player) > PACE.requests) return
    const open = this.#openTo(player)
    if (!text.includes(' ')) {
      const names = open.map(({ words }) => `/${words[0]}`)
      if (player.protocol < PROTOCOL.v1_13) this.#namesToAdd.set(player, startingWith(text, names))
      return
    }
    const name = splitWord(text.slice(1))[0].toLowerCase()
    const family = open.filter(({ words }) => words[0] === name)
    if (family.length === 0) return
    packet.drop()
    // Not awaited: a slow suggestion must not hold up the player's other packets.
    void this.#answer(family, text, player, transactionId)
  }

  async #answer(family: Definition[], text: string, player: Player, transactionId?: number): Promise<void> {
    const start = text.lastIndexOf(' ') + 1
    const typed = text.slice(1, start).trim().toLowerCase().split(/ +/)
    const subcommands = family
      .filter(({ words }) => typed.every((word, index) => word === words[index]))
      .flatMap(({ words }) => words[typed.length] ?? [])
    const matches = startingWith(text.slice(start), [
      ...subcommands,
      ...(await this.#values(family, typed, player)),
    ])
    // By now the client may have left the chat screen for a restart's.
    if (player.state !== 'play') return
    player.sendToClient(
      'play',
      'tab_complete',
      transactionId === undefined
        ? { matches }
        : {
            transactionId,
            start,
            length: text.length - start,
            matches: matches.map((match) => ({ match, tooltip: undefined })),
          },
    )
  }

  async #values(family: Definition[], typed: string[], player: Player): Promise<string[]> {
    const definition = longestMatch(family, typed.join(' '))
    const argument = definition?.args[typed.length - definition.words.length]
    if (!definition || !argument) return []
    try {
      return (await suggestionsFor(argument, player, this.#players())).map(String)
    } catch (error) {
      definition.owner.reportFailure(`the suggestions of /${definition.command.name}`, error)
      return []
    }
  }
}

function startingWith(typed: string, candidates: string[]): string[] {
  const start = typed.toLowerCase()
  return [...new Set(candidates)]
    .filter(
      (candidate) => candidate.length <= MAX_SUGGESTION_LENGTH && candidate.toLowerCase().startsWith(start),
    )
    .slice(0, MAX_SUGGESTIONS)
}
