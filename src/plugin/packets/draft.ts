import { inspect } from 'node:util'
import { RussetError } from '../../protocol/errors.ts'
import type { Direction } from '../../protocol/states.ts'
import type { PlayerLink } from '../../proxy/hooks.ts'
import type { PacketState, RawPacket } from '../api/packets.ts'
import { Content } from './content.ts'
import { checkChange, checkDrop, ruleOf } from './rules.ts'
import { isSameValue } from './same-value.ts'

/**
 * One handler's own copy of a packet. Nothing that it does counts until `commit`, so a handler that fails
 * leaves no trace, and neither does an edit that comes too late.
 */
export class Draft implements RawPacket {
  readonly #link: PlayerLink
  readonly #isMonitor: boolean
  #content: Content
  #isDropped: boolean
  #isOver = false
  /** The copies that were handed out, and may since have been edited. */
  #fields: unknown
  #bytes: Buffer | undefined

  constructor(content: Content, link: PlayerLink, isMonitor: boolean, isDropped: boolean) {
    this.#content = content
    this.#link = link
    this.#isMonitor = isMonitor
    this.#isDropped = isDropped
  }

  /** The packet as the handler left it. Throws if an edit is not allowed or cannot be encoded. */
  static commit(draft: Draft): Content {
    draft.#isOver = true
    if (!draft.#isDropped) draft.#takeEdits()
    return draft.#content
  }

  static abandon(draft: Draft): void {
    draft.#isOver = true
  }

  get state(): PacketState {
    return this.#content.state
  }

  get direction(): Direction {
    return this.#content.direction
  }

  get id(): number {
    return this.#content.frame.id
  }

  get name(): string | undefined {
    return this.#content.codec?.name
  }

  get hasLayout(): boolean {
    return this.#content.codec?.hasLayout ?? false
  }

  get isChangeable(): boolean {
    return ruleOf(this.#content, this.#link).isChangeable
  }

  get isDroppable(): boolean {
    return ruleOf(this.#content, this.#link).isDroppable
  }

  get isDropped(): boolean {
    return this.#isDropped
  }

  get fields(): unknown {
    this.#takeEditedBytes()
    this.#fields ??= this.#content.decode()
    return this.#fields
  }

  set fields(fields: unknown) {
    this.replace(String(this.name), fields)
    this.#fields = fields
  }

  get bytes(): Buffer {
    this.#takeEdits()
    this.#bytes ??= Buffer.from(this.#content.bytes)
    return this.#bytes
  }

  set bytes(bytes: Buffer) {
    this.#checkIsOpen()
    this.#become(Content.ofBytes(this.#link.codecs, this.state, this.direction, bytes))
    this.#fields = undefined
    this.#bytes = bytes
  }

  replace(name: string, fields: unknown): void {
    this.#checkIsOpen()
    this.#become(this.#encode(name, fields))
    this.#fields = undefined
    this.#bytes = undefined
  }

  // Bound, so that a handler can take it out of the packet as it does `fields`.
  get drop(): () => void {
    return () => {
      this.#checkIsOpen()
      checkDrop(this.#content, this.#link)
      this.#isDropped = true
    }
  }

  /** Or `console.log(packet)` would show an empty object. */
  [inspect.custom](): object {
    const { state, direction, id, name } = this
    return {
      state,
      direction,
      id,
      name,
      ...(this.hasLayout ? { fields: this.fields } : { bytes: this.bytes }),
    }
  }

  #takeEdits(): void {
    this.#takeEditedBytes()
    if (this.#fields === undefined || isSameValue(this.#content.fields, this.#fields)) return
    this.#become(this.#encode(this.name!, this.#fields))
    this.#bytes = undefined
  }

  #takeEditedBytes(): void {
    if (!this.#bytes || this.#content.bytes.equals(this.#bytes)) return
    this.#become(Content.ofBytes(this.#link.codecs, this.state, this.direction, this.#bytes))
    this.#fields = undefined
  }

  #encode(name: string, fields: unknown): Content {
    return Content.ofFields(this.#link.codecs, this.state, this.direction, name, fields)
  }

  #become(content: Content): void {
    if (content.frame.id === this.id && content.bytes.equals(this.#content.bytes)) return
    checkChange(this.#content, content, this.#link)
    this.#content = content
  }

  #checkIsOpen(): void {
    if (!this.#isMonitor && !this.#isOver) return
    const reason = this.#isMonitor ? 'a monitor only watches' : 'it has already gone on'
    throw new RussetError('packet-read-only', `${this.#content.label} cannot be changed: ${reason}`)
  }
}
