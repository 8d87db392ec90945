import { messageOf } from '../protocol/errors.ts'
import type { Handshake } from '../protocol/handshake.ts'
import type { LegacyStatus } from '../protocol/legacy-ping.ts'
import { textFromCodes } from '../protocol/text/codes.ts'
import { textFromJson, textToJson } from '../protocol/text/json.ts'
import { textToCodes } from '../protocol/text/render.ts'
import type { ProxyContext } from './context.ts'
import type { Backend } from './options.ts'
import { editStatus } from './status-hook.ts'
import { ANY_PROTOCOL, parseStatus, requestStatus, splitStatus, writeStatus } from './status-probe.ts'

/** Clients choose the keys, so there must be an end to them. */
const MAX_CACHED = 64

type Surroundings = Pick<ProxyContext, 'availability' | 'status' | 'timeouts' | 'log' | 'hooks' | 'offences'>

/** What the server list shows: the server's own status while it is up, and Russet's while it is down. */
export class ServerList {
  readonly #context: () => Surroundings
  /** By protocol and host, since ViaVersion and virtual hosts answer each differently. */
  #cache = new Map<string, Promise<Buffer | undefined>>()
  #cachedBackend: Backend | undefined

  constructor(context: () => Surroundings) {
    this.#context = context
  }

  /** The Status Response packet. Undefined if the server is up and gives none, as with `enable-status=false`. */
  async status(handshake: Handshake, address: string): Promise<Buffer | undefined> {
    const packet = await this.#unedited(handshake)
    return packet && editStatus(this.#context(), packet, address, handshake)
  }

  async #unedited(handshake: Handshake): Promise<Buffer | undefined> {
    const before = this.#context().availability
    const packet = before.up ? await this.#cached(before.backend, handshake) : undefined
    // The server may have gone down while it was being asked.
    const { availability, status } = this.#context()
    if (availability.up) return packet
    return writeStatus({
      // With any protocol but its own, the client would call the server incompatible.
      version: { name: 'Russet', protocol: handshake.protocol },
      players: { online: 0, max: 0 },
      description: { text: availability.motd },
      favicon: status?.favicon,
    }).finish()
  }

  async legacyStatus(address: string): Promise<LegacyStatus | undefined> {
    const packet = await this.status(
      { protocol: ANY_PROTOCOL, host: 'localhost', port: 0, intent: 'status' },
      address,
    )
    if (!packet) return undefined
    try {
      const { version, players, description = '' } = parseStatus(packet)
      const motd = textToCodes(textFromJson(JSON.stringify(description)))
      return { version: version?.name ?? '', motd, online: 0, max: 0, ...players }
    } catch (error) {
      this.#context().log.debug(`No status for an old client: ${messageOf(error)}`)
      return undefined
    }
  }

  #cached(backend: Backend, handshake: Handshake): Promise<Buffer | undefined> {
    if (backend !== this.#cachedBackend) this.#cache = new Map()
    this.#cachedBackend = backend
    const cache = this.#cache
    const key = `${handshake.protocol} ${handshake.port} ${handshake.host}`
    const known = cache.get(key)
    if (known) return known
    const answer = this.#ask(backend, handshake)
    const lifetime = this.#context().status?.cache ?? 0
    if (lifetime > 0 && cache.size < MAX_CACHED) {
      cache.set(key, answer)
      void answer.then(() => setTimeout(() => cache.delete(key), lifetime).unref())
    }
    return answer
  }

  async #ask({ address }: Backend, handshake: Handshake): Promise<Buffer | undefined> {
    const { status: { motd, favicon } = {}, timeouts, log } = this.#context()
    try {
      const packet = await requestStatus(address, handshake, timeouts.backend)
      if (motd === undefined && favicon === undefined) return packet
      const { json, appended } = splitStatus(packet)
      if (favicon !== undefined) json.favicon = favicon
      if (motd !== undefined)
        json.description = JSON.parse(textToJson(textFromCodes(motd, '&'), handshake.protocol))
      return writeStatus(json).raw(appended).finish()
    } catch (error) {
      log.debug(`The server list goes unanswered: ${messageOf(error)}`)
      return undefined
    }
  }
}
