import { randomInt } from 'node:crypto'
import type { PacketCodec, PacketCodecs } from '../../protocol/codecs.ts'
import { RussetError } from '../../protocol/errors.ts'
import { Frame } from '../../protocol/frame.ts'
import { actionBarNotice, messageNotice, type Notice, titleNotices } from '../../protocol/notices.ts'
import { PROTOCOL } from '../../protocol/states.ts'
import type { Text } from '../../protocol/text/component.ts'
import type { Client } from '../client/client.ts'
import type { PlayerState } from '../hooks.ts'
import { MESSAGES } from '../messages.ts'
import type { Backend } from '../options.ts'
import type { Player } from '../player.ts'
import { Relogin } from './relogin.ts'
import type { Waiter, WaitingRoom } from './waiting-room.ts'

/** Spigot's restart kicks everyone a moment before it closes its port. */
const PORT_CLOSES_WITHIN_MS = 1000

/**
 * One player's time between two servers. The client stays in the state it was in, since only in play can it be
 * told anything, and what it sends goes nowhere.
 */
export class Hold implements Waiter {
  readonly client: Client
  readonly #player: Player
  readonly #room: WaitingRoom
  readonly #codecs: PacketCodecs
  #doubt: NodeJS.Timeout | undefined
  #relogin: Relogin | undefined
  #hasAnnounced = false
  #heardAt = performance.now()
  /** The field of the last keep-alive, until it is answered. */
  #challenge: Buffer | undefined
  /** While this is set no keep-alive is sent, so that no answer is left for the next server to get. */
  #awaited: { isMet(): boolean; resolve(): void } | undefined

  constructor(player: Player, room: WaitingRoom, codecs: PacketCodecs) {
    this.client = player.client
    this.#player = player
    this.#room = room
    this.#codecs = codecs
    room.enter(this)
  }

  /** For a server that Russet takes to be up. If it turns out to be, the player is disconnected after all. */
  doubt(backend: Backend, parting: Text): void {
    const doubt = setTimeout(async () => {
      const isUp = await this.#room.isStillListening(backend)
      if (this.#doubt !== doubt) return
      this.#doubt = undefined
      if (isUp) this.client.disconnect(parting)
    }, PORT_CLOSES_WITHIN_MS)
    this.#doubt = doubt
  }

  onDown(): void {
    this.#stopTrying()
    this.#room.askForTurn(this)
    if (!this.#hasAnnounced && this.#player.hasWorld) this.#tell()
  }

  onTurn(backend: Backend): void {
    this.#relogin = new Relogin(this.#player, this, backend)
    void this.#relogin.start()
  }

  tryAgainIn(ms: number): void {
    this.#stopTrying()
    this.#room.askForTurn(this, ms)
  }

  end(): void {
    this.#stopTrying()
    this.#room.leave(this)
  }

  tick(): void {
    if (performance.now() - this.#heardAt > this.client.context.timeouts.configuration) {
      this.client.disconnect(
        MESSAGES.silent,
        new RussetError('timeout', 'took too long to answer while held'),
      )
    } else if (!this.#awaited && this.#player.unacknowledgedSwitches === 0) {
      this.#sendKeepAlive()
      if (this.#player.hasWorld && !this.#doubt) this.#tell()
    }
  }

  /** Takes all that the client sends. */
  onFrame(frame: Frame): void {
    this.#heardAt = performance.now()
    const { keep_alive } = this.#player.table.ids(this.client.inboundState!, 'serverbound')
    if (frame.id === keep_alive && this.#challenge?.equals(frame.packet().subarray(1)))
      this.#challenge = undefined
    if (this.#awaited?.isMet()) this.#stopAwaiting()
  }

  /**
   * Resolves once the client can take a new server's first packet and has nothing on its way that was meant for
   * the old one or for Russet: it answers in order, so one last exchange shows that. Resolves early if the
   * attempt is given up.
   */
  async settle(attempt: Relogin): Promise<void> {
    const player = this.#player
    const hasAcknowledged = (): boolean => player.unacknowledgedSwitches === 0
    await this.#until(hasAcknowledged)
    if (attempt.isOver) return
    if (player.table.protocol >= PROTOCOL.v1_20_2 && this.client.outboundState === 'play') {
      const marker = player.table.begin('play', 'clientbound', 'start_configuration').finish()
      player.switchClient(Frame.of(marker), 'configuration')
      player.plugins?.onStateChange()
      await this.#until(hasAcknowledged)
    } else {
      this.#sendKeepAlive()
      await this.#until(() => this.#challenge === undefined)
    }
    if (attempt.isOver) return
    // Never met: it keeps the ticks silent until the hold ends or the attempt does.
    void this.#until(() => false)
    await player.plugins?.drained('serverbound')
  }

  #until(isMet: () => boolean): Promise<void> | undefined {
    if (isMet()) return undefined
    return new Promise((resolve) => {
      this.#awaited = { isMet, resolve }
    })
  }

  #stopAwaiting(): void {
    this.#awaited?.resolve()
    this.#awaited = undefined
  }

  #stopTrying(): void {
    clearTimeout(this.#doubt)
    this.#doubt = undefined
    this.#relogin?.abandon()
    this.#relogin = undefined
    this.#stopAwaiting()
  }

  #sendKeepAlive(): void {
    const { table } = this.#player
    const writer = table.begin(this.client.outboundState as PlayerState, 'clientbound', 'keep_alive')
    const id = randomInt(1, 2 ** 31)
    if (table.protocol >= PROTOCOL.v1_12_2) writer.i32(0).i32(id)
    else if (table.protocol >= PROTOCOL.v1_8) writer.varInt(id)
    else writer.i32(id)
    const packet = writer.finish()
    // Its packet id takes one byte in every version and both directions.
    this.#challenge = packet.subarray(1)
    this.client.send(packet)
  }

  #tell(): void {
    const { protocol } = this.#codecs
    const { availability, log } = this.client.context
    const phase = availability.up ? MESSAGES.held : availability.motd
    if (!this.#hasAnnounced) {
      log.debug(`${this.client.label} is held`)
      this.#show(messageNotice(protocol, { text: MESSAGES.heldInFull, color: 'yellow' }))
    }
    // 1.7 would get the rest as chat, once a second.
    if (protocol >= PROTOCOL.v1_8) {
      const title = this.#hasAnnounced ? [] : titleNotices(protocol, MESSAGES.heldTitle, { subtitle: phase })
      for (const notice of [...title, actionBarNotice(protocol, phase)]) this.#show(notice)
    }
    this.#hasAnnounced = true
  }

  #show({ name, fields }: Notice): void {
    const codec = this.#codecs.byName('play', 'clientbound', name) as unknown as PacketCodec
    this.client.send(codec.encode(fields))
  }
}
