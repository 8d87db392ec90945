import { RussetError } from '../../protocol/errors.ts'
import type { Direction } from '../../protocol/states.ts'
import type { PlayerLink } from '../../proxy/hooks.ts'
import { checkState } from './bus.ts'
import { Content } from './content.ts'
import { checkSend } from './rules.ts'

const MAX_WAITING_PACKETS = 4096
const MAX_WAITING_MEBIBYTES = 8

/** Sends plugins' own packets in one direction, and keeps those that the other end is not ready for. */
export class Outbox {
  readonly #link: PlayerLink
  readonly #direction: Direction
  #waiting: Content[] = []
  #waitingBytes = 0

  constructor(link: PlayerLink, direction: Direction) {
    this.#link = link
    this.#direction = direction
  }

  send(state: string, nameOrBytes: string | Buffer, fields?: unknown): void {
    const link = this.#link
    if (!link.isOnline) return
    checkState(state)
    const content =
      typeof nameOrBytes === 'string'
        ? Content.ofFields(link.codecs, state, this.#direction, nameOrBytes, fields)
        : Content.ofBytes(link.codecs, state, this.#direction, nameOrBytes)
    checkSend(content, link)
    if (state === link.sendableState(this.#direction)) link.send(this.#direction, content.bytes)
    else this.#keep(content)
  }

  sendWaiting(): void {
    const sendable = this.#link.sendableState(this.#direction)
    const due = this.#waiting.filter(({ state }) => state === sendable)
    this.#waiting = this.#waiting.filter(({ state }) => state !== sendable)
    for (const { bytes } of due) {
      this.#waitingBytes -= bytes.length
      this.#link.send(this.#direction, bytes)
    }
  }

  #keep(content: Content): void {
    const total = this.#waitingBytes + content.bytes.length
    if (this.#waiting.length >= MAX_WAITING_PACKETS || total > MAX_WAITING_MEBIBYTES * 2 ** 20) {
      const limit = `${MAX_WAITING_PACKETS} packets or ${MAX_WAITING_MEBIBYTES} MiB`
      const reason = `${content.label} cannot wait for its state: ${limit} already do for ${this.#link.name}`
      throw new RussetError('too-many-waiting', reason)
    }
    this.#waiting.push(content)
    this.#waitingBytes = total
  }
}
