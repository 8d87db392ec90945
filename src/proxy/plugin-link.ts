import type { PacketCodecs } from '../protocol/codecs.ts'
import { Frame } from '../protocol/frame.ts'
import type { Direction, State } from '../protocol/states.ts'
import type { Text } from '../protocol/text/component.ts'
import type { Connection } from './connection.ts'
import type { PacketInterceptor, PlayerLink, PlayerState, ProxyHooks } from './hooks.ts'
import type { Player } from './player.ts'

const ADD_BOSS_BAR = 0

/** Joins a player to the hooks, leads their packets through the interceptor, and tells of their leaving. */
export class PluginLink implements PlayerLink {
  readonly name: string
  readonly uuid: string
  readonly address: string
  readonly codecs: PacketCodecs
  readonly isAuthenticated: boolean
  readonly #player: Player
  readonly #hooks: ProxyHooks
  readonly #interceptor: PacketInterceptor
  #hasHadWorld = false
  /** Set while the packets that waited through a reset are sent: the boss bars that they have added. */
  #newBossBars: Set<string> | undefined

  constructor(player: Player, uuid: string, codecs: PacketCodecs, hooks: ProxyHooks) {
    const { account, client, backend } = player
    this.name = account.profile.name
    this.uuid = uuid
    this.address = account.address
    this.codecs = codecs
    this.isAuthenticated = account.isAuthenticated
    this.#player = player
    this.#hooks = hooks
    this.#interceptor = hooks.onJoin(this)
    this.watch(client, 'serverbound')
    if (backend) this.watch(backend, 'clientbound')
    void client.closed.then(() => {
      this.unwatch(client, 'serverbound')
      hooks.onLeave(this)
    })
  }

  get isKnownByAccount(): boolean {
    return this.#player.isKnownByAccount
  }

  get isOnline(): boolean {
    return !this.#player.client.isClosed
  }

  get state(): PlayerState {
    return this.#player.client.outboundState as PlayerState
  }

  passingState(direction: Direction): State | undefined {
    return this.#sender(direction)?.inboundState
  }

  pass(direction: Direction, frame: Frame): void {
    this.#sender(direction)?.handle(frame)
  }

  sendableState(direction: Direction): PlayerState | undefined {
    const { client, backend, hasWorld, unacknowledgedSwitches } = this.#player
    const state = (direction === 'clientbound' ? client : backend)?.outboundState
    if (state === 'play') return hasWorld ? state : undefined
    // A server that has finished configuring reads on in that state until it has the client's answer.
    const isSettled = direction === 'serverbound' || unacknowledgedSwitches === 0
    return state === 'configuration' && isSettled ? state : undefined
  }

  send(direction: Direction, packet: Buffer): void {
    const frame = Frame.of(packet)
    if (direction === 'serverbound') this.#player.toBackend(frame)
    else if (!this.#isForForgottenBossBar(frame)) this.#player.toClient(frame)
  }

  disconnect(reason: Text): void {
    const { client } = this.#player
    try {
      client.disconnect(reason)
    } finally {
      // Also if the reason is no text.
      client.close()
    }
  }

  watch(sender: Connection, direction: Direction): void {
    const interceptor = this.#interceptor
    const compressionId = this.#player.table.ids('play', direction).set_compression
    sender.setDetour((frame) => {
      // The frames after 1.8's Set Compression cannot be read until it has taken effect.
      const mustDrain = frame.id === compressionId
      const room = interceptor.intercept(direction, frame)
      return mustDrain ? interceptor.drained(direction) : room
    })
  }

  unwatch(sender: Connection, direction: Direction): void {
    sender.setDetour(undefined)
    this.#interceptor.discard(direction)
  }

  /** Resolves once all that was sent in this direction has been passed on. */
  drained(direction: Direction): Promise<void> | undefined {
    return this.#interceptor.drained(direction)
  }

  onStateChange(): void {
    this.#hooks.onStateChange(this)
  }

  onAcknowledged(): void {
    this.#interceptor.sendWaiting()
  }

  onJoinGame(): void {
    if (this.#hasHadWorld) this.#newBossBars = new Set()
    this.#interceptor.sendWaiting()
    this.#newBossBars = undefined
    if (this.#hasHadWorld) this.#hooks.onClientReset(this)
    this.#hasHadWorld = true
  }

  /** A client fails on an update to a bar that it does not have, and no plugin has heard of the reset yet. */
  #isForForgottenBossBar(frame: Frame): boolean {
    const bars = this.#newBossBars
    if (!bars || frame.id !== this.#player.table.ids('play', 'clientbound').boss_bar) return false
    const fields = frame.fields()
    const uuid = fields.uuid()
    if (fields.varInt() === ADD_BOSS_BAR) bars.add(uuid)
    return !bars.has(uuid)
  }

  #sender(direction: Direction): Connection | undefined {
    return direction === 'clientbound' ? this.#player.backend : this.#player.client
  }
}
