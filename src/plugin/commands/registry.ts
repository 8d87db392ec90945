import { RussetError } from '../../protocol/errors.ts'
import type { Arguments, Command } from '../api/commands.ts'
import type { PacketSubscriber, RawPacket } from '../api/packets.ts'
import type { Player } from '../api/player.ts'
import type { Unsubscribe } from '../api/subscription.ts'
import type { Owner } from '../owner.ts'
import { Pace } from '../pace.ts'
import { splitWord } from './arguments.ts'
import { ClientTrees } from './client-trees.ts'
import { Completion } from './completion.ts'
import { Definition } from './definition.ts'
import { complain, execute } from './execution.ts'

/** After the plugins' own handlers, which may rewrite or drop a command. */
const LAST = { order: 'last' } as const
/** The server never sees these commands, so its own guard against spam does not count them. */
const PACE = { commands: 50, milliseconds: 5000 }
/** Only a modified client can type these, and the server disconnects it. */
const FORBIDDEN_IN_CHAT = /[^ -\uffff]|[\x7f§]/

/** The commands of all plugins. It subscribes to packets only while it has any. */
export class CommandRegistry {
  readonly #subscriber: PacketSubscriber
  readonly #players: () => readonly Player[]
  readonly #definitions = new Set<Definition>()
  readonly #trees = new ClientTrees((player) => this.#openTo(player))
  readonly #pace = new Pace(PACE.milliseconds)
  #subscriptions: Unsubscribe[] = []

  constructor(subscriber: PacketSubscriber, players: () => readonly Player[]) {
    this.#subscriber = subscriber
    this.#players = players
  }

  register<Args extends Arguments>(command: Command<Args>, owner: Owner): Unsubscribe {
    const definition = new Definition(command as Command, owner)
    this.#refuseDuplicate(definition)
    if (this.#definitions.size === 0) this.#subscribe()
    this.#definitions.add(definition)
    this.refresh()
    return () => {
      if (!this.#definitions.delete(definition)) return
      if (this.#definitions.size === 0) for (const unsubscribe of this.#subscriptions) unsubscribe()
      this.refresh()
    }
  }

  /** Tells clients of any change in their commands. To be called when an owner has become active. */
  refresh(): void {
    for (const player of this.#players()) {
      void this.#trees.refresh(player).then(() => {
        // With no subscription, what is remembered of the server's tree would go stale.
        if (this.#definitions.size === 0) this.#trees.forget(player)
      })
    }
  }

  #refuseDuplicate({ command, owner }: Definition): void {
    for (const other of this.#definitions) {
      // During a reload the old plugins and the new exist side by side, and only one set is active.
      if (other.command.name !== command.name || other.owner.isActive !== owner.isActive) continue
      const reason = `the plugin ${other.owner.pluginName} already has the command /${command.name}`
      throw new RussetError('duplicate-command', reason)
    }
  }

  #subscribe(): void {
    const subscriber = this.#subscriber
    const onCommand = (packet: RawPacket & { fields: { command: string } }, player: Player) =>
      this.#onLine(packet, packet.fields.command, player)
    this.#subscriptions = [
      subscriber.onServerbound(
        'play',
        'chat',
        (packet, player) => {
          const { message } = packet.fields
          if (message.startsWith('/')) this.#onLine(packet, message.slice(1), player)
        },
        LAST,
      ),
      subscriber.onServerbound('play', 'chat_command', onCommand, LAST),
      subscriber.onServerbound('play', 'chat_command_signed', onCommand, LAST),
      subscriber.onClientbound(
        'play',
        'declare_commands',
        (packet, player) => this.#trees.merge(packet, player),
        LAST,
      ),
      ...new Completion((player) => this.#openTo(player), this.#players).subscribe(subscriber),
    ]
  }

  #onLine(packet: RawPacket, line: string, player: Player): void {
    if (FORBIDDEN_IN_CHAT.test(line)) return
    const name = splitWord(line)[0].toLowerCase()
    const family = this.#active().filter(({ words }) => words[0] === name)
    // To a player who may use none of them they do not exist, and the server may have its own of that name.
    if (!family.some((definition) => definition.isOpenTo(player)) || !packet.isDroppable) return
    packet.drop()
    // Not awaited: a slow command must not hold up the player's other packets.
    if (this.#keepsPace(player)) void execute(family, line, player, this.#players())
  }

  #keepsPace(player: Player): boolean {
    const count = this.#pace.count(player)
    if (count === PACE.commands + 1) complain(player, 'Too many commands. Wait a few seconds.')
    return count <= PACE.commands
  }

  #openTo(player: Player): Definition[] {
    return this.#active().filter((definition) => definition.isOpenTo(player))
  }

  #active(): Definition[] {
    return [...this.#definitions].filter(({ owner }) => owner.isActive)
  }
}
