import type { PacketCodecs } from '../../protocol/codecs.ts'
import { RussetError } from '../../protocol/errors.ts'
import type { Frame } from '../../protocol/frame.ts'
import type { PacketTable } from '../../protocol/packet-table.ts'
import { PROTOCOL } from '../../protocol/states.ts'
import type { WireWriter } from '../../protocol/wire.ts'

const ADD = 0
const REMOVE = 1
const REMOVE_PLAYER = 4
/** From 1.19.3 the actions of Player Info are bits. */
const ADD_PLAYER_BIT = 1
const RESET_TITLE = { before1_11: 4, since1_11: 5 }
/** To 1.8 an empty `text` is still a line, since it adds a reset code to it. */
const NO_TEXT = '{"translate":""}'

const TRACKED = [
  'player_info',
  'player_remove',
  'boss_bar',
  'scoreboard_objective',
  'teams',
  'scoreboard_team',
  'login',
] as const
type Tracked = (typeof TRACKED)[number]
const trackedById = new WeakMap<PacketTable, (Tracked | undefined)[]>()

/** Before 1.20.2, what a client would go on showing of its last server. */
export class Leftovers {
  readonly #table: PacketTable
  readonly #codecs: PacketCodecs
  readonly #tracked: (Tracked | undefined)[]
  /** UUIDs, or on 1.7 names. */
  readonly #listed = new Set<string>()
  readonly #bossBars = new Set<string>()
  readonly #objectives = new Set<string>()
  readonly #teams = new Set<string>()

  constructor(table: PacketTable, codecs: PacketCodecs) {
    this.#table = table
    this.#codecs = codecs
    this.#tracked = trackedById.get(table) ?? indexTracked(table)
  }

  /** Sees every play packet on its way to the client. */
  note(frame: Frame): void {
    const name = this.#tracked[frame.id]
    if (name === undefined) return
    try {
      this.#read(name, frame)
    } catch (error) {
      // Whether a packet that Russet cannot read is valid is for the client to say.
      if (!(error instanceof RussetError)) throw error
    }
  }

  /** The packets that remove it all. They must precede Join Game, after which the scoreboard is a new one. */
  takeRemovals(): Buffer[] {
    const isAncient = this.#table.protocol < PROTOCOL.v1_8
    const teams = this.#table.ids('play', 'clientbound').teams === undefined ? 'scoreboard_team' : 'teams'
    const objective = (name: string): WireWriter => this.#begin('scoreboard_objective').string(name)
    return [
      ...this.#unlist(drain(this.#listed)),
      ...drain(this.#bossBars).map((uuid) => this.#begin('boss_bar').uuid(uuid).varInt(REMOVE)),
      ...drain(this.#objectives).map((name) =>
        (isAncient ? objective(name).string('') : objective(name)).u8(REMOVE),
      ),
      ...drain(this.#teams).map((name) => this.#begin(teams).string(name).u8(REMOVE)),
      ...(isAncient
        ? []
        : [this.#begin('playerlist_header').string(NO_TEXT).string(NO_TEXT), this.#resetTitle()]),
    ].map((writer) => writer.finish())
  }

  #read(name: Tracked, frame: Frame): void {
    if (name === 'login') {
      this.#objectives.clear()
      this.#teams.clear()
      return
    }
    const fields = frame.fields()
    if (name === 'player_info') this.#readPlayerInfo(frame)
    else if (name === 'player_remove') {
      for (let left = fields.varInt(); left > 0; left--) this.#listed.delete(fields.uuid())
    } else if (name === 'boss_bar') apply(this.#bossBars, fields.uuid(), fields.varInt())
    else if (name === 'scoreboard_objective') {
      const objective = fields.string()
      if (this.#table.protocol < PROTOCOL.v1_8) fields.string()
      apply(this.#objectives, objective, fields.u8())
    } else apply(this.#teams, fields.string(), fields.u8())
  }

  #readPlayerInfo(frame: Frame): void {
    const { protocol } = this.#table
    const fields = frame.fields()
    if (protocol < PROTOCOL.v1_8) {
      apply(this.#listed, fields.string(), fields.bool() ? ADD : REMOVE)
      return
    }
    const action = fields.u8()
    const hasBits = protocol >= PROTOCOL.v1_19_3
    const adds = hasBits ? (action & ADD_PLAYER_BIT) !== 0 : action === ADD
    // Most of these packets update the latency, and are not worth decoding.
    if (!adds && (hasBits || action !== REMOVE_PLAYER)) return
    const { data } = this.#codecs.byId('play', 'clientbound', frame.id)!.decode(frame.packet())
    for (const { uuid } of data as { uuid: string }[]) apply(this.#listed, uuid, adds ? ADD : REMOVE)
  }

  #unlist(players: string[]): WireWriter[] {
    const { protocol } = this.#table
    if (protocol < PROTOCOL.v1_8)
      return players.map((name) => this.#begin('player_info').string(name).bool(false).i16(0))
    const writer =
      protocol >= PROTOCOL.v1_19_3
        ? this.#begin('player_remove')
        : this.#begin('player_info').varInt(REMOVE_PLAYER)
    writer.varInt(players.length)
    for (const uuid of players) writer.uuid(uuid)
    return players.length > 0 ? [writer] : []
  }

  #resetTitle(): WireWriter {
    const { protocol } = this.#table
    if (protocol >= PROTOCOL.v1_17) return this.#begin('clear_titles').bool(true)
    return this.#begin('title').varInt(
      protocol >= PROTOCOL.v1_11 ? RESET_TITLE.since1_11 : RESET_TITLE.before1_11,
    )
  }

  #begin(name: string): WireWriter {
    return this.#table.begin('play', 'clientbound', name)
  }
}

function indexTracked(table: PacketTable): (Tracked | undefined)[] {
  const ids = table.ids('play', 'clientbound')
  const length = Math.max(...Object.values(ids)) + 1
  const tracked = Array.from({ length }, (_, id) => TRACKED.find((name) => ids[name] === id))
  trackedById.set(table, tracked)
  return tracked
}

function apply(shown: Set<string>, key: string, action: number): void {
  if (action === ADD) shown.add(key)
  else if (action === REMOVE) shown.delete(key)
}

function drain(shown: Set<string>): string[] {
  const keys = [...shown]
  shown.clear()
  return keys
}
