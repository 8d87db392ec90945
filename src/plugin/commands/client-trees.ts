import { loadCodecs } from '../../protocol/codecs.ts'
import type { Packet } from '../api/packets.ts'
import type { Player } from '../api/player.ts'
import type { Definition } from './definition.ts'
import { addCommands, type CommandTree } from './tree.ts'

/** Keeps each client's command tree up to date: the server's, and the commands open to that player. */
export class ClientTrees {
  readonly #openTo: (player: Player) => Definition[]
  readonly #sent = new WeakMap<Player, { serverTree: Buffer; added: Definition[] }>()

  constructor(openTo: (player: Player) => Definition[]) {
    this.#openTo = openTo
  }

  merge(packet: Packet<'play', 'clientbound', 'declare_commands'>, player: Player): void {
    this.#sent.delete(player)
    const serverTree = Buffer.from(packet.bytes)
    const tree = decoded(packet)
    if (!tree) return
    const added = this.#openTo(player)
    addCommands(tree, added)
    this.#sent.set(player, { serverTree, added })
  }

  /** Sends the tree again if the player's commands have changed. */
  async refresh(player: Player): Promise<void> {
    const codecs = await loadCodecs(player.protocol)
    const sent = this.#sent.get(player)
    // After configuration the server sends a new tree.
    if (!sent || player.state !== 'play') return
    const open = this.#openTo(player)
    if (open.length === sent.added.length && open.every((each, index) => each === sent.added[index])) return
    sent.added = open
    const codec = codecs.byName('play', 'clientbound', 'declare_commands')!
    const tree = codec.decode(sent.serverTree)
    addCommands(tree as CommandTree, open)
    player.sendToClient('play', codec.encode(tree))
  }

  forget(player: Player): void {
    this.#sent.delete(player)
  }
}

/** Mods add argument types whose layout is not known. Such a tree has to pass as it is. */
function decoded(packet: { fields: unknown }): CommandTree | undefined {
  try {
    const tree = packet.fields as CommandTree
    return tree.nodes[tree.rootIndex]?.flags.command_node_type === 0 ? tree : undefined
  } catch {
    return undefined
  }
}
